import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeContract } from "../../src/engine/contracts/describe.js";
import { compileContract } from "../../src/language/compile-contract.js";
import { parse } from "../../src/language/syntax/parse.js";
import { markSource } from "../../src/protocol/contract/diagnostic.js";
import { ContractFailure, InvalidContract } from "../../src/protocol/contract/failure.js";
import { DEFAULT_MAX_STEPS } from "../../src/protocol/contract/host.js";
import { callOf, inAction, inFunction, outcomeOf, settingFor, thrownBy } from "./setting.js";

const SEED = 20_300_101;
const PIECES = [
  ..."a m.k 1 2.5 0xA nil true do end if else for in fn not throw log List.at Map.new Json.to_string".split(" "),
  ...`- + * / ! = == < && || ++ .. |> -> => . , ; ( ) [ ] { } %{ << >> @ & : ? ~r/ ' " """ #{ # \\ \\x \\u`.split(" "),
  ...["k: ", "code: ", " ", " ", "\n", "\r\n", "\t", "é", "\u202e", "\udc80", "\0"],
];
const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((pieces) => pieces.join(""));

/** Runs the work, and lets through only the given errors. An `InvalidContract` must point into the source. */
function tolerate(source, work, ...allowed) {
  try {
    work();
  } catch (error) {
    if (!allowed.some((type) => error instanceof type)) throw error;
    for (const { location } of error.diagnostics ?? []) {
      expect(source.split("\n")[location.line - 1]).toContain(location.sourceLine);
      expect(location.column).toBeLessThanOrEqual(location.sourceLine.length + 2);
    }
  }
}

describe("any text", () => {
  test("parses, or fails with the parser's own error", () => {
    const texts = fc.oneof(soup, fc.string({ unit: "binary" }), fc.string());
    const property = fc.property(texts, (text) => tolerate(text, () => parse(text), InvalidContract));
    fc.assert(property, { seed: SEED, numRuns: 5000 });
  });

  test("deploys and runs, or fails with a contract's own errors", () => {
    const property = fc.property(soup, (body) => {
      const code = inAction(body);
      const work = () => compileContract(code, { coverage: true }).runAction(callOf(), settingFor(code).execution);
      tolerate(code, work, InvalidContract, ContractFailure);
    });
    fc.assert(property, { seed: SEED, numRuns: 3000 });
  });

  test("means the same with CRLF", () => {
    const code = inFunction("x = 1 + \\\n  2 # three\nif x == 3\ndo\n  [a:\n  x]\nend");
    expect(outcomeOf(code.replaceAll("\n", "\r\n"))).toBe('value {"a":3}');
  });
});

