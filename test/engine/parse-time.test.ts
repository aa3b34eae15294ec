import fc from "fast-check";
import { expect, test } from "vitest";
import { DevnodeError } from "../../src/support/errors.js";
import { parseDuration, parseStartTime, parseTime } from "../../src/support/time.js";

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
  ["PT6M", 360],
  ["P1Y6M", 47_088_000],
  ["P1YT6M", 31_536_360],
  ["1H30M", 5400],
  ["5M30S", 330],
  ["6 MIN", 360],
  ["6Mo", 15_552_000],
  ["1y 6min", 31_536_360],
])("the duration %j is %i seconds", (text, seconds) => {
  expect(parseDuration(text)).toBe(seconds);
});

test.each([
  ["-1d", /negative/],
  ["3 dais", /Did you mean "days"/],
  ["500ms", /unknown unit "ms"/],
  ...["6M", "6 M", "1Y6M", "1y6m", "1 year, 6 m", "6m15d", "6M2W"].map((text) => [text, /"6mo" for months, or "6min"/]),
  ["1,5h", /not understood/],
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
  ["2030-01-01T12:00.5", /not understood/],
  ["203001311200", /Write "2030-01-31T12:00:00Z"/],
  ["20300131120030", /Write "2030-01-31T12:00:30Z"/],
  [1_893_456_000.25, /whole seconds: 1893456000\./],
  [new Date("1960-01-01"), /before 1970/],
  ["1969-12-31", /before 1970/],
  [new Date(Number.NaN), /not understood/],
])("the time %j is refused", (time, reason) => {
  expect(() => parseTime(time)).toThrow(reason);
});

test("a year, or a date without dashes, does not start a chain in 1970", () => {
  expect(() => parseStartTime("2030")).toThrow('Write "2030-01-01"');
  expect(() => parseStartTime(20300131)).toThrow('Write "2030-01-31"');
  expect([0, 1000, "2030-01-01"].map(parseStartTime)).toEqual([0, 1000, 1_893_456_000]);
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
