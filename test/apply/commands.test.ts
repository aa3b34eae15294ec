import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/testing/index.js";
import { runCommand, startCommand } from "../support/command.js";
import { action, source } from "../support/engine.js";
import { localNode } from "../testing/nodes.js";
import { counter, project, UPDATE_CODE } from "./project.js";

test("apply reports what it did to a running node, and what stopped it", async () => {
  const node = await localNode({ coverage: true });
  const { url } = await node.listen();
  const { cwd, write } = project();
  const run = (...args) => runCommand([...args, "--url", url], { cwd });
  const before = await node.accounts[0].balance();
  const first = JSON.parse((await run("apply", "--json")).stdout);
  expect(first).toMatchObject({
    contracts: { Registry: { change: "deployed" }, Counter: { change: "deployed" } },
    warnings: [],
  });
  expect(first.transactions.map(({ type }) => type).join(" ")).toBe(
    "transfer contract transfer contract transfer transfer token",
  );
  expect(await node.accounts[0].balance()).toBe(before - first.fees - 10);
  expect((await run("apply")).stdout).toMatch(/^Registry +\w{68} +unchanged\nCounter .*\n\nNothing to send\n$/);
  expect((await run("read", "Counter", "count")).stdout).toBe("5\n");
  expect((await run("coverage")).stdout).toMatch(/counter\.exs.*update\.exs +0%/s);

  write("contracts/update.exs", UPDATE_CODE.replace("set_code", "set_cod"));
  const failed = await run("apply", "--json");
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringMatching(/update\.exs, line 6/) });
  expect(JSON.parse(failed.stdout)).toMatchObject({ transactions: [], error: { code: "invalid_transaction" } });
  expect((await run("apply", "--send")).stderr).toBe("error: --send goes with --network\n");
});

test("a watch puts each save in place, with its address and state, and outlives a faulty one", async () => {
  const { cwd, write } = project();
  const started = await startCommand(["--memory", "--quiet", "--apply", "deploy.mjs", "--watch"], { cwd });
  onTestFinished(() => started.stop());
  const node = await connect(started.url);
  const contract = node.contract(/^Counter +(\w+) +deployed/m.exec(started.output())[1]);
  const soon = (look) => expect.poll(look, { timeout: 30_000 });
  write("contracts/counter.exs", counter("List.apend([], 1)"));
  await soon(started.output).toContain("List.apend does not exist");
  write("contracts/counter.exs", counter(2));
  await soon(() => contract.read("version")).toBe(2);
  write("contracts/update.exs", "export fun owner() do\n  @OWNER\nend");
  await soon(() => contract.read("owner").catch(() => {})).toBe(node.accounts[0].address);
  expect(await contract.read("count")).toBe(5);
});

test("a set-up that fails at the start stops the node", async () => {
  const { cwd } = project({ "contracts/registry.exs": "@version 1\nnonsense" });
  const start = (...args) => runCommand(["start", "--memory", "--port", "0", ...args], { cwd });
  expect(await start("--apply", "deploy.mjs")).toMatchObject({
    status: 1,
    stdout: expect.not.stringContaining("Listening"),
  });
  expect((await start("--watch")).stderr).toContain("--watch goes with --apply");
});

test("check knows a set-up's files, and runs it only when it is named", async () => {
  const { cwd, write } = project({
    "deploy.mjs": `console.log("ran");
export default async function ({ contract }) {
  await contract("Host", "host.exs", { define: { SHARED: { $file: "shared.exs" } } });
  await contract("Factory", "factory.exs", { define: { CHILD: { $file: "child.exs" } } });
}`,
    "host.exs": source("@SHARED", action("go()", 'State.set("x", shared())')),
    "shared.exs": "fun shared() do\n  unassigned\nend",
    "factory.exs": source('export fun code() do\n  """\n  @CHILD\n  """\nend'),
    "child.exs": source("export fun f() do\n  List.apend([], 1)\nend"),
  });
  const check = (...args) => runCommand(["check", ...args], { cwd });
  const named = await check("deploy.mjs");
  expect(named.status).toBe(1);
  expect(named.stdout).toMatch(/shared\.exs:2:3: warning.*child\.exs:3:3: error.*3 contracts: 1 error, 1 warning/s);
  expect(JSON.parse((await check("deploy.mjs", "--json")).stdout)).toMatchObject({ errors: 1 });
  write("shared.exs", "if true do\n  1\nend");
  const files = await check("host.exs", "shared.exs");
  expect(files).toMatchObject({
    status: 0,
    stdout: expect.not.stringContaining("ran"),
    stderr: expect.stringContaining("Skipped shared.exs"),
  });
  write("deploy.mjs", 'export default () => { throw new Error("no luck"); }');
  expect(await check("deploy.mjs")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("deploy.mjs: error: no luck"),
  });
});

test("check takes a shared file as a part, and names it where a function is declared twice", async () => {
  const { cwd, write } = project({ "contracts/loose.exs": "fun paid() do\n  elsewhere(amount)\nend\n@MORE" });
  const check = (path) => runCommand(["check", path, "--strict", "--max-warnings", "0"], { cwd });
  expect(await check("contracts")).toMatchObject({ status: 0, stdout: expect.stringContaining("loose.exs is a part") });
  write("contracts/update.exs", `${UPDATE_CODE}\nexport fun count() do\n  1\nend`);
  expect((await check("deploy.mjs")).stdout).toContain("the one on line 8 of contracts/update.exs is ignored");
  write("contracts/loose.exs", "fun paid() do\n  Map.gett(1)\nend");
  write("contracts/update.exs", UPDATE_CODE.replace("set_code", "set_cod"));
  expect(await check("contracts")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/loose\.exs:2:3: error.*update\.exs:6:3: error/s),
  });
});

test("the log of a node has the set-up's names, and cuts the code that an upgrade passes", async () => {
  const { cwd, write } = project();
  const started = await startCommand(["--memory", "--apply", "deploy.mjs"], { cwd });
  onTestFinished(() => started.stop());
  expect(started.output()).toContain("Counter runs add/1: succeeded");
  write("contracts/counter.exs", counter(2));
  const { stdout } = await runCommand(["apply", "--url", started.url], { cwd });
  expect(stdout).toMatch(/calls Counter update_code\("@version 1.{40,80}…"\)/);
});
