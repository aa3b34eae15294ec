import { isNumeric, type Numeric } from "../../language/arithmetic/decimal.js";
import type { Value } from "../../protocol/value/value.js";
import type { Sequence } from "../play/sequence.js";
import { type Input, inputAt, withValueAt } from "../steps/inputs.js";
import type { Step } from "../steps/step.js";

/** An input of the step at an index. */
export interface Variable extends Pick<Input, "role" | "place" | "value"> {
  readonly at: number;
}

export const withValue = (steps: readonly Step[], { at, place }: Variable, value: Value) =>
  steps.with(at, withValueAt(steps[at] as Step, place, value));

export function numberAt({ sequence }: { readonly sequence: Sequence }, { at, place }: Variable): Numeric {
  const value = inputAt(sequence[at]?.step, place)?.value;
  return isNumeric(value) ? value : 0n;
}

export const isWholeNumber = ({ role }: Variable, value: Numeric) =>
  typeof value === "bigint" && role !== "amount" && role !== "price";
