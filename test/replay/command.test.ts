import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, runCommand } from "../support/command.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { SHOP, SHOP_FILE } from "./setting.js";

const LIBRARY = pathToFileURL(resolve("dist/testing/index.js"));
const VITEST = resolve("node_modules/vitest/vitest.mjs");
const commandIn = (text) => /npx devnode (debug \d+ --\w+ \S+)/.exec(text)[1].split(" ");

test("debug prints each line with the values that changed", async () => {
  const node = await localNode();
  const { url } = await node.listen();
  const shop = await node.accounts[0].deploy(pathToFileURL(SHOP_FILE));
  const { address } = await node.accounts[0].call(shop, "buy", [1]);
  const { stdout } = await runCommand(["debug", address, "--url", url]);
  expect(
    stdout.replace(/^Run \d+/, "Run N").replace(/\w{68}/, "ADDRESS"),
  ).toBe(`Run N, 11 steps: shop.exs runs buy/1: succeeded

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

generated contract ADDRESS from shop.exs: last: (unset) → [items: [1, 2.0], total: 10], sold: (unset) → 1
`);
  for (const args of [[], ["shop.exs"]])
    expect((await runCommand(["debug", ...args, "--url", url])).stdout).toBe(stdout);
  const page = JSON.parse((await runCommand(["debug", "--json", "--from", "3", "--limit", "2", "--url", url])).stdout);
  expect(page).toMatchObject({ next: 5, steps: [{ line: 10, variables: { item: 1 } }, { line: 19 }] });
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

test("--json prints all of a long run in little memory", async () => {
  const node = await localNode();
  const code = source(action("go(text)", "for n in 1..6000 do", "m = n", "end"));
  await node.accounts[0].call(await node.accounts[0].deploy(code), "go", ["a".repeat(10_000)]);
  const { url } = await node.listen();
  const args = ["--max-old-space-size=80", COMMAND, "debug", "--json", "--limit", "all", "--url", url];
  const child = spawn(process.execPath, args);
  const [output, [status]] = await Promise.all([json(child.stdout), once(child, "close")]);
  expect([status, output.steps.length, output.steps.at(-1).variables.n]).toEqual([0, 6001, 6000]);
});

test("costs --file gives the figures that the node had", async () => {
  const node = await localNode();
  const shop = await node.accounts[0].deploy(SHOP);
  for (const count of [1, 3, 5]) await node.accounts[0].call(shop, "buy", [count]).catch(() => {});
  const file = join(scratchFolder(), "shop.devnode");
  await node.dump(file);
  const { stdout, stderr } = await runCommand(["costs", shop.address, "--file", file, "--json"]);
  expect([JSON.parse(stdout), stderr]).toEqual([await node.costs(), ""]);
  expect(JSON.parse(stdout)).toContainEqual(expect.objectContaining({ kind: "action", runs: 3, failed: 1 }));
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

test("a saved run opens without its number, under the name of its own file though a twin was deployed later", async () => {
  const [, runner, args] = RUNNERS[0];
  const cwd = project(
    runner,
    'await node.accounts[0].deploy("twin.exs"); const error = await buy(5).catch((e) => e); await buy(1); throw error;',
  );
  copyFileSync(SHOP_FILE, join(cwd, "twin.exs"));
  const [, , ...file] = commandIn(runIn(cwd, args).output);
  expect((await runCommand(["debug", ...file], { cwd })).stdout).toMatch(/\(shop\.exs\)\n +\| +count = 5\n/);
  expect((await runCommand(["debug", "shop", ...file], { cwd })).stdout).toMatch(/count = 1\n/);
});

test("a saved run keeps the lines of a file that was filled into its contract", async () => {
  const [, runner, args] = RUNNERS[0];
  const cwd = project(
    runner,
    `const host = await node.accounts[0].deploy("host.exs", { define: { SHARED: { $file: "shared.exs" } } });
    await host.read("share", [10]);`,
  );
  writeFileSync(join(cwd, "host.exs"), source("@SHARED"));
  writeFileSync(join(cwd, "shared.exs"), "# Shares\n\n\nexport fun share(sum) do\n  sum / 0\nend\n");
  const { stdout } = await runCommand(commandIn(runIn(cwd, args).output), { cwd });
  expect(stdout).toMatch(/\(shared\.exs\)\n.*\n +5 \| sum \/ 0\n/);
});

test("a failed read is saved, and replayed against the state that it saw", async () => {
  const [, runner, args] = RUNNERS[0];
  const cwd = project(
    runner,
    `const share = await node.accounts[0].deploy("share.exs");
    await node.setState(share, { parts: 0 });
    const error = await share.read("share", [10]).catch((e) => e);
    await node.setState(share, { parts: 2 });
    throw error;`,
  );
  writeFileSync(
    join(cwd, "share.exs"),
    source('export fun share(sum) do\n  parts = State.get("parts")\n  sum / parts\nend'),
  );
  const { stdout } = await runCommand(commandIn(runIn(cwd, args).output), { cwd });
  expect(stdout).toMatch(/fun share\/1 \(share\.exs\).*sum = 10.*→ parts = 0.*FAILED: /s);
});

test("every failure of one test run keeps its file, and those of an earlier hour go", async () => {
  const [, runner, args] = RUNNERS[0];
  const failing = (first) =>
    `for (let n = ${first}; n < ${first + 25}; n++) await buy(n).catch((e) => console.log(e.stack));`;
  const cwd = project(runner, failing(4));
  const runs = join(cwd, "data/devnode/runs");
  expect((await runCommand(commandIn(runIn(cwd, args).output), { cwd })).stdout).toContain("count = 4\n");
  const earlier = readdirSync(runs);
  expect(earlier).toHaveLength(25);
  for (const name of earlier) utimesSync(join(runs, name), 1, 1);
  runIn(cwd, [join(project(runner, failing(30)), args[0])]);
  expect(readdirSync(runs).map((name) => earlier.includes(name))).toEqual(Array(25).fill(false));
});
