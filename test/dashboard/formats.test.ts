import fc from "fast-check";
import { expect, test } from "vitest";
import { Numeral } from "../../web/src/api/json.js";
import { formatUnits, readUnits } from "../../web/src/format/numbers.js";
import { formatSpan, formatTime } from "../../web/src/format/time.js";
import { readArgument } from "../../web/src/forms/read-argument.js";
import { tokenizeLines } from "../../web/src/source/tokenize.js";
import { diff } from "../../web/src/trace/diff.js";

test("an amount that is shown can be typed back", () => {
  expect(formatUnits(123_456_712_345_678n)).toBe("1,234,567.12345678");
  const survives = (units) => readUnits(formatUnits(units)) === String(units);
  fc.assert(fc.property(fc.bigInt(0n, 2n ** 64n - 1n), survives), { seed: 1 });
});

test.each(["1,5", "0,500", "1,0000", "0.000000001", "-1", ""])("the amount %j is refused", (typed) => {
  expect(() => readUnits(typed)).toThrow("The amount");
});

test("times are in UTC, and spans in their two largest units", () => {
  expect(formatTime(1_893_459_661)).toBe("1 Jan 2030, 01:01:01");
  expect([0, 59, 3600, 90_061, 400 * 86_400].map(formatSpan)).toEqual(["0 s", "59 s", "1 h", "1 d 1 h", "1 y 35 d"]);
});

test.each([
  ["float", "2", new Numeral("2.0")],
  ["number", "2", new Numeral("2")],
  ["integer", " 007 ", new Numeral("7")],
  ["string", " 12 ", " 12 "],
  ["any", "yes", "yes"],
  ["any", "00001234", "00001234"],
  ["any", "nil", null],
  ["hex", "0xAB", "AB"],
  [{ optional: "integer" }, "", null],
])("an argument of type %j reads %j", (type, typed, value) => {
  expect(readArgument({ name: "a", type }, typed)).toStrictEqual(value);
});

test.each([
  ["integer", "1.5"],
  ["number", ""],
  ["address", ""],
  ["hex", "ABC"],
])("an argument of type %j refuses %j", (type, typed) => {
  expect(() => readArgument({ name: "a", type }, typed)).toThrow("a must be");
});

test("a diff names the deepest place that changed", () => {
  const before = { votes: { yes: 1, no: 1 }, voters: ["b", "a"], gone: null };
  const after = { votes: { yes: 2, no: 1 }, voters: ["c", "b", "a"], constructor: 1 };
  expect(diff(before, after)).toEqual([
    { path: ["votes", "yes"], before: 1, after: 2 },
    { path: ["voters", 0], after: "c" },
    { path: ["gone"], before: null },
    { path: ["constructor"], after: 1 },
  ]);
});

test("highlighting follows strings over lines, and loses no character", () => {
  const spell = (lines) =>
    tokenizeLines(lines).map((tokens, at) => tokens.map(({ start, end, kind }) => [lines[at].slice(start, end), kind]));
  expect(spell(['if """', '# " end', '""" # 1']).map((tokens) => tokens.filter(([, kind]) => kind))).toEqual([
    [
      ["if", "keyword"],
      ['"""', "string"],
    ],
    [['# " end', "string"]],
    [
      ['"""', "string"],
      ["# 1", "comment"],
    ],
  ]);
  const isWhole = (line) =>
    spell([line])[0]
      .map(([text]) => text)
      .join("") === line;
  fc.assert(fc.property(fc.string(), isWhole), { seed: 1, numRuns: 1000 });
});
