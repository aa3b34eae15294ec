import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { keyAt, signAt } from "../../src/engine/keys/keyring.js";
import { nodeOriginKey } from "../../src/engine/keys/node-keys.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { dumpWorkspace, loadDump } from "../../src/engine/workspace/dump.js";
import { BURN_ADDRESS } from "../../src/protocol/address.js";
import { signTransaction } from "../../src/protocol/transaction/sign-transaction.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, DAY, START, scratchFolder, source, testEngine } from "../support/engine.js";

const COUNT = `State.set("count", State.get("count", 0) + 1)`;
const COUNTER = source(action("count()", COUNT), `actions triggered_by: interval, at: "0 0 * * *" do\n  ${COUNT}\nend`);

describe("the pool", () => {
  test("holds transactions, in order, until they are emitted", async () => {
    const { engine, pay, alice, bob, length } = testEngine({ settings: { autoEmit: false } });
    for (let sent = 0; sent < 11; sent++) expect((await pay(alice, bob.address, 1)).status).toBe("pending");
    await pay(bob, alice.address, 5_000_000);
    expect([engine.pool.size(), engine.pool.list({ chain: alice.address }).length, length(alice.address)]).toEqual([
      12, 11, 0,
    ]);
    const statuses = (await engine.emit()).map(({ status }) => status);
    expect(statuses).toEqual([...Array(11).fill("accepted"), "refused"]);
    expect([engine.pool.size(), length(alice.address), engine.store.blocks.top().height]).toEqual([0, 11, 1]);
  });

  test("is emitted when auto-emit is turned on", async () => {
    const { engine, pay, alice, bob, length } = testEngine({ settings: { autoEmit: false } });
    await pay(alice, bob.address, 1);
    await engine.configure({ autoEmit: true });
    expect(length(alice.address)).toBe(1);
  });

  test("takes a transaction twice, but not another under its address", async () => {
    const { engine, alice } = testEngine({ settings: { autoEmit: false } });
    const signed = (content) => signAt(alice, 0, draftOf("data", { content }));
    await engine.submit(signed("one"));
    await engine.submit(signed("one"));
    await expect(engine.submit(signed("two"))).rejects.toMatchObject({ code: "transaction_exists" });
    expect(engine.pool.size()).toBe(1);
  });
});

describe("snapshots", () => {
  test("restore the chain, pool, clock, triggers, oracle and mocks, many times and after a restart", async () => {
    const file = join(scratchFolder(), "chain.sqlite");
    const before = testEngine({ file });
    const contract = await before.deploy(COUNTER);
    await before.engine.advanceTime({ by: DAY + 5 });
    await before.engine.configure({ autoEmit: false, httpMocks: [{ url: "https://a.test/" }] });
    await before.call(before.bob, contract, "count");
    const id = await before.engine.snapshot();
    await before.engine.close();

    const { engine, state } = testEngine({ file });
    for (let round = 0; round < 3; round++) {
      expect([engine.now(), engine.pool.size(), state(contract).count]).toEqual([START + DAY + 5, 1, 1]);
      expect([engine.oracle.price().usd, engine.settings.httpMocks.length]).toEqual([0.05, 1]);
      await engine.configure({ autoEmit: true, httpMocks: [] });
      await engine.publishOracle({ usd: 9 });
      await engine.advanceTime({ by: 2 * DAY });
      expect(state(contract).count).toBe(4);
      await engine.revert(id);
    }
  });

  test("that are later than the one reverted to are gone, and say so", async () => {
    const { engine } = testEngine();
    const [first, second] = [await engine.snapshot(), await engine.snapshot()];
    await engine.revert(first);
    expect(await engine.snapshot()).toBeGreaterThan(second);
    await expect(engine.revert(second)).rejects.toThrow(/lost when history went back/);
    await expect(engine.revert(99)).rejects.toThrow(/none was taken/);
  });

  test("a loop of work and revert does not grow the file", async () => {
    const file = join(scratchFolder(), "chain.sqlite");
    const sizeAfter = async (rounds) => {
      const { engine, deploy, call, bob } = testEngine({ file });
      const id = await engine.snapshot();
      for (let round = 0; round < rounds; round++) {
        await call(bob, await deploy(COUNTER), "count");
        await engine.advanceTime({ by: 20 * DAY });
        await engine.revert(id);
      }
      await engine.close();
      return statSync(file).size;
    };
    expect(await sizeAfter(2)).toBe(await sizeAfter(30));
  });
});

