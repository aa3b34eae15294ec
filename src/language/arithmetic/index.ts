import { fromUnits, UNIT } from "../../protocol/amount.js";
import type { Value } from "../../protocol/value/value.js";
import { type Budget, UNMETERED } from "./budget.js";
import { calculate, isExact, type Operation, PRECISION } from "./decimal.js";
import { operand } from "./operand.js";
import { addScaled, divideScaled, multiplyScaled } from "./scaled.js";

// Each step is decimal, rounded to 28 digits and then floored to 8 places. Pass the run as `budget`: operands that
// leave the fast path cost far more than one step.

const OPERATORS = { plus: "+", minus: "-", times: "*", dividedBy: "/" } as const;

/** Up to here a quotient's 28 digits cannot carry into its eighth place. */
const DIVIDEND_LIMIT = 10n ** 18n;

function slowly(operation: Operation, a: Value, b: Value, budget: Budget): Value {
  const operator = OPERATORS[operation];
  return calculate(operation, operand(a, "left", operator), operand(b, "right", operator), budget);
}

const WIDE_LIMIT = 10n ** 160n;
const ROUNDING_STEPS = 30;

/** An exact result, rounded half up to 28 digits. Undefined if it or an operand is so wide that its size has a price. */
function rounded(exact: bigint, left: bigint, budget: Budget): bigint | undefined {
  const size = exact < 0n ? -exact : exact;
  if (size >= WIDE_LIMIT || left >= WIDE_LIMIT || left <= -WIDE_LIMIT) return undefined;
  budget.charge(ROUNDING_STEPS);
  const unit = 10n ** BigInt(Math.max(0, String(size).length - PRECISION));
  const nearest = ((size + unit / 2n) / unit) * unit;
  return exact < 0n ? -nearest : nearest;
}

function near(value: Value): number {
  return typeof value === "number" ? value : typeof value === "bigint" ? Number(value) : Number.NaN;
}

export function add(a: Value, b: Value, budget = UNMETERED): Value {
  if (typeof a === "bigint" && typeof b === "bigint") {
    const sum = a + b;
    return isExact(sum) && isExact(a) ? sum : (rounded(sum, a, budget) ?? slowly("plus", a, b, budget));
  }
  const sum = addScaled(near(a), near(b));
  return Number.isNaN(sum) ? slowly("plus", a, b, budget) : sum;
}

export function subtract(a: Value, b: Value, budget = UNMETERED): Value {
  if (typeof a === "bigint" && typeof b === "bigint") {
    const difference = a - b;
    if (isExact(difference) && isExact(a)) return difference;
    return rounded(difference, a, budget) ?? slowly("minus", a, b, budget);
  }
  const difference = addScaled(near(a), -near(b));
  return Number.isNaN(difference) ? slowly("minus", a, b, budget) : difference;
}

export function multiply(a: Value, b: Value, budget = UNMETERED): Value {
  if (typeof a === "bigint" && typeof b === "bigint") {
    const product = a * b;
    return isExact(product) ? product : (rounded(product, a, budget) ?? slowly("times", a, b, budget));
  }
  const product = multiplyScaled(near(a), near(b));
  return Number.isNaN(product) ? slowly("times", a, b, budget) : product;
}

export function divide(a: Value, b: Value, budget = UNMETERED): Value {
  if (typeof a === "bigint" && typeof b === "bigint") {
    const isSmall = b !== 0n && a < DIVIDEND_LIMIT && a > -DIVIDEND_LIMIT;
    return isSmall ? divideIntegers(a, b) : slowly("dividedBy", a, b, budget);
  }
  const quotient = divideScaled(near(a), near(b));
  return Number.isNaN(quotient) ? slowly("dividedBy", a, b, budget) : quotient;
}

function divideIntegers(a: bigint, b: bigint): Value {
  if (a % b === 0n) return a / b;
  const scaled = a * UNIT;
  const roundsDown = a < 0n !== b < 0n && scaled % b !== 0n;
  const units = scaled / b - (roundsDown ? 1n : 0n);
  return units % UNIT === 0n ? units / UNIT : fromUnits(units);
}
