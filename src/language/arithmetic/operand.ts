import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { Value } from "../../protocol/value/value.js";
import { NIL_HINT, Raise } from "../raise.js";
import { isNumeric, type Numeric } from "./decimal.js";

/** The value, if arithmetic can use it. */
export function operand(value: Value, side: "left" | "right", operator: string): Numeric {
  if (isNumeric(value)) return value;
  const hint =
    value === null
      ? NIL_HINT
      : typeof value === "string"
        ? 'String.to_number reads a number from text, and "#{a}#{b}" joins strings.'
        : undefined;
  throw new Raise(`The ${side} side of ${operator} must be a number, but it is ${inspectValue(value, 80)}`, hint);
}
