import { isNumeric, type Numeric } from "../../language/arithmetic/decimal.js";
import { type Address, BURN_ADDRESS, isAddress } from "../../protocol/address.js";
import type { ValueType } from "../../protocol/contract/interface.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import type { Random } from "../random.js";
import { ID } from "../steps/ids.js";
import { plus, SMALLEST, toNumeric } from "../steps/numbers.js";
import { matchingText } from "./matching-text.js";
import type { Past } from "./past.js";

const PLAIN_NUMBERS = [1, 1, 1, 2, 2, 3, 4, 5, 7, 10, 10, 20, 50, 100, 100, 1000, 10_000] as const;
const EDGES: readonly [Numeric, ...Numeric[]] = [
  ...([0n, 0n, -1n, -100n, 0, 1, 2, 0.5, 1.5, -0.5, SMALLEST, 3 * SMALLEST, 0.33333333, 0.99999999] as const),
  ...[8n, 16n, 31n, 32n, 53n, 63n, 64n].flatMap((bits) => [2n ** bits - 1n, 2n ** bits]),
  10n ** 18n,
];
const DURATIONS = [1, 10, 60, 600, 3600, 3600, 86_400, 86_400, 7 * 86_400, 30 * 86_400, 365 * 86_400] as const;
const PLAIN_TEXTS = ["a", "a", "b", "c"] as const;
const ODD_TEXTS = ["", " ", "A", "a:b", "0", "1", "é", "a\n", '"', "{}", "nil", "a".repeat(300)] as const;
const ANY_TYPES = ["number", "number", "string", "address"] as const;
const WRONG_TYPES = ["nil", "boolean", "number", "string", "address", { list: "any" }, { map: "any" }] as const;
const DEEPEST = 4;

const NAMES_A_TIME = /time|until|deadline|date|expir|(^|_)(at|ends?|start|when|unlock)(_|$)/i;
const NAMES_A_TOKEN = /token|asset|coin|nft/i;
const NAMES_A_LEAST = /(^|_)min(imum)?(_|$)/i;
const NAMES_AN_ID = /(^|_)(id|key|ref|index)$/i;

/** Draws values from the sources, the states, earlier steps, balances and the edges of each type. */
export class ValueSource {
  constructor(
    private readonly past: Past,
    private readonly random: Random,
    private readonly clues = past.contracts.clues,
  ) {}

  /** `name` is that of the parameter or field. Now and then the value is not of the type, as a caller's may not be. */
  value(type: ValueType, name: string, depth = 0): Value {
    const { random } = this;
    if (depth > DEEPEST) return 1n;
    if (typeof type === "object")
      return random.chance(0.02) ? this.anything(name, depth) : this.composite(type, name, depth);
    if (random.chance(0.02)) return this.value(random.pick(WRONG_TYPES), name, depth + 1);
    switch (type) {
      case "nil":
        return null;
      case "boolean":
        return random.chance(0.5);
      case "integer": {
        const number = this.number(name);
        return typeof number === "bigint" ? number : BigInt(Math.ceil(number));
      }
      case "float":
      case "number":
        return this.number(name);
      case "string":
        return this.text(name);
      case "hex":
        return random.chance(0.4) ? this.address(name) : (this.id() ?? this.hash());
      case "address":
        return this.address(name);
      case "any":
        return this.anything(name, depth);
    }
  }

