import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { ACTIONS } from "../../src/control/actions/index.js";
import { reference } from "../node-api/sites.js";
import { runCommand, startCommand } from "../support/command.js";
import { scratchFolder } from "../support/engine.js";
import { addressAt, sdkClient } from "../support/sdk.js";
import { connectSdk } from "../wallet/setting.js";
import * as wasm from "../wasm/modules.js";
import { COUNTER, upstreamNode } from "./setting.js";

async function start(args, cwd) {
  const node = await startCommand(args, { cwd });
  onTestFinished(() => node.stop());
  return node;
}

test("devnode start --fork says what it is, serves the SDK, and starts again with no network", async () => {
  const { upstream, proxy, url, person } = await upstreamNode();
  const ann = await person("ann");
  const { address } = await ann.deploy(COUNTER);
  const cwd = scratchFolder();
  const flags = ["--fork", `${url}/?key=s3cret`, "--fork-time", String(await upstream.now())];
  async function addTwo(more) {
    const node = await start([...flags, ...more], cwd);
    const client = sdkClient(node.url);
    expect(await client.call("ann", address, "add", [2])).toEqual({ confirmed: true });
    const count = await client.read(address, "count");
    await node.stop();
    expect(node.output()).toContain(`Fork       ${url} as it was at 2030-01-01`);
    expect(node.output()).not.toContain("s3cret");
    return count;
  }
  expect([await addTwo([]), await addTwo([])]).toEqual([2, 4]);
  expect(readdirSync(join(cwd, "data", "devnode")).sort()).toEqual([".fork-cache", "default"]);
  proxy.close();
  expect(await addTwo(["--reset"])).toBe(2);
});

test("a start that cannot fork says why, and keeps the workspace", async () => {
  const { proxy, url } = await upstreamNode();
  const cwd = scratchFolder();
  const plain = await start(["--prefunded", "2"], cwd);
  await plain.stop();
  const refusal = async (...flags) => (await runCommand(["start", "--port", "0", ...flags], { cwd })).stderr;
  expect(await refusal("--fork", url)).toContain("The chain is no fork");
  expect(await refusal("--fork", url, "--time", "2030-01-01")).toContain("give --fork-time, not --time");
  expect(await refusal("--memory", "--fork-cache", "cache")).toContain("need --fork");
  proxy.close();
  expect(await refusal("--fork", url, "--reset")).toContain(`from the forked network at ${url}`);
  expect((await (await start([], cwd)).request("/status")).accounts).toHaveLength(2);
});

test("a forked module answers calls, with the state that it had", async () => {
  const { fork, person } = await upstreamNode();
  const ann = await person("ann");
  const module = await ann.deploy(
    wasm.source({
      keep: wasm.action(wasm.returnsInput('{"state":{"last":', "}}"), { n: "u32" }),
      seen: wasm.publicFunction(wasm.returnsInput()),
    }),
  );
  await ann.call(module, "keep", { n: 1 });
  const before = await module.state();
  const node = await fork();
  expect((await node.contract(module).read("seen")).input.state).toEqual(before);
  await node.accounts[0].call(module, "keep", { n: 2 });
  expect((await node.contract(module).state()).last).toMatchObject({ arguments: { n: 2 }, state: before });
});

test("a forked site is served, and the wallet pays a forked chain", async () => {
  const { fork, person } = await upstreamNode();
  const [ann, site] = [await person("ann"), await person("site")];
  const page = { "index.html": gzipSync("<p>hello").toString("base64url") };
  const { address } = await ann.send({ type: "hosting", content: JSON.stringify(page) });
  await site.send({ type: "hosting", content: JSON.stringify(reference(["index.html"], [address])) });
  const node = await fork();
  const { url, walletUrl } = await node.listen({ wallet: true });
  expect(await (await fetch(`${url}/aeweb/${site}/`)).text()).toBe("<p>hello");
  const { archethic, rpc, pay } = await connectSdk({ walletUrl });
  await rpc.sendTransaction(pay(addressAt("ann", 1), 100_000_000n));
  await archethic.rpcWallet.close();
  expect(await node.balance(ann)).toBe(100);
});

test("every route fetches what it is the first to touch", async () => {
  const { upstream, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const counter = await ann.deploy(COUNTER);
  const given = { address: counter.address, contract: counter.address, account: ann.address, function: "count" };
  const [time, cache] = [await upstream.now(), scratchFolder()];
  const routes = [...ACTIONS].filter(([, { parameters }]) => "address" in parameters || "contract" in parameters);
  expect(routes.length).toBeGreaterThan(5);
  const failures = [];
  for (const [name, { parameters }] of routes) {
    const { url } = await (await fork({ time, cache })).listen();
    const query = new URLSearchParams(Object.entries(given).filter(([key]) => key in parameters));
    const reply = await fetch(`${url}/${name}?${query}`);
    if (reply.status >= 500) failures.push([name, await reply.text()]);
  }
  expect(failures).toEqual([]);
});
