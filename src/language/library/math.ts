import type { Value } from "../../protocol/value/value.js";
import {
  type Decimal,
  divisionByZero,
  EXACT_LIMIT,
  isExact,
  MAX_INTEGER_DIGITS,
  type Numeric,
  operate,
  toDecimal,
  toInteger,
  toResult,
} from "../arithmetic/decimal.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import { asInteger, asNumber, describe, wrongArgument } from "./arguments.js";
import { chargeText } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { number } from "./signature.js";
import { toText } from "./to-text.js";

const ROOT_STEPS = 600;
const DECIMAL_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** By squaring, with each product rounded to 28 digits: the order of the products decides the last digits. */
function raiseTo(run: Run, base: Decimal, exponent: bigint): Decimal {
  const bits = exponent.toString(2);
  let result = toDecimal(1, run);
  let square = base;
  for (let position = bits.length - 1; position >= 0; position--) {
    if (bits[position] === "1") result = operate("times", result, square, run);
    if (position > 0) square = operate("times", square, square, run);
  }
  return result;
}

function pow(run: Run, value: Value, power: Value): Numeric {
  const base = asNumber(value, "The base of Math.pow");
  const exponent = asInteger(power, "The exponent of Math.pow");
  if (exponent === 0n) return 1n;
  if (exponent === 1n) return base;
  if (typeof base === "bigint" && exponent > 0n && exponent < 100n && isExact(base)) {
    const exact = base ** exponent;
    if (isExact(exact)) return exact;
  }
  const product = raiseTo(run, toDecimal(base, run), exponent < 0n ? -exponent : exponent);
  const result = exponent < 0n ? operate("dividedBy", toDecimal(1, run), product, run) : product;
  return toResult(result, typeof base === "bigint", run);
}

function sqrt(run: Run, value: Value): Numeric {
  const square = asNumber(value, "The argument of Math.sqrt");
  if (square < 0) throw wrongArgument("The argument of Math.sqrt", "zero or more", square);
  const decimal = toDecimal(square, run);
  run.charge(ROOT_STEPS + 10 * decimal.precision());
  return toResult(decimal.sqrt(), typeof square === "bigint", run);
}

function rem(run: Run, left: Value, right: Value): Numeric {
  const a = asNumber(left, "The dividend of Math.rem");
  const b = asNumber(right, "The divisor of Math.rem");
  if (b === 0n || b === 0) throw divisionByZero();
  const integers = typeof a === "bigint" && typeof b === "bigint";
  if (integers && isExact(a)) return a % b;
  const dividend = toDecimal(a, run);
  const divisor = toDecimal(b, run);
  if (dividend.abs().lessThan(divisor.abs())) return toResult(dividend, integers, run);
  const quotient = dividend.e - divisor.e > 29 ? undefined : dividend.dividedToIntegerBy(divisor);
  if (!quotient || quotient.abs().greaterThan(toDecimal(EXACT_LIMIT, run))) {
    throw new Raise(`Math.rem cannot divide ${describe(a)} by ${describe(b)}: the quotient has more than 28 digits`);
  }
  return toResult(operate("minus", dividend, operate("times", divisor, quotient, run), run), integers, run);
}

function bigint(run: Run, value: Value, places: Value): bigint {
  // The real node reads the number from its text, so a computed string passes too.
  const digits = toText(value, run);
  chargeText(run, digits.length * 8);
  if (digits.length > MAX_INTEGER_DIGITS || !DECIMAL_TEXT.test(digits)) {
    throw wrongArgument("The first argument of Math.bigint", "a number", value);
  }
  const decimals = asInteger(places, "The decimals of Math.bigint");
  if (decimals < 0n) throw wrongArgument("The decimals of Math.bigint", "zero or more", decimals);
  const shifted = operate("times", toDecimal(digits, run), toDecimal(`1e${toText(decimals, run)}`, run), run);
  if (shifted.isFinite() && !shifted.isInteger()) {
    throw new Raise("Number exceeds decimals", `${describe(value)} has more than ${decimals} decimal places.`);
  }
  return toInteger(shifted, run);
}

export const MATH: LibraryModule = [
  {
    name: "trunc",
    parameters: [number("number")],
    returns: "integer",
    call(_, value) {
      const numeric = asNumber(value, "The argument of Math.trunc");
      return typeof numeric === "bigint" ? numeric : BigInt(Math.trunc(numeric));
    },
  },
  { name: "pow", parameters: [number("base"), number("exponent", "integer")], returns: "number", call: pow },
  { name: "sqrt", parameters: [number("number")], returns: "number", call: sqrt },
  { name: "rem", parameters: [number("dividend"), number("divisor")], returns: "number", call: rem },
  { name: "bigint", parameters: [number("number"), number("decimals", "integer")], returns: "integer", call: bigint },
];
