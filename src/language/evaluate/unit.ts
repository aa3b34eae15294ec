import type { Value } from "../../protocol/value/value.js";
import type { Expression } from "../check/expression.js";
import type { Source } from "../syntax/source.js";
import type { BodyTimes } from "../timing/body-times.js";
import type { Probes } from "../watch/probes.js";
import type { Evaluation } from "./evaluation.js";
import type { Frame } from "./frame.js";

/** A body that is ready to run. */
export type Routine = (run: Evaluation, args: readonly Value[]) => Value;

/** What all the bodies of one contract are compiled against. */
export interface Linkage {
  readonly source: Source;
  /** Every name that is a global in some run of this contract. */
  readonly globalNames: ReadonlySet<string>;
  /** Absent in the code that runs when nobody watches. */
  readonly probes: Probes | undefined;
  /** By `name/arity`. Filled before anything runs. */
  readonly functions: ReadonlyMap<string, Routine>;
}

/** One body while it is being compiled. */
export interface Unit extends Linkage {
  readonly slots: Map<string, number>;
  /** The expressions that give a list whose order makes no difference. */
  readonly unordered: Set<Expression>;
  readonly times: BodyTimes;
  /** The expressions compiled so far in the innermost block, which pays for them as it starts. */
  steps: number;
}

export function slotOf({ slots }: Unit, name: string): number {
  if (!slots.has(name)) slots.set(name, slots.size);
  return slots.get(name) as number;
}

/** The variables that are bound in a frame of this unit. */
export function boundIn({ slots }: Unit, { values }: Frame): [string, Value][] {
  return [...slots].flatMap(([name, slot]) => (values[slot] === undefined ? [] : [[name, values[slot]]]));
}
