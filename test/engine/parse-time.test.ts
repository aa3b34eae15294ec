import fc from "fast-check";
import { expect, test } from "vitest";
import { DevnodeError } from "../../src/support/errors.js";
import { parseDuration, parseTime } from "../../src/support/time.js";

test.each([
  ["90s", 90],
  [" 1h30m ", 5400],
  ["2 weeks", 1_209_600],
  ["1 Day, 2 hours and 5 min", 93_900],
  ["1.5h", 5400],
  ["1mo", 2_592_000],
  ["P1DT1M", 86_460],
  ["P1M", 2_592_000],
  [3600, 3600],
])("the duration %j is %i seconds", (text, seconds) => {
  expect(parseDuration(text)).toBe(seconds);
});

test.each([
  ["-1d", /negative/],
  ["3 dais", /Did you mean "days"/],
  ["500ms", /unknown unit "ms"/],
  ["0.5s", /whole number/],
  ["1h30", /not understood/],
  ["", /not understood/],
  [1_893_456_000_000, /milliseconds/],
])("the duration %j is refused", (text, reason) => {
  expect(() => parseDuration(text)).toThrow(reason);
});

test.each([
  1_893_456_000,
  " 1893456000 ",
  "2030-01-01",
  "2030-01-01 00:00",
  "2030-01-01T00:00:00.250Z",
  "2030-01-01T02:00:00+02:00",
  "2030-01-01T02:00:00 02:00",
  "2029-12-31T19:00-05",
  new Date("2030-01-01T00:00:00Z"),
])("%j is the start of 2030", (time) => {
  expect(parseTime(time)).toBe(1_893_456_000);
});

test.each([
  [1_893_456_000_000, /milliseconds.*1893456000\./],
  ["2030-02-30", /not understood/],
  ["01/02/2030", /not understood/],
  ["1969-12-31", /before 1970/],
  [new Date(Number.NaN), /not understood/],
])("the time %j is refused", (time, reason) => {
  expect(() => parseTime(time)).toThrow(reason);
});

test.each([parseDuration, parseTime])("%o gives a whole number or its own error", (parse) => {
  const pieces = fc.constantFrom(..."0129.-+:, TZPdhms", "2030-01-01", "days", "99999999999");
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (text) => {
      try {
        return Number.isSafeInteger(parse(text));
      } catch (error) {
        return error instanceof DevnodeError;
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});
