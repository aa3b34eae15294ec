import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { extract, matches } from "../../../src/language/library/regex.js";
import { Raise } from "../../../src/language/raise.js";
import { failure, shown } from "./evaluate.js";

const quiet = { charge() {}, warn() {} };
const found = (text, pattern) => matches(quiet, "match", text, pattern);

describe("PCRE syntax", () => {
  it.each([
    ["(?i)ab(?-i)c", "ABc", "ABC"],
    ["(?i:\\xE9)", "\udcc9", "e"],
    ["(?s)a.b", "a\nb", "ab"],
    ["(?m)^b$", "a\nb\nc", "ab"],
    ["(?x) a \\  b # note", "a b", "ab"],
    ["^a$", "a\n", "a\n\n"],
    ["^(\\((?:[^()]|(?1))*\\))$", "(a(b)c)", "(a(b c)"],
    ["^(a)?(?(1)b|c)$", "ab", "ac"],
    ["^(?|(a)|(b))\\1$", "bb", "ba"],
    ["^(?<n>a|b)\\g<n>\\g{-1}$", "aba", "abb"],
    ["(?<=ab|c)d", "cd", "bd"],
    ["^[\\w-]+[+-\\d]$", "a-b-", "a-b,"],
    ["^a{,2}$", "a{,2}", "aa"],
    ["^\\101\\x42\\cJ\\R\\h$", "AB\n\r\n\t", "AB\n\t"],
    ["^\\p{Lu}\\P{L}$", "A1", "Ab"],
    ["\\bb\\B", "a bc", "a b"],
    ["^(?:a|)*b$", "aab", "aac"],
    ["^\\Qa*\\E+$", "a**", "aa"],
  ])("%s", (pattern, yes, no) => expect([found(yes, pattern), found(no, pattern)]).toEqual([true, false]));

  it.each([
    "*a",
    "a)",
    "[b-a]",
    "[:alpha:]",
    "(?<=a+)",
    "\\2(a)",
    "a{2,1}",
    "\\u0061",
    "\\x{100}",
    "(?:(?:a?b?){999}){999}",
  ])("refuses %s", (pattern) => {
    const warnings = [];
    expect(matches({ ...quiet, warn: (code) => warnings.push(code) }, "match", "a", pattern)).toBe(false);
    expect(warnings).toEqual(["malformed-regex"]);
  });

  it("drops the last groups of a scan that took no part", () => {
    expect(shown('[Regex.scan("a ab", "(a)(b)?"), Regex.scan("aa", "a")]')).toBe('[["a", ["a", "b"]], [[], []]]');
  });

  it("agrees with JavaScript on the syntax that they share", () => {
    const { sequence } = fc.letrec((tie) => ({
      atom: fc.oneof({ maxDepth: 2 }, fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "\\d"), tie("group")),
      group: fc.tuple(tie("sequence"), tie("sequence")).map(([a, b]) => `(?:${a}|${b})`),
      // Each sequence reads at least a byte, because the two differ on repeating an empty match.
      sequence: fc
        .tuple(
          fc.constantFrom("", "", "^", "(?=a)", "(?!b)", "(?<=a)", "\\b"),
          tie("atom"),
          fc.constantFrom("", "+", "+?", "{2}", "{1,2}?"),
          fc.constantFrom("", "a*", "b??", "(?:ab)*", "(?:a|1){0,2}", "$"),
        )
        .map((parts) => parts.join("")),
    }));
    const texts = fc.string({ unit: fc.constantFrom("a", "b", "1", " "), maxLength: 10 });
    const agrees = (pattern, text) => extract(quiet, "extract", text, pattern) === (text.match(pattern)?.[0] ?? "");
    fc.assert(fc.property(sequence, texts, agrees), { seed: 6, numRuns: 3_000 });
  });

  it("fails on any pattern only with its own error", () => {
    const patterns = fc.string({ unit: fc.constantFrom(..."()[]{}?*+|^$\\<>=!:-,1aPQEkgRp'"), maxLength: 12 });
    const isHandled = (pattern) => {
      try {
        return typeof found("a1(a)", pattern) === "boolean";
      } catch (error) {
        return error instanceof Raise;
      }
    };
    fc.assert(fc.property(patterns, isHandled), { seed: 7, numRuns: 10_000 });
  });
});

describe("limits", () => {
  it("stops catastrophic backtracking", () => {
    expect(failure('Regex.match?(input, "^(a+)+$")', { input: `${"a".repeat(60)}!` }).message).toBe(
      "The regular expression backtracks too much on this text",
    );
  });

  it("does not backtrack when a byte that the pattern needs is missing", () => {
    expect(found("a".repeat(60), "(a+)+b")).toBe(false);
  });

  it("stops endless recursion", () => {
    expect(() => found("a", "((?2))((?1))")).toThrow("calls itself");
  });

  it("repeats a group over a long text", () => {
    expect(found("ab".repeat(100_000), "^(?:a|b)+$")).toBe(true);
  });
});