  number(name = ""): Numeric {
    const { random, past } = this;
    const nudged = (number: Numeric | undefined) =>
      number === undefined || random.chance(0.65) ? number : plus(number, random.pick([1, -1, SMALLEST, -SMALLEST]));
    const isId = NAMES_AN_ID.test(name);
    return random.choose<Numeric>([
      [22, () => BigInt(random.pick(PLAIN_NUMBERS))],
      [isId ? 80 : 6, () => BigInt(random.below(random.pick([2, 3, 5, 12])))],
      [NAMES_A_LEAST.test(name) ? 100 : 0, () => 0n],
      [16, () => nudged(random.pick(this.clues.numbers))],
      [8, () => this.betweenConstants()],
      [14, () => nudged(this.known(isNumeric, name))],
      [10, () => nudged(random.pickLate(past.given().filter(isNumeric)))],
      [6, () => nudged(random.pickLate(past.compared().filter(isNumeric)))],
      [5, () => this.derived()],
      [8, () => toNumeric(Number((10 ** (random.fraction() * 8 - 2)).toFixed(random.pick([0, 0, 2, 8]))))],
      [6, () => random.pick(EDGES)],
      [2, () => -BigInt(random.pick(PLAIN_NUMBERS))],
      [NAMES_A_TIME.test(name) ? 100 : this.clues.usesTime ? 4 : 0, () => BigInt(past.time + this.duration())],
    ]);
  }

  /** In seconds. */
  duration(): number {
    const { random, past } = this;
    const isDuration = (number: Value): number is Numeric => isNumeric(number) && number >= 1 && number < 4e8;
    const seconds = random.choose<Numeric>([
      [5, () => random.pick(DURATIONS)],
      [2, () => random.pick(DURATIONS) * random.between(2, 12)],
      [2, () => random.pick(this.clues.numbers.filter(isDuration))],
      [2, () => random.pickLate(past.compared().filter(isDuration))],
      [1, () => random.pickLate(past.given().filter(isDuration))],
      [2, () => 10 ** (random.fraction() * 8)],
    ]);
    return Math.ceil(Number(seconds));
  }

  text(name = ""): string {
    const { random, past } = this;
    const { texts } = this.clues;
    const isText = (value: Value): value is string => typeof value === "string";
    return random.choose<string>([
      [20, () => random.pick(PLAIN_TEXTS)],
      [22, () => random.pick(texts)],
      [22, () => this.partOf(this.known(isText, name))],
      [20, () => random.pickLate(past.given().filter(isText))],
      [6, () => random.pickLate(past.compared().filter(isText))],
      [NAMES_AN_ID.test(name) ? 80 : 5, () => this.id()],
      [NAMES_A_TOKEN.test(name) || /address/i.test(name) ? 60 : 4, () => this.address(name)],
      [/hash|commit/i.test(name) ? 40 : 2, () => this.hash()],
      [8, () => this.matching(random.pick(texts.filter((text) => /^\^|\\[Adw]|\][*+{]/.test(text))))],
      [4, () => random.pick(ODD_TEXTS)],
      [3, () => random.pickLate(past.given().filter(isText))?.toUpperCase()],
    ]);
  }

  address(name = ""): Address {
    const { random, past } = this;
    const { targets } = past.contracts;
    const isAnAddress = (value: Value): value is string => typeof value === "string" && isAddress(value);
    const address = random.choose<string>([
      [55, () => this.sender()],
      [14, () => this.known(isAnAddress, name)],
      [10, () => random.pickLate(past.given().filter(isAnAddress))],
      [NAMES_A_TOKEN.test(name) ? 300 : 3, () => random.pick(past.tokensOf(this.sender()))?.tokenAddress],
      [NAMES_AN_ID.test(name) ? 200 : 6, () => this.id()],
      [3, () => random.pick(targets)?.address],
      [3, () => random.pick(this.clues.addresses)],
      [1, () => BURN_ADDRESS],
    ]);
    return random.chance(0.03) ? address.toLowerCase() : address;
  }

  sender(): Address {
    const { all, usual } = this.past.world.senders;
    return (this.random.chance(0.06) && this.random.pick([...all.keys()])) || this.random.pick(usual);
  }

  /** One that an earlier step made, and more often one that a state still holds. */
  id(): string | undefined {
    const { random, past } = this;
    const made = past.made();
    const held = made.filter((id) => past.states.ids.has(id));
    return random.pickLate(held.length > 0 && random.chance(0.9) ? held : made);
  }

