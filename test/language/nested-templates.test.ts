import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { fillTemplate } from "../../src/language/template/fill-template.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { createDevNode } from "../../src/testing/index.js";
import { action, source } from "../support/engine.js";
import { inFunction, settingFor } from "./setting.js";

const folder = mkdtempSync(join(tmpdir(), "nested-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function start() {
  const node = await createDevNode({ strict: true, coverage: true });
  onTestFinished(() => node.close());
  return { node, alice: node.accounts[0] };
}

const inner = (text, define = {}) => ValueMap.of({ $template: text, file: "inner.exs", define: ValueMap.of(define) });
const fill = (template, define) => fillTemplate(template, ValueMap.of(define));
const run = (code) => compileContract(code, { strict: true }).callFunction("main", [], settingFor(code).execution);
const FACTORY = inFunction('n = 7\n    """\n    @CHILD\n    """');

const HALF = file("half.exs", "# Halves\n\nfun half(x) do\n  x / @DIVISOR\nend\n");
const SHARED = file("shared.exs", "@HALF\n\nfun unused() do\n  1\nend\n");
const POOL = file("pool.exs", source("@SHARED", action("go(x)", 'State.set("x", half(x))')));
const sharedWith = (DIVISOR) => ({ SHARED: { $file: SHARED, define: { HALF: { $file: HALF, define: { DIVISOR } } } } });

describe.each([
  ["as code", (alice, divisor) => alice.deploy(POOL, { define: sharedWith(divisor) })],
  [
    "in a factory's heredoc",
    async (alice, divisor) => {
      const CHILD = { $file: pathToFileURL(POOL), define: sharedWith({ $code: "#{n}" }) };
      const factory = await alice.deploy(source('export fun code(n) do\n  """\n  @CHILD\n  """\nend'), {
        define: { CHILD },
      });
      return alice.deploy(await factory.read("code", [divisor]));
    },
  ],
])("a file two deep, %s", (_, deploy) => {
  test("keeps its lines in errors and in the debugger", async () => {
    const { node, alice } = await start();
    const error = await alice.call(await deploy(alice, 0), "go", [4]).catch((error) => error);
    expect(error.location).toMatchObject({ file: HALF, line: 4, sourceLine: "  x / @DIVISOR" });
    expect(error.message).toContain(`${HALF}, line 4:`);
    expect(error.explanation.frames[1].location).not.toHaveProperty("file");
    const { steps } = await node.replay(error.trace.entries.find(({ kind }) => kind === "run").id);
    expect(steps.slice(-2)).toMatchObject([
      { file: POOL, line: 5 },
      { file: HALF, line: 4 },
    ]);
  });

  test("has one row of coverage for all that take it in", async () => {
    const { node, alice } = await start();
    for (const divisor of [2, 4]) await alice.call(await deploy(alice, divisor), "go", [4]);
    const rows = (await node.coverage()).sources.filter((row) => row.file);
    const counts = Object.fromEntries(rows.map((row) => [basename(row.file), row.counts]));
    expect(Object.keys(counts).sort()).toEqual(["half.exs", "pool.exs", "shared.exs"]);
    expect(counts["half.exs"].functions).toEqual([{ name: "fun half/1", line: 3, hits: expect.any(Number) }]);
    expect(counts["half.exs"].lines.map(({ line, hits }) => [line, hits > 1])).toEqual([
      [3, true],
      [4, true],
    ]);
    expect(counts["shared.exs"].lines.map(({ line, hits }) => [line, hits])).toEqual([
      [3, 0],
      [4, 0],
    ]);
  });
});

test("an error in an inner file is at its own line", async () => {
  const { alice } = await start();
  for (const fault of ["List.apend([], 1)", '"open', "1 +* 2"]) {
    const $file = file("faulty.exs", `fun half(x) do\n  ${fault}\nend`);
    const error = await alice.deploy(POOL, { define: { SHARED: { $file } } }).catch((error) => error);
    expect(error.location).toMatchObject({ file: $file, line: 2 });
    expect(error.message).toContain(`in ${$file}, line 2`);
  }
});

test("an inner expression may end in a comment or a line", () => {
  for (const text of ["2 # two", "2\n\n"])
    expect(run(fill(inFunction("[@X, 1]"), { X: inner(text) }).code)).toEqual([2n, 1n]);
});

describe("text stays text", () => {
  const text = fc.array(fc.constantFrom(..."\"'\\#{}@A \n\r", '"""', "#{n}")).map((each) => each.join(""));

  test.each(['"#@X"', '"#@X{1}"', '"##@X}"', '"""\n#@X{1}\n"""'])("in %j", (body) => {
    const property = fc.property(text, (X) => {
      expect(run(fill(inFunction(body), { X }).code)).toBe(body.replace(/^"""\n|"/g, "").replace("@X", () => X));
    });
    fc.assert(property, { seed: 1, examples: [[""], ["{6 * 7}"]] });
  });

  test.each([FACTORY, inFunction('n = 7\n"@CHILD"')])("through the strings of two factories", (factory) => {
    const child = inFunction('m = 1\n[@X, "<@X>", "#{m}\\n", """\n    a\n      b\n    """]');
    const property = fc.property(text, (X) => {
      const { code } = fill(factory, { CHILD: inner(factory, { CHILD: inner(child, { X }) }) });
      expect(run(run(run(code)))).toEqual([X, `<${X}>`, "1\n", "a\n  b\n"]);
    });
    fc.assert(property, { seed: 1 });
  });

  test("and $code is live in the nearest string", () => {
    const CHILD = inner(inFunction("@N"), { N: ValueMap.of({ $code: "#{n}" }) });
    const { code } = fill(FACTORY, { CHILD: inner(FACTORY.replace("7", "8"), { CHILD }) });
    expect(run(run(run(code)))).toBe(8n);
  });
});

describe("what is left unfilled inside is refused", () => {
  test.each([
    [inner(inFunction("@LIMIT")), "inner.exs needs a value for @LIMIT"],
    [inner(inFunction('"@LIMIT"')), "inner.exs needs a value for @LIMIT"],
    [inner("@MORE", { MORE: inner("@LIMIT") }), "inner.exs needs a value for @LIMIT"],
    [inner("@LIMIT", { limit: 1n }), 'inner.exs has no placeholder @limit. Did you mean "LIMIT"?'],
    [inFunction("@LIMIT"), "The code given for @CHILD needs a value for @LIMIT"],
    [ValueMap.of({ $code: "@LIMIT" }), "The code given for @CHILD needs a value for @LIMIT"],
    [ValueMap.of({ $file: "pool.exs" }), "The node opens no file"],
  ])("%#", (CHILD, message) => expect(() => fill(FACTORY, { CHILD })).toThrow(message));

  test("but prose may name people", () => {
    expect(run(fill(FACTORY, { CHILD: "Thanks, @ALICE" }).code)).toBe("Thanks, @ALICE\n");
  });
});

describe("what is too large is refused before it is built", () => {
  const nest = (text, leaf, depth) => (depth === 0 ? leaf : inner(text, { X: nest(text, leaf, depth - 1) }));
  const NOTHING = ValueMap.of({ $code: "" });

  test.each([
    ["placeholders in a string", inFunction(`"${"@X ".repeat(900_000)}"`), "", "over 100000 placeholders"],
    ["a long value", inFunction("@X"), "\0".repeat(4_000_000), "The value of @X is over"],
    ["a value that is used often", inFunction("@X\n".repeat(1000)), ["a".repeat(1_000_000)], "The code is over"],
    ["code that doubles", inFunction("@X"), nest("@X + @X", 1n, 60), "too many times"],
    ["nothing that doubles", inFunction("@X"), nest("@X;@X", NOTHING, 60), "too many times"],
  ])("%s", (_, template, X, message) => expect(() => fill(template, { X })).toThrow(message));

  test("a value that holds one part many times over, or itself", async () => {
    const { alice } = await start();
    const X = Array.from({ length: 60 }).reduce((part) => [part, part], "a".repeat(100));
    await expect(alice.deploy(inFunction("@X"), { define: { X } })).rejects.toThrow("define are over");
    const define = {};
    define.SHARED = { $file: POOL, define };
    await expect(alice.deploy(POOL, { define })).rejects.toThrow("define holds itself");
  });
});
