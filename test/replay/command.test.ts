import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, runCommand } from "../support/command.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { SHOP_FILE } from "./setting.js";

const LIBRARY = pathToFileURL(resolve("dist/testing/index.js"));
const VITEST = resolve("node_modules/vitest/vitest.mjs");
const commandIn = (text) => /npx devnode (debug \d+ --\w+ \S+)/.exec(text)[1].split(" ");

test("debug prints each line with the values that changed", async () => {
  const node = await localNode();
  const { url } = await node.listen();
  const shop = await node.accounts[0].deploy(pathToFileURL(SHOP_FILE));
  const { address } = await node.accounts[0].call(shop, "buy", [1]);
  const { stdout } = await runCommand(["debug", address, "--url", url]);
  expect(stdout.replace(/^Run \d+/, "Run N")).toBe(`Run N, 11 steps: shop.exs runs buy/1: succeeded

condition buy/1 (shop.exs)
     |   count = 1
   4 | count > 0
actions buy/1 (shop.exs)
     |   count = 1
   8 | total = 0
     |   → total = 0
   9 | for item in 1..count do
     |   item = 1
  10 | price = price_of(item)
     |   → price = 10
  fun price_of/1 (shop.exs)
       |   item = 1
    19 | base = 10
       |   → base = 10
    20 | if item > 3 do
    23 | base * item
actions buy/1 (shop.exs)
  11 | total = total + price
     |   → total = 10
  13 | State.set("sold", State.get("sold", 0) + count)
     |   → state "sold": (unset) -> 1
  14 | log(total)
     |   → log: 10
  15 | State.set("last", [total: total, items: [1, 2.0]])
     |   → state "last": (unset) -> [items: [1, 2.0], total: 10]
`);
  for (const args of [[], ["shop.exs"]])
    expect((await runCommand(["debug", ...args, "--url", url])).stdout).toBe(stdout);
  const json = JSON.parse((await runCommand(["debug", "--json", "--from", "3", "--limit", "2", "--url", url])).stdout);
  expect(json).toMatchObject({ next: 5, steps: [{ line: 10, variables: { item: 1 } }, { line: 19 }] });
  expect((await runCommand(["debug", "--limit", "few", "--url", url])).stderr).toMatch(
    /--limit must be a whole number/,
  );
});

test("a long run shows both its ends, and a value cannot steer the terminal", async () => {
  const node = await localNode();
  const { url } = await node.listen();
  const code = source(
    action("go(text)", "for n in 1..1000 do", "m = n", "end", "log(text)", 'throw code: 1, message: "late"'),
  );
  await errorOf(node.accounts[0].call(await node.accounts[0].deploy(code), "go", ["\u001b[2J"]));
  const { stdout } = await runCommand(["debug", "--url", url]);
  expect(stdout).toMatch(/m = 99\n… 803 steps left out: add --from 100 or --limit all\n.*m = 1000\n.*FAILED: .*late/s);
  expect(stdout).not.toContain("\u001b");
});

/** A user's project, with a test that has a shop. */
function project(runner, body) {
  const cwd = scratchFolder();
  copyFileSync(SHOP_FILE, join(cwd, "shop.exs"));
  const text = `import assert from "node:assert";
import { assertThrowsCode, connect, createDevNode } from "${LIBRARY}";
${runner}
await test("buys", async () => {
  const node = await createDevNode();
  const shop = await node.accounts[0].deploy("shop.exs");
  const start = await node.snapshot();
  const buy = (count) => node.accounts[1].call(shop, "buy", [count]);
  try {
    ${body}
  } finally {
    await node.revert(start);
    await node.close();
  }
});`;
  writeFileSync(join(cwd, "shop.test.mjs"), text);
  return cwd;
}

const RUNNERS = [
  ["a script", "const test = (_, run) => run();", ["shop.test.mjs"]],
  ["node:test", 'import { test } from "node:test";', ["--test"]],
  ["vitest", "", [VITEST, "run", "--globals", "--maxWorkers=1"]],
];

function runIn(cwd, args, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: { NO_COLOR: "1", ...env },
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

test.each(RUNNERS)("under %s, a failure says how to open its run, though the node is gone", async (_, runner, args) => {
  const expected = "await assertThrowsCode(buy(4), 7); await assert.rejects(buy(0), /count > 0/);";
  const byVitest = runner ? "" : 'await expect(buy(6)).rejects.toThrow("sold out");';
  const cwd = project(runner, `${expected} ${byVitest} await buy(1); await buy(5);`);
  const { status, output } = runIn(cwd, args);
  const { stdout } = await runCommand(commandIn(output), { cwd });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\(shop\.exs\)\n +\| +count = 5\n.*FAILED: .*sold out/s)]);
  expect(readdirSync(join(cwd, "data/devnode/runs"))).toHaveLength(1);
});

test("an assertion that finds another failure saves it too, and the dashboard can serve it", async () => {
  const [, runner, args] = RUNNERS[0];
  const cwd = project(runner, "await assertThrowsCode(buy(4), 8);");
  const child = spawn(process.execPath, [COMMAND, ...commandIn(runIn(cwd, args).output), "--dashboard"], { cwd });
  onTestFinished(() => child.kill());
  const page = new URL(String((await once(child.stdout, "data"))[0]));
  const reply = await fetch(new URL(page.pathname.replace("ui/debug", "replay"), page));
  expect((await reply.json()).failure.thrown.code).toBe(7);
  child.kill();
  expect((await once(child, "close"))[0]).toBe(0);
});

test("the error of a running node leads to that node, from a test and from a command", async () => {
  const { url } = await (await localNode()).listen();
  const [, runner] = RUNNERS[0];
  const cwd = project(
    runner,
    `const [far] = (await connect("${url}")).accounts; await far.call(await far.deploy("shop.exs"), "buy", [6]);`,
  );
  const stderr = await new Promise((resolve) =>
    execFile(process.execPath, ["shop.test.mjs"], { cwd }, (_error, _out, text) => resolve(text)),
  );
  expect((await runCommand(commandIn(stderr), { cwd })).stdout).toContain("count = 6");
  const called = await runCommand(["call", "shop.exs", "buy", "7", "--url", url], { cwd });
  expect((await runCommand(commandIn(called.stdout + called.stderr))).stdout).toContain("count = 7");
});

test("an error that is only caught writes nothing, unless DEVNODE_SAVE_RUNS asks for it", async () => {
  const [, runner, args] = RUNNERS[0];
  const cwd = project(runner, "await buy(4).catch((error) => console.log(error.message));");
  const command = commandIn(runIn(cwd, args).output);
  expect(existsSync(join(cwd, "data"))).toBe(false);
  expect((await runCommand(command, { cwd })).stderr).toContain("DEVNODE_SAVE_RUNS=1");
  expect(commandIn(runIn(cwd, args, { DEVNODE_SAVE_RUNS: "1" }).output)).toEqual(command);
  expect((await runCommand(command, { cwd })).stdout).toContain("sold out");
});
