import type { Value } from "../../protocol/value.js";
import type { Expression } from "../check/expression.js";
import type { Source } from "../syntax/source.js";
import type { Coverage } from "./coverage.js";
import type { Evaluation } from "./evaluation.js";
import type { Closure } from "./frame.js";

/** A body that is ready to run. */
export type Routine = (run: Evaluation, args: readonly Value[]) => Value;

/** What all the bodies of one contract are compiled against. */
export interface Linkage {
  readonly source: Source;
  /** Every name that is a global in some run of this contract. */
  readonly globalNames: ReadonlySet<string>;
  readonly coverage: Coverage | undefined;
  /** By `name/arity`. Filled before anything runs. */
  readonly functions: ReadonlyMap<string, Routine>;
}

/** One body while it is being compiled. */
export interface Unit extends Linkage {
  readonly slots: Map<string, number>;
  /** Lets a condition see the values that it compares. */
  readonly decorate?: (expression: Expression, closure: Closure) => Closure;
  /** The expressions compiled so far in the innermost block, which pays for them as it starts. */
  steps: number;
}

export function slotOf({ slots }: Unit, name: string): number {
  if (!slots.has(name)) slots.set(name, slots.size);
  return slots.get(name) as number;
}
