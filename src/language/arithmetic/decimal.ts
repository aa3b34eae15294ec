import type { Decimal } from "decimal.js";
import { DECIMALS } from "../../protocol/amount.js";
import { lazy, lazyRequire } from "../../support/lazy.js";
import { Raise } from "../raise.js";
import type { Budget } from "./budget.js";

export type { Decimal };
export type Numeric = bigint | number;
export type Operation = "plus" | "minus" | "times" | "dividedBy";

export const PRECISION = 28;
/** Integers below this in size have no digit to round away. */
export const EXACT_LIMIT = 10n ** BigInt(PRECISION);
export const MAX_INTEGER_DIGITS = 100_000;
/** What one operation of the decimal library costs on operands of ordinary size. */
const DECIMAL_STEPS = 120;

const library = lazyRequire<typeof import("decimal.js")>("decimal.js");
const context = lazy(() => {
  const { Decimal } = library();
  return Decimal.clone({ defaults: true, precision: PRECISION, rounding: Decimal.ROUND_HALF_UP });
});

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || typeof value === "bigint";
}

export function isExact(integer: bigint): boolean {
  return integer < EXACT_LIMIT && integer > -EXACT_LIMIT;
}

/** Pays for changing the base of an integer of so many decimal digits. */
export function chargeDigits(digits: number, budget: Budget): void {
  if (digits > MAX_INTEGER_DIGITS) {
    throw new Raise(`An integer may have at most ${MAX_INTEGER_DIGITS} digits, and this one would have more`);
  }
  budget.charge(digits * 4);
}

const HUGE = 10n ** 2000n;
const LEAST_NOT_HUGE = -HUGE;
const HUGE_STEPS = 300;

/** Pays for one pass over an integer. To measure a huge one would cost more than the pass. */
export function chargeIfHuge(integer: bigint, budget: Budget): void {
  if (integer > HUGE || integer < LEAST_NOT_HUGE) budget.charge(HUGE_STEPS);
}

export function integerToText(integer: bigint, budget: Budget): string {
  const text = String(integer);
  if (text.length > PRECISION) budget.charge(text.length * 4);
  return text;
}

/** A float is read by its shortest spelling. Nothing is rounded. */
export function toDecimal(value: Numeric | string, budget: Budget): Decimal {
  return new (context())(typeof value === "bigint" ? integerToText(value, budget) : value);
}

/** One step, rounded half up to 28 digits. */
export function operate(operation: Operation, a: Decimal, b: Decimal, budget: Budget): Decimal {
  if (operation === "dividedBy" && b.isZero()) throw divisionByZero();
  // A power may have overflowed to infinity, whose precision is NaN.
  budget.charge(DECIMAL_STEPS + (Math.floor((a.precision() * b.precision()) / 64) || 0));
  return a[operation](b);
}

export function divisionByZero(): Raise {
  return new Raise("Division by zero", "Check the divisor first.");
}

export function floatOverflow(): Raise {
  return new Raise("The number is too large for a float, which ends near 1.8e308");
}

export function toInteger(whole: Decimal, budget: Budget): bigint {
  chargeDigits(whole.isFinite() ? Math.max(0, whole.e + 1) : Number.POSITIVE_INFINITY, budget);
  const [mantissa = "", exponent] = whole.toExponential().split("e");
  return BigInt(mantissa.replace(".", "")) * 10n ** BigInt(Number(exponent) - whole.precision() + 1);
}

/** Floors to 8 places. The result is an integer only if it is whole and so were the operands. */
export function toResult(value: Decimal, fromIntegers: boolean, budget: Budget): Numeric {
  const floored = value.toDecimalPlaces(DECIMALS, context().ROUND_FLOOR);
  if (fromIntegers && (floored.isInteger() || !floored.isFinite())) return toInteger(floored, budget);
  const float = floored.toNumber() + 0;
  if (!Number.isFinite(float)) throw floatOverflow();
  return float;
}

const WORD = 2n ** 64n;
const FLOAT_LIMIT = 2n ** 1024n;

/** As Erlang converts: word by word, which rounds at each and so may differ from `Number` in the last bit. */
export function toFloat(value: Numeric): number {
  if (typeof value === "number") return value;
  if (value < WORD && value > -WORD) return Number(value);
  if (value >= FLOAT_LIMIT || value <= -FLOAT_LIMIT) throw floatOverflow();
  const float = toFloat(value / WORD) * 2 ** 64 + Number(value % WORD);
  if (!Number.isFinite(float)) throw floatOverflow();
  return float;
}

/** The rule in full, which the fast paths must equal. */
export function calculate(operation: Operation, a: Numeric, b: Numeric, budget: Budget): Numeric {
  const integers = typeof a === "bigint" && typeof b === "bigint";
  const left = toDecimal(integers ? a : toFloat(a), budget);
  const right = toDecimal(integers ? b : toFloat(b), budget);
  return toResult(operate(operation, left, right, budget), integers, budget);
}
