import { isNumeric } from "../../language/arithmetic/decimal.js";
import type { Address } from "../../protocol/address.js";
import type { TokenBalance } from "../../protocol/transaction/transaction.js";
import type { Value } from "../../protocol/value/value.js";
import { isInstant, type States } from "../guidance/read-states.js";
import type { Moment } from "../play/moment.js";
import type { Played } from "../play/player.js";
import { inputsOf } from "../steps/inputs.js";
import type { Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";

/** How far back values are looked for. */
const RECENT_STEPS = 8;

const isScalar = (value: Value) => typeof value === "string" || isNumeric(value);

/** What a sequence has shown so far, for drawing its next step. Lists are oldest first. */
export class Past {
  private readonly moment: Moment;

  constructor(
    readonly world: World,
    readonly start: Moment,
    readonly sequence: readonly Played[],
  ) {
    this.moment = sequence.at(-1)?.after ?? start;
  }

  get contracts(): Contracts {
    return this.moment.contracts;
  }

  get time(): number {
    return this.moment.time;
  }

  get states(): States {
    return this.moment.states;
  }

  get price(): { readonly usd: number; readonly eur: number } {
    return this.moment.price;
  }

  tokensOf(sender: Address): readonly TokenBalance[] {
    return this.moment.tokens.get(sender) ?? [];
  }

  /** The arguments and amounts of recent steps. */
  given(): Value[] {
    return this.sequence
      .slice(-RECENT_STEPS)
      .flatMap(({ step }) => inputsOf(step))
      .filter(({ role, value }) => (role === "argument" && isScalar(value)) || (role === "amount" && value !== 0n))
      .map(({ value }) => value);
  }

  /** Both sides of recent comparisons. */
  compared(): Value[] {
    const values: Value[] = [];
    for (const { sightings } of this.sequence.slice(-RECENT_STEPS))
      for (const { relation, left, right } of sightings) if (relation !== "key") values.push(left, right);
    return values.filter(isScalar);
  }

  made(): string[] {
    return this.sequence.flatMap(({ step }) => step.made ?? []);
  }

  /** The times that the contracts know of, in Unix seconds: those in states, sources and comparisons, and of triggers. */
  instants(): number[] {
    const known = [...this.states.held.map(({ value }) => value), ...this.contracts.clues.numbers, ...this.compared()];
    const numbers = known.filter(isNumeric).map((number) => Math.floor(Number(number)));
    return [...new Set([...numbers.filter((number) => isInstant(number, this.time)), ...this.moment.triggerTimes])];
  }
}
