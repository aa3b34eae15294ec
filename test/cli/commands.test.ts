import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, runCommand, startCommand } from "../support/command.js";
import { action, DAY, START, scratchFolder, source } from "../support/engine.js";
import { localNode, POLL, VAULT } from "../testing/nodes.js";
import * as wasm from "../wasm/modules.js";

const ADDRESS = /0000[0-9A-F]{64}/;

/** A node in this process, and a folder with contracts from which commands reach it. */
async function setting(options = {}) {
  const node = await localNode({ time: START, ...options });
  const { url } = await node.listen();
  const cwd = scratchFolder();
  copyFileSync(POLL, join(cwd, "poll.exs"));
  copyFileSync(VAULT, join(cwd, "vault.exs"));
  const run = (...args) => runCommand(args, { cwd, env: { DEVNODE_URL: url } });
  async function output(...args) {
    const { status, stdout, stderr } = await run(...args);
    expect(status, stderr).toBe(0);
    return stdout;
  }
  function launch(...args) {
    const child = spawn(process.execPath, [COMMAND, ...args, "--url", url], { cwd });
    const ended = once(child, "close");
    onTestFinished(() => void child.kill());
    let text = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (data) => {
        text += data;
      });
    }
    const prints = (pattern) => expect.poll(() => text, { timeout: 30_000 }).toMatch(pattern);
    return { child, ended, prints };
  }
  return { node, url, cwd, run, output, launch };
}

test("deploys, calls, reads and traces a contract by its file or its address", async () => {
  const { node, output, run } = await setting();
  const [address] = ADDRESS.exec(await output("deploy", "poll.exs", "--uco", "10.5"));
  const called = await output("call", "poll.exs", "vote", "yes", "--from", "1", "--uco", "0.25");
  expect(called).toMatch(/from account 1: 0.25 UCO to poll\.exs.*log \(line 12\): a vote for yes/s);
  const receipt = JSON.parse(await output("call", address, "vote", "--args", '{"choice": "no"}', "--json"));
  expect(receipt).toMatchObject({ status: "accepted", fee: 1, generated: [{ status: "accepted" }] });
  expect(await node.balance(address)).toBe(10.75);
  expect(JSON.parse(await output("read", "poll", "tally"))).toEqual({ yes: 1, no: 1 });
  expect(JSON.parse(await output("read", address))).toEqual({ votes: { yes: 1, no: 1 } });
  expect(await output("read", "./poll.exs", "share", "-1", "4")).toBe("-0.25\n");
  expect(await output("trace", "1")).toBe(called);
  expect(await output("trace")).toContain(receipt.address);
  expect(JSON.parse(await output("trace", receipt.address, "--json"))).toEqual(receipt.trace);
  for (const name of [address, "poll"]) expect(await output("aci", name)).toContain("contract Poll do");
  expect((await run("aci", "pol.exs")).stderr).toMatch(/there is no such file.*Did you mean "poll.exs"/);
});

