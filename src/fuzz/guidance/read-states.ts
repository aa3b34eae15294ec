import type { Engine } from "../../engine/engine.js";
import { isNumeric } from "../../language/arithmetic/decimal.js";
import { fromUnits } from "../../protocol/amount.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { hashText, mix } from "../random.js";
import { ID } from "../steps/ids.js";
import { toNumeric } from "../steps/numbers.js";
import type { Contracts } from "../world/contracts.js";
import { featureOf, roughly, SORTS, type Sort } from "./features.js";

/** A key or a value in a state, with the name of the field that holds it. */
export interface Held {
  readonly name: string;
  readonly value: Value;
}

/** The targets' states and balances at one moment. */
export interface States {
  readonly held: readonly Held[];
  readonly ids: ReadonlySet<string>;
  readonly features: ReadonlySet<number>;
  /** Tells states apart by which fields are there, empty, true, or in the past. */
  readonly outline: number;
  /** The small whole numbers and sizes, each as a hash with its field, and with the hash of one less. */
  readonly counts: ReadonlyMap<number, number>;
  /** For each id, the fields in which it stands, as a hash. */
  readonly roles: ReadonlyMap<string, number>;
}

/** The name under which a contract's own funds are held. */
export const BALANCE = "its balance";
const MOST_VALUES = 400;
const HIGHEST_COUNT = 8;
const YEAR = 365 * 86_400;

export const isInstant = (number: number, now: number) => number > now - 20 * YEAR && number < now + 200 * YEAR;

class StateReader {
  /** Of the features that it notes. */
  sort: Sort = SORTS.state;
  readonly held: Held[] = [];
  readonly features = new Set<number>();
  readonly outline = new Set<number>();
  readonly counts = new Map<number, number>();
  readonly roles = new Map<string, Set<number>>();

  constructor(
    private readonly words: ReadonlySet<string>,
    private readonly now: number,
  ) {}

  read(value: Value, name: string, field: number): void {
    if (value instanceof ValueMap) {
      this.count(field, value.size);
      this.note(field, roughly(value.size), Math.min(value.size, 2));
      for (const [at, key] of value.keys.entries()) {
        // Each named field counts, however long the one before it is.
        const word = this.wordIn(key);
        if (word !== key && this.held.length > MOST_VALUES) break;
        const inner = mix(field, hashText(word ?? ""));
        if (word !== key) this.hold(key, word ?? name, mix(inner, 1));
        this.read(value.values[at] as Value, word ?? name, inner);
      }
    } else if (isList(value)) {
      this.count(field, value.length);
      this.note(field, roughly(value.length), Math.min(value.length, 2));
      for (const item of value) if (this.held.length <= MOST_VALUES) this.read(item, name, mix(field, 2));
    } else {
      this.hold(value, name, field);
      if (typeof value === "bigint" && name !== BALANCE) this.count(field, Number(value));
      const kind = this.kindOf(value);
      this.note(field, kind, Math.abs(kind) < 199 ? Math.sign(kind) : kind);
    }
  }

  /** The part of a key that the contract chose, as "name" in "name:alice". */
  private wordIn(key: Value): string | undefined {
    if (typeof key !== "string") return undefined;
    const word = this.words.has(key) ? key : /^[a-z_]+/i.exec(key)?.[0];
    return word !== undefined && word.length > 1 && this.words.has(word) ? word : undefined;
  }

  private hold(value: Value, name: string, field: number): void {
    this.held.push({ name, value });
    if (typeof value !== "string" || value.length < 40) return;
    for (const id of value.match(ID) ?? []) this.roles.set(id, (this.roles.get(id) ?? new Set()).add(field));
  }

  /** A time counts only as past or to come, and a text only if the source has it. */
  private kindOf(value: Value): number {
    if (isNumeric(value)) {
      const number = Number(value);
      return isInstant(number, this.now) ? 200 + Math.sign(number - this.now) : roughly(number);
    }
    return hashText(typeof value !== "string" || this.words.has(value) || value === "" ? String(value) : "some text");
  }

  private count(field: number, count: number): void {
    if (count >= 0 && count <= HIGHEST_COUNT) this.counts.set(mix(field, count), mix(field, count - 1));
  }

  private note(field: number, detail: number, outline: number): void {
    this.features.add(featureOf(this.sort, field, detail));
    this.outline.add(mix(field, outline));
  }
}

const joined = (hashes: Iterable<number>) => [...hashes].reduce((sum, hash) => (sum + hash) | 0, 0);

export function readStates(engine: Engine, { targets, clues }: Contracts): States {
  const reader = new StateReader(clues.words, engine.now());
  for (const [index, { address, source }] of targets.entries()) {
    const { uco, tokens } = engine.chains.balance(address);
    // Nobody sees a module's code run, so its state stands for that.
    reader.sort = source === "" ? SORTS.code : SORTS.state;
    reader.read(engine.chains.state(address), "", index);
    reader.sort = SORTS.state;
    reader.read(toNumeric(fromUnits(uco)), BALANCE, mix(index, 3));
    for (const { amount } of tokens) reader.read(toNumeric(fromUnits(amount)), BALANCE, mix(index, 4));
  }
  const roles = new Map(Array.from(reader.roles, ([id, fields]) => [id, joined(fields)]));
  for (const role of roles.values()) reader.features.add(featureOf(SORTS.state, role));
  return {
    held: reader.held,
    ids: new Set(roles.keys()),
    features: reader.features,
    outline: joined(reader.outline),
    counts: reader.counts,
    roles,
  };
}
