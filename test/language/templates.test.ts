import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkSource } from "../../src/control/compiler/check-source.js";
import { describeContract } from "../../src/engine/contracts/describe.js";
import { compileContract } from "../../src/language/compile-contract.js";
import { fillTemplate } from "../../src/language/template/fill-template.js";
import { Pattern, wordsOf } from "../../src/language/template/match-template.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, source, testEngine } from "../support/engine.js";
import { inFunction, settingFor, thrownBy } from "./setting.js";

const ADDRESS = `0000${"AB".repeat(32)}`;
const fill = (template, define) => fillTemplate(template, ValueMap.of(define));

function run(body, define) {
  const { code, origin } = fill(inFunction(body), define);
  return compileContract(code, { origin, strict: true }).callFunction("main", [], settingFor(code).execution);
}

describe("filling in", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(fc.constantFrom(..."\"'\\#{}@A \n\r\u202e\udc80")).map((each) => each.join("")),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        fc.constantFrom(null, true, ADDRESS),
        fc.bigInt(),
        fc.integer().map((n) => n + 0.5),
        text,
      ),
      fc.array(tie("value"), { maxLength: 3 }),
      fc
        .array(fc.tuple(fc.oneof(text, fc.constantFrom("if", "do", "nil", "a")), tie("value")), { maxLength: 3 })
        .map(ValueMap.from),
    ),
  }));

  test("any value arrives as it was given, on the placeholder's line", () => {
    const property = fc.property(value, (X) => {
      expect(run("x = @X\nx", { X })).toEqual(X);
      expect(fill("@X", { X: [X] }).code).not.toContain("\n");
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("text in a string stays text", () => {
    const property = fc.property(text, (X) => {
      expect(run('"<@X{1}>"', { X })).toBe(`<${X}{1}>`);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test.each([
    ["3 - @X", -2n, 5n],
    ["@X", `0x${ADDRESS.toLowerCase()}`, ADDRESS],
    ['"#{@X}!"', ADDRESS, `${ADDRESS}!`],
    ['"@X"', ADDRESS, ADDRESS],
    ['"pay(to: @X)"', ADDRESS, `pay(to: 0x${ADDRESS})`],
    ['"me@X.org \\@X @X" # @Y', 1n, "me@X.org @X 1"],
    ["@X.rate", ValueMap.of({ rate: 2n }), 2n],
    ["[@X]", [1n, 2n], [1n, 2n]],
    ["@X", ValueMap.of({ $code: "1 + 1" }), 2n],
    ["x = 1\n@X\nx", "if true do\n  x = 2\nend", 2n],
    ['n = 7\n"""\n@X\n"""', 'a = "#{n}"\nb', 'a = "7"\nb\n'],
  ])("%j", (body, X, expected) => expect(run(body, { X })).toEqual(expected));

  test("a name that starts another is not filled into it", () => {
    expect(run("[@LP, @LP_TOKEN]", { LP: 1n, LP_TOKEN: 2n })).toEqual([1n, 2n]);
  });

  test("what is missing or unknown is refused by name", () => {
    const template = inFunction('[@A, @LIMIT, "@C"]');
    expect(() => fill(template, { A: 1n })).toThrow("needs a value for @LIMIT, @C");
    expect(() => fill(template, { limit: 1n })).toThrow('no placeholder @limit. Did you mean "LIMIT"?');
    expect(() => fill(inFunction('"@A'), { A: 1n })).toThrow("no closing");
    expect(() => compileContract(template)).toThrow("The placeholder @A has no value");
  });

  test("an ordinary contract's strings hold no placeholders", () => {
    expect(run('"hello @ALICE"', {})).toBe("hello @ALICE");
  });

  test("after a filling of several lines, a failure is on the template's line", () => {
    const { details } = thrownBy(() => run("@SETUP\n@ONE / 0", { SETUP: "a = 1\nb = 2\nc = 3", ONE: 1000n }));
    expect(details.frames[0].location).toMatchObject({ line: 4, sourceLine: "@ONE / 0" });
  });
});

describe("checking", () => {
  const TEMPLATE = source(
    "actions triggered_by: interval, at: @CRON do\n  Contract.set_type(@TYPE)\nend",
    'actions triggered_by: interval, at: "0 @HOUR * * *" do\n  throw code: @CODE, message: @TEXT\nend',
    "actions triggered_by: datetime, at: @START do\n  %{@KEY => 1}\nend",
    "actions triggered_by: datetime, at: @END do\n  for i in 1..@COUNT do i end\nend",
    "export fun data() do\n  data = Map.new()\n  @SETUP\n  [data, set_up]\nend",
    "export fun open?(amount) do\n  amuont > @LIMIT + amount\nend",
  );

  test("a placeholder is any value, wherever one must be written out, and real warnings show", () => {
    expect(checkSource(TEMPLATE)).toMatchObject({
      valid: true,
      placeholders: "CRON TYPE HOUR CODE TEXT START KEY END COUNT SETUP LIMIT".split(" "),
      diagnostics: [{ code: "unassigned-variable", location: { line: 20 } }],
    });
  });

  test("a value that does not fit is an error at its placeholder", () => {
    const { diagnostics } = checkSource(TEMPLATE, { define: ValueMap.of({ START: 61n }) });
    expect(diagnostics[0]).toMatchObject({
      message: "A datetime must be a whole minute",
      location: { line: 8, column: 37, length: 6 },
    });
  });

  test("the interface lists them, and claims nothing of what they may assign", () => {
    const { placeholders, functions } = describeContract({ code: TEMPLATE, contract: null });
    expect(placeholders).toHaveLength(11);
    expect(functions).toMatchObject([{ returns: { list: "any" } }, { arguments: [{ type: "number" }] }]);
  });
});

describe("recognising", () => {
  const pattern = new Pattern(inFunction('x = f(@A, [@B])\n"to @C"'));
  test.each([
    ['x = f(-1, [])\n"to you"', true],
    ['  x = f( [a: g(1, 2)],\n [1, 2]) # note\n\n"to #{x}"', true],
    ['y = f(1, [2])\n"to you"', false],
    ['x = f(1), [2])\n"to you"', false],
    ['x = f(1, [2])\n"to you"\n1', false],
  ])("%j: %s", (body, fits) => expect(pattern.match(wordsOf(inFunction(body))) !== undefined).toBe(fits));
});

test("a statement that was added after a value is no part of it", () => {
  expect(new Pattern(inFunction("x = @A\nx")).match(wordsOf(inFunction("x = 1\nlog(x)\nx")))).toBeUndefined();
});

describe("coverage", () => {
  const GATE = source(
    action("go(x)", "@SETUP", "if x > @LIMIT do", '  State.set("big", x)', "else", '  State.set("small", x)', "end"),
  );
  const byHand = (limit, setUp = "1") => GATE.replace("@LIMIT", limit).replace("@SETUP", setUp);
  const ALL_LINES = [2, 3, 4, 5, 6, 8];

  async function reportAfter(prepare, conclude = () => {}) {
    const { engine, deploy, call, alice } = testEngine({ coverage: true });
    for (const code of prepare(engine.coverage)) await call(alice, await deploy(code), "go", [5n]);
    conclude(engine.coverage);
    return engine.coverage.report().map(({ file, contracts, counts }) => ({
      file,
      contracts: contracts.length,
      ran: counts.lines.filter(({ hits }) => hits > 0).map(({ line }) => line),
    }));
  }

  test("joins what define and another client filled in", async () => {
    const report = await reportAfter(({ sources }) => [
      sources.fill(GATE, ValueMap.of({ LIMIT: 1n, SETUP: "a = 1\nb = 2" }), "gate.exs"),
      `# header\n${byHand("9", "if true do\n1\nend")}`,
    ]);
    expect(report).toEqual([{ file: "gate.exs", contracts: 2, ran: ALL_LINES }]);
  });

  test("joins under a template that is named afterwards", async () => {
    const report = await reportAfter(
      () => [byHand("1"), byHand("9", "a = 1\nb = 2")],
      (coverage) => coverage.nameSource(GATE, "gate.exs"),
    );
    expect(report).toEqual([{ file: "gate.exs", contracts: 2, ran: ALL_LINES }]);
  });

  test("joins sources that differ only in constants, unless their files differ", async () => {
    const codes = [byHand("1"), byHand("9")];
    expect(await reportAfter(() => codes)).toEqual([{ file: undefined, contracts: 2, ran: ALL_LINES }]);
    const nameEach = (coverage) => codes.map((code, position) => coverage.nameSource(code, `${position}.exs`));
    expect(await reportAfter(() => codes, nameEach)).toMatchObject([{ file: "0.exs" }, { file: "1.exs" }]);
  });

  test("leaves apart a script that fits a template and has a file of its own", async () => {
    const report = await reportAfter(({ sources }) => [
      sources.fill(GATE, ValueMap.of({ LIMIT: 1n, SETUP: "1" }), "gate.exs"),
      sources.fill(byHand("9"), undefined, "fixed.exs"),
      sources.fill(byHand("8"), undefined, "gate.exs"),
    ]);
    expect(report).toMatchObject([
      { file: "gate.exs", contracts: 2 },
      { file: "fixed.exs", contracts: 1 },
    ]);
  });

  test("joins what a factory contract wrote", async () => {
    const factory = source('export fun code(limit) do\n  """\n  @GATE\n  """\nend');
    const { code } = fill(factory, { GATE: byHand("#{limit}") });
    const written = (limit) => compileContract(code).callFunction("code", [limit], settingFor(code).execution);
    const report = await reportAfter((coverage) => {
      coverage.nameSource(GATE, "gate.exs");
      return [written(1n), written(9n)];
    });
    expect(report).toEqual([{ file: "gate.exs", contracts: 2, ran: ALL_LINES }]);
  });
});