test("a rollback between two triggers of one instant lets the second fire again", async () => {
  const { engine, deploy, state } = testEngine();
  const contracts = [await deploy(COUNTER, { name: "a" }), await deploy(COUNTER, { name: "b" })];
  const { height } = engine.store.blocks.top();
  await engine.advanceTime({ by: DAY + 60 });
  await engine.rollback({ height: height + 1 });
  expect([engine.now(), contracts.filter((each) => state(each).count === 1).length]).toEqual([START + DAY, 1]);
  await engine.advanceTime({ by: 60 });
  expect(contracts.map((each) => state(each).count)).toEqual([1, 1]);
});

test("the same inputs give the same chain, after a reset too", async () => {
  const play = async ({ engine, deploy, call, bob }) => {
    const contract = await deploy(COUNTER);
    await call(bob, contract, "count");
    await engine.advanceTime({ by: DAY });
    return [engine.store.blocks.top().hash, engine.chains.head(contract).stamp.proofOfIntegrity];
  };
  const node = testEngine();
  const first = await play(node);
  // As a node gave them that signed and wrote each transaction at once.
  expect(first).toEqual([
    "C937DCBD04DDFAD8308E697E0DCE8DA835D844F96D06103A9E19C1000000000E",
    "008B7F74D5D7CCF17C662F99BBD92E8C437177324A8B7564430F603370B916BD43",
  ]);
  await node.engine.reset();
  expect([await play(node), await play(testEngine())]).toEqual([first, first]);
});

test("a dump carries history and time to another workspace", async () => {
  const folder = scratchFolder();
  const [file, dump, copy] = ["chain.sqlite", "dump", "copy/chain.sqlite"].map((name) => join(folder, name));
  const original = testEngine({ file });
  const contract = await original.deploy(COUNTER);
  const id = await original.engine.snapshot();
  await original.engine.advanceTime({ by: DAY });
  await original.engine.close();
  dumpWorkspace(file, dump);
  loadDump(dump, copy);
  expect(() => loadDump(dump, copy)).toThrow(/exists already/);
  const { engine, state } = testEngine({ file: copy });
  expect([engine.now(), state(contract)]).toEqual([START + DAY, { count: 1 }]);
  await engine.revert(id);
  expect([engine.now(), state(contract)]).toEqual([START, {}]);
});

describe("what no real node allows", () => {
  test("an impersonated call is from that address, which can still sign for itself", async () => {
    const { engine, deploy, call, pay, alice, bob, state, uco, length } = testEngine();
    const sender = "Chain.get_genesis_address(Chain.get_previous_address(transaction))";
    const contract = await deploy(source(action("look()", `State.set("sender", ${sender})`)));
    await call({ impersonate: bob.address }, contract, "look");
    expect([state(contract).sender, uco(bob.address), length(bob.address)]).toEqual([bob.address, 999_999, 0]);
    expect((await pay(bob, alice.address, 1)).status).toBe("accepted");
    await call({ impersonate: contract }, contract, "look");
    expect([
      state(contract).sender,
      engine.store.outputs.rows.unspent(contract).filter(({ type }) => type === "state").length,
    ]).toEqual([contract, 1]);
  });

  test("a state and a balance that were set are what contracts go on from", async () => {
    const { engine, deploy, call, bob, state } = testEngine();
    const contract = await deploy(COUNTER);
    await engine.setState(contract, ValueMap.of({ count: 41n }));
    await engine.setState(contract, ValueMap.of({ extra: true }), { merge: true });
    await call(bob, contract, "count");
    expect(state(contract)).toEqual({ count: 42, extra: true });
    const token = { tokenAddress: BURN_ADDRESS, tokenId: 0 };
    await engine.setBalance(bob.address, 2n ** 64n - 1n, token);
    await engine.setBalance(bob.address, 0n);
    expect(engine.chains.balance(bob.address)).toEqual({ uco: 0n, tokens: [{ ...token, amount: 2n ** 64n - 1n }] });
  });
});

test("a transaction that would fork its chain is refused", async () => {
  const { engine, alice, bob } = testEngine();
  const draft = draftOf("data", { content: "note" });
  await engine.send(alice, draft);
  const fork = signTransaction(draft, {
    previous: keyAt(alice, 0),
    nextPublicKey: keyAt(bob, 7).publicKey,
    origin: nodeOriginKey(),
  });
  expect((await engine.submit(fork)).refusal.message).toMatch(/fork its chain/);
});

test("a chain's history of UCO counts all that it held after each transaction", async () => {
  const { engine, alice, bob, pay } = testEngine();
  await pay(alice, bob.address, 10);
  await pay(bob, alice.address, 4);
  await pay(alice, bob.address, 1);
  const held = engine.store.transactions.ucoHistory(alice.address, 5).map(({ uco }) => Number(uco) / 1e8);
  expect(held).toEqual([999_989, 999_991]);
});
