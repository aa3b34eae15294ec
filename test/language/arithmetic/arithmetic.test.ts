import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UNMETERED } from "../../../src/language/arithmetic/budget.js";
import { compareValues } from "../../../src/language/arithmetic/compare.js";
import { calculate } from "../../../src/language/arithmetic/decimal.js";
import { add, divide, multiply, subtract } from "../../../src/language/arithmetic/index.js";
import { addScaled, divideScaled, multiplyScaled } from "../../../src/language/arithmetic/scaled.js";
import { ValueMap } from "../../../src/protocol/value/value.js";

const digits = (most) =>
  fc.integer({ min: 0, max: most }).chain((count) => fc.bigInt(-(10n ** BigInt(count)), 10n ** BigInt(count)));
const decimal = (most, places) =>
  fc.tuple(digits(most), fc.integer({ min: 0, max: places })).map(([units, shift]) => Number(`${units}e-${shift}`));
const nearLimit = fc.integer({ min: -999, max: 999 }).map((units) => Number(`${2 ** 26 * 1e8 + units}e-8`));
const numeric = fc.oneof(decimal(16, 8), decimal(9, 8), decimal(17, 12), nearLimit, digits(8), digits(30));

function outcome(work) {
  try {
    return work();
  } catch (error) {
    return error.message;
  }
}

describe("the fast path", () => {
  it.each([
    ["plus", add],
    ["minus", subtract],
    ["times", multiply],
    ["dividedBy", divide],
  ])("equals the decimal library for %s", (operation, fast) => {
    const agrees = (a, b) =>
      Object.is(
        outcome(() => fast(a, b)),
        outcome(() => calculate(operation, a, b, UNMETERED)),
      );
    fc.assert(fc.property(numeric, numeric, agrees), { seed: 3, numRuns: 10_000 });
  });

  it("floors a quotient that lies a hair from a whole unit", () => {
    const divisors = fc.bigInt(10n ** 9n, 6n * 10n ** 15n);
    const property = fc.property(divisors, fc.bigInt(-100n, 100n), fc.bigInt(-1n, 1n), (units, percent, hair) => {
      const divisor = units - (units % 100n);
      const [a, b] = [(divisor * percent) / 100n + hair, divisor].map((each) => Number(`${each}e-8`));
      return Object.is(divide(a, b), calculate("dividedBy", a, b, UNMETERED));
    });
    fc.assert(property, { seed: 4, numRuns: 5_000 });
  });

  it("rounds wide integers as the decimal library does", () => {
    const half = fc.bigInt(10n ** 27n, 10n ** 28n).map((digits) => digits * 1000n + 500n);
    const wide = fc.oneof(fc.bigInt(-(10n ** 70n), 10n ** 70n), fc.bigInt(-1000n, 1000n), half);
    const operations = Object.entries({ plus: add, minus: subtract, times: multiply });
    const agrees = (a, b) => operations.every(([name, operate]) => operate(a, b) === calculate(name, a, b, UNMETERED));
    fc.assert(fc.property(wide, wide, agrees), { seed: 6, numRuns: 3_000 });
  });

  it("takes everyday amounts, and leaves the rest", () => {
    expect([addScaled(0.1, 0.2), multiplyScaled(1234.56789012, -1000.5), divideScaled(-1, 3)]).toEqual([
      0.3, -1235185.17406506, -0.33333334,
    ]);
    expect([addScaled(1e-9, 1), multiplyScaled(1e7, 1e7), divideScaled(1, 0)]).toEqual([
      Number.NaN,
      Number.NaN,
      Number.NaN,
    ]);
  });
});

describe("arithmetic", () => {
  it("stops an integer that keeps being squared", () => {
    expect(() => {
      for (let value = 7n; ; ) value = multiply(value, value);
    }).toThrow("at most 100000 digits");
  });

  it("charges for large operands", () => {
    let steps = 0;
    add(10n ** 5000n, 1n, { charge: (more) => (steps += more) });
    expect(steps).toBeGreaterThan(5000);
  });

  it("raises where a float would overflow", () => {
    expect(() => multiply(1e308, 10n)).toThrow("too large for a float");
    expect(() => add(10n ** 400n, 0.5)).toThrow("too large for a float");
  });

  it("names the side that is no number", () => {
    expect(() => subtract(1n, "2")).toThrow('The right side of - must be a number, but it is "2"');
  });
});

describe("compareValues", () => {
  it("orders types as Erlang does", () => {
    const ordered = [-1n, 0.5, 1n, false, null, true, ValueMap.EMPTY, [], [1n], "", "a"];
    expect(ordered.toReversed().sort((a, b) => compareValues(a, b))).toEqual(ordered);
  });

  it("takes 1 for 1.0 in a map's values, but not in its keys", () => {
    expect(compareValues(ValueMap.of({ a: 1n }), ValueMap.of({ a: 1 }))).toBe(0);
    expect(compareValues(ValueMap.from([[1n, null]]), ValueMap.from([[1, null]]))).toBeLessThan(0);
  });
});
