import type { Value } from "../../protocol/value/value.js";
import { compareValues } from "../arithmetic/compare.js";
import { chargeDigits, divisionByZero, floatOverflow, isExact, toFloat } from "../arithmetic/decimal.js";
import { operand } from "../arithmetic/operand.js";
import { asItems } from "../library/arguments.js";
import { contains } from "../library/list.js";
import type { Run } from "../run.js";
import type { Operator } from "./expression.js";

type Operation = (a: Value, b: Value, run: Run) => Value;

const DIGITS_PER_HEX_DIGIT = Math.log10(16);

/** Erlang's own arithmetic: exact on integers and binary on floats. */
function arithmetic(
  operator: string,
  onFloats: (a: number, b: number) => number,
  onIntegers?: (a: bigint, b: bigint) => bigint,
): Operation {
  return (left, right, run) => {
    const a = operand(left, "left", operator);
    const b = operand(right, "right", operator);
    if (onIntegers && typeof a === "bigint" && typeof b === "bigint") {
      const integer = onIntegers(a, b);
      if (!isExact(integer)) chargeDigits(Math.floor(integer.toString(16).length * DIGITS_PER_HEX_DIGIT), run);
      return integer;
    }
    const float = onFloats(toFloat(a), toFloat(b));
    if (Number.isFinite(float)) return float;
    throw toFloat(b) === 0 ? divisionByZero() : floatOverflow();
  };
}

/** The operators that evaluate both of their sides. */
export const OPERATIONS: Readonly<Record<Exclude<Operator, "and" | "or">, Operation>> = {
  "+": arithmetic(
    "+",
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  "-": arithmetic(
    "-",
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  "*": arithmetic(
    "*",
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  "/": arithmetic("/", (a, b) => a / b),
  "==": (a, b, run) => compareValues(a, b, run) === 0,
  "<": (a, b, run) => compareValues(a, b, run) < 0,
  "<=": (a, b, run) => compareValues(a, b, run) <= 0,
  ">": (a, b, run) => compareValues(a, b, run) > 0,
  ">=": (a, b, run) => compareValues(a, b, run) >= 0,
  in: (item, items, run) => contains(run, asItems(items, "The right side of in", run), item),
};