  /** Text, or JSON with the fields that the source's paths name. */
  content(): Value {
    const { random } = this;
    const paths = this.clues.texts.filter((text) => /^\$(\.\w+)+$/.test(text) && !text.startsWith("$.uco."));
    if (paths.length === 0 || random.chance(0.2)) return random.chance(0.7) ? this.text() : this.number();
    const put = (into: Value | undefined, [key, ...rest]: string[], value: Value): Value => {
      const map = into instanceof ValueMap ? into : ValueMap.EMPTY;
      return key === undefined ? value : map.set(key, put(map.get(key), rest, value));
    };
    const fields = paths.map((path) => path.split(".").slice(1));
    return fields.reduce<Value>((json, keys) => put(json, keys, this.anything(keys.at(-1) ?? "", 1)), null);
  }

  private anything(name: string, depth: number): Value {
    const { random, past } = this;
    return random.choose<Value>([
      [10, () => this.value(random.pick(ANY_TYPES), name, depth + 1)],
      [3, () => random.pick(past.states.held)?.value],
      [3, () => random.pickLate(past.given())],
      [NAMES_AN_ID.test(name) ? 12 : 1, () => random.pick(past.made().filter((id) => past.states.ids.has(id)))],
      [NAMES_A_TOKEN.test(name) ? 12 : 0, () => this.address(name)],
      [1, () => this.value(random.pick(WRONG_TYPES), name, depth + 1)],
    ]);
  }

  private composite(type: Exclude<ValueType, string>, name: string, depth: number): Value {
    const { random } = this;
    if ("optional" in type) return random.chance(0.2) ? null : this.value(type.optional, name, depth);
    if ("record" in type)
      return ValueMap.from(type.record.map((field) => [field.name, this.value(field.type, field.name, depth + 1)]));
    const length = random.pick([0, 1, 1, 2, 2, 2, 3, 3, 5, 10]);
    if ("map" in type)
      return ValueMap.from(Array.from({ length }, () => [this.text(), this.value(type.map, name, depth + 1)]));
    const items = Array.from({ length }, () => this.value(type.list, name, depth + 1));
    return random.chance(0.15) ? [...items, ...items.slice(0, 1)] : items;
  }

  /** From the states, and more often from a field of this name. */
  private known<Kind extends Value>(isKind: (value: Value) => value is Kind, name: string): Kind | undefined {
    const held = this.past.states.held.filter(({ value }) => isKind(value));
    const alike = held.filter((each) => name !== "" && each.name.includes(name));
    return this.random.pick(alike.length > 0 && this.random.chance(0.6) ? alike : held)?.value as Kind | undefined;
  }

  /** A key is often made of parts, as "order:ID". */
  private partOf(key: string | undefined): string | undefined {
    if (key === undefined || this.random.chance(0.3)) return key;
    return this.random.pick(key.match(ID) ?? []) ?? this.random.pickLate(key.split(/[:|/_]/));
  }

  private betweenConstants(): Numeric | undefined {
    const { numbers } = this.clues;
    const [one, other] = [this.random.pick(numbers), this.random.pick(numbers)];
    if (one === undefined || other === undefined) return undefined;
    return toNumeric(Math.round(Number(one) + this.random.fraction() * (Number(other) - Number(one))));
  }

  private derived(): Numeric | undefined {
    const known = this.known(isNumeric, "");
    if (known === undefined) return undefined;
    const [a, b] = [Number(known), Number(this.known(isNumeric, "") ?? 1)];
    return toNumeric(
      this.random.pick([a / 2, a * 2, a / 3, a * 1.1, a + b, Math.abs(a - b), -a, Math.floor(a / 2) + 1]),
    );
  }

  private hash(): string {
    const secret = this.random.pickLate(this.past.given()) ?? "a";
    return sha256Hex(typeof secret === "string" ? secret : "a");
  }

  private matching(pattern: string | undefined): string | undefined {
    return pattern && matchingText(pattern, this.random);
  }
}
