import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { source } from "../support/engine.js";
import { errorOf, localNode, WAYS } from "../testing/nodes.js";
import { build, publicFunction, returns } from "../wasm/modules.js";
import { ADD, COUNT, counter, project, registry, versionFunction } from "./project.js";

const LOCKED = source(ADD, COUNT);
const heightOf = async (node) => (await node.status()).height;

describe.each(WAYS)("through %s", (_, start) => {
  test("a set-up deploys once, and then changes only what has changed", async () => {
    const node = await start({ strict: true });
    const { file, write } = project();
    const first = await node.apply(file);
    expect([first.registry.change, first.counter.change]).toEqual(["deployed", "deployed"]);
    expect(await first.registry.read("counter")).toBe(first.counter.address);
    expect([await first.counter.balance(), await node.accounts[0].balance(first.gold)]).toEqual([10, 1000]);

    const height = await heightOf(node);
    const second = await node.apply(file);
    expect(second).toMatchObject({ registry: { change: "none" }, counter: { change: "none" }, gold: first.gold });
    expect(await heightOf(node)).toBe(height);

    write("contracts/counter.exs", counter(2));
    write("contracts/registry.exs", registry(2));
    const third = await node.apply(file);
    for (const name of ["registry", "counter"]) {
      expect(third[name]).toMatchObject({ address: first[name].address, change: "upgraded" });
      expect(await third[name].read("version")).toBe(2);
    }
    expect([await third.counter.read("count"), await third.counter.balance()]).toEqual([5, 10]);
    expect(await node.warnings()).toEqual([]);
  });
});

test("a name's addresses are known beforehand, and never change between releases", async () => {
  const node = await localNode();
  const options = { type: "token", content: { type: "fungible", supply: 100_000_000 } };
  const { before, token, pool } = await node.apply(async ({ addressOf, contract }) => ({
    before: addressOf("Pool"),
    token: addressOf("Pool", 1),
    pool: await contract("Pool", LOCKED, options),
  }));
  expect([pool.address, await pool.balance(token)]).toEqual([before, 1]);
  expect(before).toBe("00002F485A5729CC01CB8587D1111C15E6906DC3121458C70B336285790FF79AF109");
  const other = await node.apply(({ addressOf }) => addressOf("Pool"), { deployer: node.accounts[1] });
  expect(other).not.toBe(before);
});

test("an account knows its addresses", async () => {
  const node = await localNode();
  const carol = node.account("carol", { curve: "P256" });
  await node.setBalance(carol, 5);
  expect([carol.addressAt(0), carol.addressAt(1)]).toEqual([carol.address, (await carol.transfer(0, 1)).address]);
  expect(() => carol.addressAt(-1)).toThrow("Expected an index");
  expect(() => node.impersonate(carol).addressAt(1)).toThrow("is not known");
});

test("what an interrupted run has paid is not paid again", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const gold = await alice.mint({ supply: 100 });
  const to = await node.apply(({ addressOf }) => addressOf("Vault"));
  await alice.send({
    transfers: [
      { to, amount: 11 },
      { to, amount: 30, token: gold },
    ],
  });
  const options = {
    uco: 10,
    tokens: [
      { token: gold, amount: 20 },
      { token: gold, amount: 20 },
    ],
  };
  const vault = await node.apply(({ contract }) => contract("Vault", LOCKED, options));
  expect([await vault.balance(), await vault.balance(gold)]).toEqual([10, 40]);
});

test("code that nothing can replace is refused, left if only its layout differs, or swapped on demand", async () => {
  const node = await localNode();
  const apply = (code, options, more) => node.apply(({ contract }) => contract("Locked", code, more), options);
  await node.accounts[0].call(await apply(LOCKED), "add", [3]);
  const changed = LOCKED + versionFunction(2);
  expect(await errorOf(apply(changed))).toMatchObject({ code: "not_upgradable" });
  expect(await errorOf(apply(changed, {}, { upgrade() {} }))).toMatchObject({ code: "not_upgraded" });
  expect(await errorOf(apply(LOCKED.replace('"at"', '"AT"')))).toMatchObject({ code: "not_upgradable" });
  expect(await apply(`${LOCKED}# A note`)).toMatchObject({ change: "none" });
  const swapped = await apply(changed, { replace: true });
  expect([swapped.change, await swapped.read("version"), await swapped.read("count")]).toEqual(["upgraded", 2, 3]);
});

