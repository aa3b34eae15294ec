import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { PLAN_VARIABLE } from "../../src/engine/contracts/mutation/plan.js";
import { formatReport } from "../../src/mutate/format-report.js";
import { findMutants } from "../../src/mutate/mutants.js";
import { tryMutants } from "../../src/mutate/trials.js";
import { createDevNode } from "../../src/testing/index.js";
import { action, source } from "../support/engine.js";

const folder = mkdtempSync(join(tmpdir(), "mutate-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Mutates with `check` in the place of a test command. `tested` has the id of each mutant that it was run for. */
async function mutate(paths, check, { node: nodeOptions, ...options } = {}) {
  const tested = [];
  async function tests(plan, signal) {
    const { applied } = JSON.parse(readFileSync(plan, "utf8"));
    if (applied) tested.push(applied);
    vi.stubEnv(PLAN_VARIABLE, plan);
    const starting = createDevNode({ maxSteps: 100_000, ...nodeOptions });
    const node = await starting.finally(() => vi.unstubAllEnvs());
    try {
      await check(node.accounts[0], node, signal);
      return { passed: true };
    } catch (error) {
      return { passed: false, output: () => error.message };
    } finally {
      await node.close();
    }
  }
  const scripts = paths.map((path) => ({ file: path.slice(folder.length + 1), source: readFileSync(path, "utf8") }));
  const files = await tryMutants(findMutants(scripts), {
    tests,
    workers: 1,
    signal: new AbortController().signal,
    ...options,
  });
  const statuses = files.flatMap(({ mutants }) => mutants.map(({ kind, status }) => `${kind} ${status}`));
  return { files, statuses, tested };
}

const GUARDED = file(
  "guarded.exs",
  source(
    action(
      "go(x)",
      'if x > 10 do\n  throw code: 1, message: "large"\nend\nState.set("x", x)\nState.set("twice", x * 2)',
    ),
  ),
);
async function goesOnce(alice) {
  const contract = await alice.deploy(GUARDED);
  await alice.call(contract, "go", [3]);
  assert.equal((await contract.state()).x, 3);
}

test("runs the tests only for a change that alters one of their runs, and once for two that act alike", async () => {
  const { statuses, tested } = await mutate([GUARDED], goesOnce);
  expect(statuses).toEqual([
    "condition Killed",
    "edge Survived",
    "direction Killed",
    "dropped NoCoverage",
    "dropped Killed",
    "dropped Survived",
    "arithmetic Survived",
  ]);
  expect(tested).toEqual([1, 5, 6, 7]);
});

test("two changes that act alike in one run, and not in a later one, are tested apart", async () => {
  const { statuses, tested } = await mutate([GUARDED], async (alice) => {
    const contract = await alice.deploy(GUARDED);
    await alice.call(contract, "go", [3]).catch(() => {});
    await assert.rejects(alice.call(contract, "go", [11]));
  });
  expect(statuses.slice(0, 3)).toEqual(["condition Survived", "edge Survived", "direction Killed"]);
  expect(tested.slice(0, 2)).toEqual([1, 3]);
});

test("prints each miss as a diff at its line, and the score", async () => {
  const { files } = await mutate([GUARDED], goesOnce);
  const line = (text) => readFileSync(GUARDED, "utf8").split(text)[0].split("\n").length;
  const report = formatReport(files);
  expect(report).toContain(`guarded.exs:${line("x > 10")}  edge\n  - if x > 10 do\n  + if x >= 10 do\n\n`);
  expect(report).toContain(
    `runs this code.\n\nguarded.exs:${line("throw")}  dropped\n  - throw code: 1, message: "large"\n\n`,
  );
  expect(report).toMatch(/guarded\.exs +3 +3 +1 +0 +42\.8%/);
});

test("refuses tests that fail as they are, and shows why", async () => {
  await expect(mutate([GUARDED], () => assert.fail("out of order"))).rejects.toThrow(/no change made.*out of order/s);
});

test("a test that checks lines, the stored code or coverage notices nothing by that", async () => {
  const text = source("export fun g(a) do\n  a &&\n    1\nend\nexport fun f(b) do\n  b / 0\nend");
  const path = file("lines.exs", text);
  const check = async (alice, node) => {
    const contract = await alice.deploy(path);
    await contract.read("g", [2]);
    await assert.rejects(contract.read("f", [2]), ({ location }) => location.sourceLine === "  b / 0");
    assert.equal((await contract.details()).source, text);
    assert.ok((await node.coverage()).sources[0].counts.lines.every(({ hits }) => hits === 1));
  };
  const { statuses, tested } = await mutate([path], check, { node: { coverage: true } });
  expect(statuses).toEqual(["half Survived", "half Survived", "arithmetic Killed"]);
  expect(tested).toContain(2);
});

describe("a template is changed in all its deployments", () => {
  const SCALE = file("scale.exs", "export fun scale(x) do\n  x * @FACTOR\nend\n");
  const POOL = file("pool.exs", source("@SCALE", "export fun next(x) do\n  x + @STEP\nend"));
  const FACTORY = file("factory.exs", source('export fun code(n) do\n  """\n  @CHILD\n  """\nend'));
  const defineWith = (value) => ({ STEP: value, SCALE: { $file: SCALE, define: { FACTOR: value } } });
  const filledBy = (n) => readFileSync(POOL, "utf8").replace("@SCALE", "").replace("@STEP", n).replaceAll("\n", "\r\n");

  test.each([
    ["with a file inside", (alice, n) => alice.deploy(POOL, { define: defineWith(n) })],
    [
      "made by a factory",
      async (alice, n) => {
        const CHILD = { $file: POOL, define: defineWith({ $code: "#{n}" }) };
        const factory = await alice.deploy(FACTORY, { define: { CHILD } });
        return alice.deploy(await factory.read("code", [n]));
      },
    ],
  ])("%s", async (_, deploy) => {
    const { statuses, tested } = await mutate([POOL, SCALE], async (alice) => {
      // Only the second deployment shows a change of `scale`, and only the first one of `next`.
      const [first, second] = [await deploy(alice, 1), await deploy(alice, 100)];
      assert.deepEqual([await first.read("scale", [5]), await second.read("scale", [5])], [5, 500]);
      assert.equal(await first.read("next", [5]), 6);
    });
    expect([statuses, tested]).toEqual([
      ["arithmetic Killed", "arithmetic Killed"],
      [1, 2],
    ]);
  });

  test("filled in by the test itself", async () => {
    const check = async (alice) => assert.equal(await (await alice.deploy(filledBy(20))).read("next", [5]), 25);
    expect((await mutate([POOL], check)).statuses).toEqual(["arithmetic Killed"]);
  });

  test("twice in one", async () => {
    const part = file("part.exs", "10 + @N");
    const define = { A: { $file: part, define: { N: 0 } }, B: { $file: part, define: { N: 2 } } };
    for (const both of ["[@A, @B]", "[@B, @A]"]) {
      const deploy = (alice) => alice.deploy(source(`export fun f() do ${both} end`), { define });
      const check = async (alice) => assert.deepEqual((await (await deploy(alice)).read("f")).sort(), [10, 12]);
      expect((await mutate([part], check)).statuses).toEqual(["arithmetic Killed"]);
    }
  });

  test("but not so that one is refused", async () => {
    const part = file("statement.exs", 'State.set("x", 1 + 1)');
    const define = { PART: { $file: part } };
    const check = async (alice) =>
      alice.call(await alice.deploy(source(action("go()", "x = 1; @PART; x")), { define }), "go");
    expect((await mutate([part], check)).statuses).toEqual(["arithmetic Survived"]);
  });
});

test("a loosened inherit condition survives until a test tries to break it", async () => {
  const path = file("kept.exs", source("condition inherit: [type: true, content: true, code: true]"));
  const check = (triesToPay) => async (alice, node) => {
    const owner = node.account((await alice.deploy(path, { uco: 10 })).seed);
    const code = readFileSync(path, "utf8");
    await owner.send({ type: "contract", code });
    if (triesToPay) await assert.rejects(owner.send({ type: "contract", code, transfers: [{ to: alice, amount: 1 }] }));
  };
  expect((await mutate([path], check(false))).statuses).toEqual(["inherit Survived", "inherit Survived"]);
  expect((await mutate([path], check(true))).statuses).toEqual(["inherit Killed", "inherit Survived"]);
});

test("comparing uses up no mock", async () => {
  const path = file(
    "asks.exs",
    source(action("go()", 'reply = Http.request("https://a.test/")', 'State.set("x", reply.status + 1)')),
  );
  const { statuses } = await mutate(
    [path],
    async (alice, node) => {
      await node.mockHttp({ url: "https://a.test/", status: 201, times: 1 });
      const contract = await alice.deploy(path);
      await alice.call(contract, "go");
      assert.deepEqual(await contract.state(), { x: 202 });
    },
    { node: { httpNetwork: false } },
  );
  expect(statuses).toEqual(["dropped Killed", "arithmetic Killed"]);
});

describe("a change that does not end is noticed", () => {
  test("by the step budget", async () => {
    const path = file(
      "loop.exs",
      source("export fun f() do\n  for i in 1..(1_000_000 / 1_000_000) do\n    i\n  end\nend"),
    );
    const { statuses } = await mutate([path], async (alice) => (await alice.deploy(path)).read("f"));
    expect(statuses).toEqual(["arithmetic Killed"]);
  });

  test("by the time limit", async () => {
    const path = file("waits.exs", source("export fun f() do\n  1 + 1\nend"));
    const check = async (alice, _, signal) => {
      if ((await (await alice.deploy(path)).read("f")) === 2) return;
      if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
      assert.fail("ended");
    };
    expect((await mutate([path], check, { timeLimit: 1 })).statuses).toEqual(["arithmetic Timeout"]);
  });
});

test("tests that cannot run beside themselves run one at a time", async () => {
  const warnings = [];
  const plans = [];
  let running = 0;
  async function tests(plan) {
    plans.push(plan);
    const isAlone = ++running === 1;
    await null;
    running--;
    return { passed: isAlone };
  }
  const files = findMutants([{ file: "a.exs", source: source("export fun f() do 1 + 1 end") }]);
  const signal = new AbortController().signal;
  await tryMutants(files, { tests, workers: 2, signal, onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining("one at a time"), expect.stringContaining("ran none of these")]);
  expect(plans.filter(existsSync)).toEqual([]);
});