test("a refusal, and a generated transaction's, is explained and exits with 1", async () => {
  const { node, run, output } = await setting();
  await output("deploy", "poll.exs");
  await output("deploy", "vault.exs", "--uco", "20");
  const cases = [
    [["call", "poll.exs", "vote", "maybe"], /unknown choice.*9 \| +throw code: 1/s],
    [["call", "vault.exs", "drain", node.accounts[1].address], /inherit condition failed on uco_transfers/],
    [["read", "poll.exs", "share", "1", "0"], /25 \| +votes \/ total/],
    [["read", "pol.exs"], /neither an address nor a file.*Did you mean "poll.exs"/],
    [["read", "0000ABCDEF0000ABCDEF0000"], /is not an address/],
    [["call", "poll.exs", "vote", "[yes]"], /Argument 1: Invalid JSON/],
    [["call", "poll.exs", "vote", "yes", "--uco", "1,5"], /"1,5" is not a decimal number/],
    [["advance"], /either a duration/],
    [["coverage"], /Coverage is off/],
  ];
  for (const [args, message] of cases)
    expect(await run(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test("arguments stay exact, and a contract's text cannot steer the terminal", async () => {
  const { cwd, output, node } = await setting();
  const keeper = source(
    action("keep(a, b, c, d)", "log(d)", 'State.set("kept", [a, b, c])'),
    "export fun echo(x) do\n x\nend",
  );
  writeFileSync(join(cwd, "keeper.exs"), keeper);
  const gold = await node.accounts[0].mint({ symbol: "G\u001b[2J", supply: 5 });
  await output("deploy", "keeper.exs", "--token", `${gold}:1.5`);
  const called = await output("call", "keeper", "keep", "2.0", "123456789012345678901", '"7"', "\u001b[31m");
  expect(called).toContain("\\u001b[31m");
  expect((await output("read", "keeper")).replace(/\s/g, "")).toBe('{"kept":[2.0,123456789012345678901,"7"]}');
  expect(await output("read", "keeper", "echo", "a\u001b")).toBe("a\\u001b\n");
  expect(await output("read", "keeper", "echo", "a", "--json")).toBe('"a"\n');
  expect(await output("accounts")).toContain(`token ${gold}  3.5 G\\u001b[2J`);
  expect(JSON.parse(await output("accounts", "--json"))[1]).toMatchObject({
    balance: 1e6,
    seed: node.accounts[1].seed,
  });
});

test("deploys and calls WebAssembly", async () => {
  const { cwd, output } = await setting();
  const { bytecode, manifest } = wasm.build({
    greet: wasm.action(wasm.logs("hello") + wasm.returns({ state: { greeted: true } }), { times: "u32" }),
  });
  writeFileSync(join(cwd, "greeter.wasm"), bytecode);
  writeFileSync(join(cwd, "abi.json"), JSON.stringify(manifest));
  const { address } = JSON.parse(await output("deploy", "greeter.wasm", "--manifest", "abi.json", "--json"));
  expect(await output("call", address, "greet", "2")).toContain("log: hello");
  expect(await output("aci", address)).toContain("action greet(times: integer");
});

test("emits what waits, and reports coverage", async () => {
  const { cwd, output, run } = await setting({ autoEmit: false });
  await output("coverage", "--on");
  expect(await output("deploy", "poll.exs")).toContain("waits in the pool");
  expect(await output("emit")).toContain("Emitted 2 transactions. The height is 1.");
  await output("call", "poll.exs", "vote", "maybe");
  expect(await run("emit")).toMatchObject({ status: 1, stdout: expect.stringContaining("REFUSED") });
  expect(await output("coverage", "poll.exs")).toMatch(/^poll\.exs +\d+%/m);
  expect((await run("coverage", "--clear", "--output", "poll.exs/out")).stderr).toContain("Cannot write");
  await output("coverage", "--format", "lcov", "--output", "out/contracts.lcov", "--clear");
  expect(readFileSync(join(cwd, "out/contracts.lcov"), "utf8")).toMatch(/^SF:poll\.exs$.*^DA:9,1$/ms);
  expect(await output("coverage", "--format", "json")).toBe("[]\n");
});

test("advances time", async () => {
  const { node, output, run } = await setting();
  await output("deploy", "poll.exs", "--uco", "15");
  expect(await output("advance", "2", "weeks")).toBe("Advanced to 2030-01-15T00:00:00Z: 14 triggers fired, 0 failed\n");
  expect(JSON.parse(await output("advance", "--to", "2030-02-01", "--skip-ticks", "--json")).fired).toBe(0);
  const { status, stdout, stderr } = await run("advance", "3d");
  expect([status, await node.now()]).toEqual([1, START + 34 * DAY]);
  expect(stdout + stderr).toMatch(/REFUSED generated.*1 trigger fired, 2 failed\nerror: 2 failures/s);
});

test("a long jump shows progress, and Ctrl-C stops it where it is", async () => {
  const { node, launch } = await setting({ fee: "none" });
  await node.accounts[0].deploy(
    source('actions triggered_by: interval, at: "* * * * *" do\n State.set("t", Time.now())\nend'),
  );
  const { child, ended, prints } = launch("advance", "1000y");
  await prints(/\d+% 20\d\d-.*: \d+ fired, 0 failed/);
  child.kill("SIGINT");
  expect((await ended)[0]).toBe(130);
  const { time, jump } = await node.clock();
  await prints(`Stopped at ${new Date(time * 1000).toISOString().replace(".000", "")}`);
  expect(jump).toBeUndefined();
});

test("--watch deploys on each save, of any kind, and outlives a bad one", async () => {
  const { node, cwd, launch } = await setting();
  const file = join(cwd, "live.exs");
  const version = (number) => source(`export fun version() do\n ${number}\nend`);
  writeFileSync(file, version(1));
  const { prints } = launch("deploy", "live.exs", "--watch");
  const deployed = async () => {
    const { items } = await node.contracts();
    return Promise.all(items.map(({ address }) => node.contract(address).read("version")));
  };
  const reaches = (versions) => expect.poll(deployed, { timeout: 30_000 }).toEqual(versions);
  await reaches([1]);
  for (const versions of [
    [2, 1],
    [3, 2, 1],
  ]) {
    writeFileSync(`${file}.tmp`, version(versions[0]));
    renameSync(`${file}.tmp`, file);
    await reaches(versions);
  }
  writeFileSync(file, version("1 +"));
  await prints(/live\.exs:\d+:\d+: error/);
  rmSync(file);
  await prints("there is no such file");
  writeFileSync(file, version(4));
  await reaches([4, 3, 2, 1]);
});

test("dump says that a workspace is in use, and --url dumps the running node", async () => {
  const cwd = scratchFolder();
  const running = await startCommand([], { cwd });
  onTestFinished(() => running.stop());
  await running.request("/emit_kb?n=3");
  expect((await runCommand(["dump", "a.devnode"], { cwd })).stderr).toMatch(/in use by a running node.*--url/);
  const dumpTo = (file) => runCommand(["dump", file, "--url", running.url], { cwd });
  expect((await dumpTo("data/devnode/default/chain.sqlite")).stderr).toContain("a workspace's own file");
  expect((await dumpTo("a.devnode")).status).toBe(0);
  expect((await (await localNode({ file: join(cwd, "a.devnode") })).status()).height).toBe(3);
});

test("each command says plainly that no node is running", async () => {
  const { node, url, cwd } = await setting();
  const { address } = node.accounts[0];
  await node.close();
  const commands = `deploy poll.exs;deploy poll.exs --watch;call poll x;read poll;accounts;emit;advance 1d;trace;coverage;aci ${address};dump out`;
  for (const command of commands.split(";")) {
    expect(await runCommand([...command.split(" "), "--url", url], { cwd })).toEqual({
      status: 1,
      stdout: "",
      stderr: `error: No node is running at ${url}. Start one with \`devnode start\`.\n`,
    });
  }
});