describe("limits", () => {
  const failureOf = (code) =>
    thrownBy(() => compileContract(code).callFunction("main", [], settingFor(code).execution));
  const repeat = (start, turns, step) => inFunction(`${start}\nfor i in 1..${turns} do\n${step}\nend\nx`);

  test.each([
    ["parentheses", `${"(".repeat(5000)}1${")".repeat(5000)}`],
    ["blocks", `${"if true do\n".repeat(5000)}${"end\n".repeat(5000)}`],
    ["interpolations", '"#{'.repeat(5000)],
    ["negations", `${"!".repeat(5000)}1`],
    ["sums", `1${" + 1".repeat(5000)}`],
    ["fields", `a${".b".repeat(5000)}`],
  ])("%s nested thousands deep are refused", (_, body) => {
    expect(() => compileContract(inFunction(body))).toThrow("nested too deeply");
  });

  test.each([
    ["bytes", "x = 1\n".repeat(700_000), "over 3145728 bytes"],
    ["bytes of wide characters", `"${"€".repeat(1_100_000)}"`, "over 3145728 bytes"],
    ["tokens", "1;".repeat(300_000), "over 250000 tokens"],
    ["tokens in interpolations", `"${"#{1}".repeat(300_000)}"`, "over 250000 tokens"],
    ["characters in single quotes", `'${"a".repeat(600_000)}'`, "over 250000 tokens"],
  ])("too many %s are refused", (_, body, message) => {
    expect(thrownBy(() => compileContract(inFunction(body))).diagnostics).toMatchObject([
      { code: "code-too-large", message: expect.stringContaining(message) },
    ]);
  });

  test("a diagnostic carries only a part of a very long line, and still marks its place", () => {
    const padding = " ".repeat(100_000);
    const [{ location }] = compileContract(inFunction(`${padding}missing${padding}`)).warnings;
    expect([location.column, location.sourceLine.length]).toEqual([100_001, 1000]);
    const [line, marker] = markSource(location).split("\n");
    expect(line.slice(marker.indexOf("^"), marker.length)).toBe("missing");
  });

  test("calls that add up deep bodies are described without types", () => {
    const sum = " + 1".repeat(990);
    const code = `${inAction(`p() ${sum}`)}\nfun p() do e() ${sum} end\nexport fun e() do 1 ${sum} end`;
    expect(describeContract({ code, contract: null }).functions).toMatchObject([{ name: "e", returns: "any" }]);
  });

  test("source just within the nesting limits runs", () => {
    expect(outcomeOf(inFunction(`${"if true do\n".repeat(390)}1${"\nend".repeat(390)}`))).toBe("value 1");
    expect(outcomeOf(inFunction(`1${" + 1".repeat(990)}`))).toBe("value 991");
  });

  test("a huge range runs out of steps at its loop", () => {
    const failure = failureOf(repeat("x = 0", 10n ** 30n, "x = i"));
    expect(failure).toMatchObject({ kind: "function_timeout", wireMessage: "Function's execution timed-out" });
    expect(failure.details.frames[0].location.line).toBe(4);
  });

  test("a loop that cannot finish is stopped early, but may still throw", () => {
    const code = repeat("x = 0", 10 ** 9, "x = i");
    const { execution } = settingFor(code);
    expect(() => compileContract(code).callFunction("main", [], execution)).toThrow("a loop of 1000000000 turns");
    expect(execution.meter.steps).toBeLessThan(DEFAULT_MAX_STEPS / 4);
    const throwing = repeat("x = 0", 10 ** 9, 'if i == 200000 do\nthrow code: 1, message: "found"\nend');
    expect(outcomeOf(throwing)).toBe('throws [1,"found",null]');
  });

  test("loops within loops run out of steps", () => {
    const failure = failureOf(repeat("x = 0", 10_000, "for j in 1..10000 do\nx = j\nend"));
    expect(failure.message).toBe("fun main/0 did not finish within 120 million steps");
  });

  test("half a million turns, more than the real node manages, fit in a function", () => {
    expect(outcomeOf(repeat("x = 0", 500_000, "x = x + 1"))).toBe("value 500000");
  });

  test.each([
    ["a string that doubles", repeat('x = "ab"', 100, 'x = "#{x}#{x}"'), /characters long, over the limit/],
    ["a list that doubles", repeat("x = [1]", 100, "x = x ++ x"), /items, over the limit/],
    ["a result that shares its halves", repeat("x = [1]", 100, "x = [x, x]"), /result of main\/0 is too large/],
    ["a result nested deeply", repeat("x = []", 1000, "x = [x]"), /nested over 500 deep/],
    [
      "a comparison nested deeply",
      repeat("x = []\ny = [1]", 1, "for j in 1..50000 do\nx = [x]\ny = [y]\nend\nx == y"),
      /too deeply/,
    ],
  ])("%s raises", (_, code, message) => {
    expect(failureOf(code)).toMatchObject({ kind: "execution_raise", message: expect.stringMatching(message) });
  });

  test("contracts that call each other without end are stopped", () => {
    const code = inFunction("1");
    const { execution } = settingFor(code, { meter: { steps: 0, depth: 32, httpCalls: 0 } });
    expect(() => compileContract(code).callFunction("main", [], execution)).toThrow("over 32 deep");
    expect(execution.meter.depth).toBe(32);
  });

  test("names from JavaScript are ordinary", () => {
    const body = "__proto__ = [__proto__: 1, constructor: 2]\n[__proto__.__proto__, __proto__.toString, constructor]";
    expect(outcomeOf(inFunction(body))).toBe("value [1,null,null]");
    expect(outcomeOf(inAction("constructor()"))).toBe("rejected");
  });
});