test("a WebAssembly module is deployed, recognised and upgraded", async () => {
  const node = await localNode();
  function apply(version) {
    const { bytecode: wasm, manifest } = build(
      { version: publicFunction(returns(version)) },
      { upgradeFrom: node.accounts[0].address },
    );
    return node.apply(({ deployer, contract }) =>
      contract("Module", { wasm, manifest }, { upgrade: (module, code) => deployer.call(module, "upgrade", code) }),
    );
  }
  expect([(await apply(1)).change, (await apply(1)).change]).toEqual(["deployed", "none"]);
  const upgraded = await apply(2);
  expect([upgraded.change, await upgraded.read("version")]).toEqual(["upgraded", 2]);
});

test("steps may run side by side, and with auto-emit off", async () => {
  const node = await localNode({ autoEmit: false });
  const all = await node.apply(({ contract }) => Promise.all(["A", "B"].map((name) => contract(name, LOCKED))));
  expect(await Promise.all(all.map((each) => each.read("count")))).toEqual([0, 0]);
  expect(await node.status()).toMatchObject({ autoEmit: false, poolSize: 0 });
});

test("a module is read again once it has changed", async () => {
  const node = await localNode();
  const { file, write } = project();
  for (const value of [1, 2, 1]) {
    write("deploy.mjs", `const value = await ${value};\nexport default () => value;`);
    expect(await node.apply(file)).toBe(value);
  }
});

test("coverage lists a set-up's files, whether or not they ran", async () => {
  const node = await localNode({ coverage: true });
  const { file, write } = project();
  await node.apply(file);
  write("contracts/counter.exs", counter(2));
  await node.apply(file);
  const { sources } = await node.coverage({ clear: true });
  expect(sources.every(({ file }) => file)).toBe(true);
  const rows = (await node.coverage()).sources.map(({ file, summary }) => [basename(file), summary.functions]);
  expect(Object.fromEntries(rows)).toEqual({
    "registry.exs": { covered: 0, total: 2 },
    "counter.exs": { covered: 0, total: 4 },
    "update.exs": { covered: 0, total: 2 },
  });
});

test("coverage includes the files of a set-up that was not applied", async () => {
  const node = await localNode({ coverage: true });
  const { sources } = await node.coverage({ include: project().file });
  expect(sources.map(({ file }) => basename(file))).toEqual(["registry.exs", "counter.exs", "update.exs"]);
});

test("code that another tool deployed with its addresses in lower case is the same", async () => {
  const node = await localNode();
  const { address } = node.accounts[0];
  const template = `${LOCKED}export fun owner() do\n  @OWNER\nend`;
  await node.apply(({ contract }) => contract("A", template.replace("@OWNER", `0x${address.toLowerCase()}`)));
  const again = await node.apply(({ contract }) =>
    contract("A", template, { define: { OWNER: address }, upgrade() {} }),
  );
  expect(again.change).toBe("none");
});

test.each([
  ["export const x = 1;", "must export its set-up"],
  ["export default (", "Cannot load"],
  ['export default ({ contract }) => contract("A", "gone.exs")', "gone.exs: there is no such file"],
  ['export default ({ contract }) => contract("contracts/registry.exs")', "Expected a script's text"],
  ['export default ({ contract }) => contract("A", "a.exs", { seed: "a" })', 'Unknown option "seed"'],
  ['export default ({ contract }) => void contract("A", "@version 1\\n1")', "top of a contract"],
  ["export default ({ addressOf }) => addressOf()", "Expected a chain's name"],
  ['export default async ({ token }) => { for (;;) await token("A", { supply: 1 }) }', 'uses the name "A" twice'],
])("%s is refused", async (text, message) => {
  const node = await localNode();
  expect((await errorOf(node.apply(project({ "deploy.mjs": text }).file))).message).toContain(message);
});
