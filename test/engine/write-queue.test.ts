import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { sqlite } from "../../src/chain/store/driver.js";
import { QUEUE_LIMIT } from "../../src/chain/store/write-queue.js";
import { Engine } from "../../src/engine/engine.js";
import { nodeOriginKey } from "../../src/engine/keys/node-keys.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, driverOf, START, scratchFolder, source } from "../support/engine.js";
import { ACCOUNTS, BANK, movesOf, stepOf } from "./random-work.js";

const TABLES = ["transactions", "codes", "outputs", "states", "balances", "facts", "blocks", "snapshots", "activity"];
const MEGABYTE = 1024 * 1024;

function open(file?) {
  const engine = new Engine({ file, clock: "manual", time: START, accounts: ACCOUNTS });
  onTestFinished(() => engine.close());
  return driverOf(engine);
}

async function rowsOf({ engine }) {
  const file = join(scratchFolder(), "chain.devnode");
  await engine.dump(file);
  const database = new (sqlite())(file, { readonly: true });
  const asText = (row) => row.map((value) => (Buffer.isBuffer(value) ? value.toString("hex") : value)).join(" ");
  // Nothing refers to a fact by its id, which only gives their order.
  const columnsOf = (table) => (table === "facts" ? "made, ended, kind, key, rank, value" : "*");
  const rows = TABLES.map((table) => [
    table,
    database
      .prepare(`SELECT ${columnsOf(table)} FROM ${table}`)
      .raw()
      .all()
      .map(asText),
  ]);
  database.close();
  return Object.fromEntries(rows);
}

/** Only what is answered without writing a queue. */
function glance({ engine }, bank) {
  const { store, pool, schedule } = engine;
  const chains = [bank, ...ACCOUNTS.map(({ address }) => address)].map((owner) => [
    store.outputs.heldBy(owner).outputs(),
    store.balances.of(owner),
    store.outputs.stateOf(owner),
    store.transactions.head(owner)?.address,
    store.transactions.range(owner, 2, 9).map(({ address }) => store.transactions.byAddress(address).position),
  ]);
  const pooled = pool.list().map(({ transaction }) => transaction.address);
  return printJson([chains, pooled, schedule.upcoming(), store.blocks.top(), store.blocks.loose()]);
}

async function play(node, steps) {
  const { engine } = node;
  const bank = await node.deploy(BANK, { uco: 50 });
  const snapshots = [];
  const glances = [];
  for (const [kind, first, second, size] of steps) {
    const from = node.accounts[first];
    const reads = [
      () => engine.store.transactions.page(1, 0),
      () => engine.store.balances.owners(1),
      () => engine.traces.activity({ limit: 1 }),
      () => engine.store.blocks.page(1),
      () => engine.snapshots(1),
      () => engine.store.transactions.head(bank).stamp.proofOfIntegrity,
    ];
    const moves = {
      ...movesOf(node, bank, first, second, size),
      race: () => engine.emit({ race: true }),
      setBalance: () => engine.setBalance(from.address, BigInt(size) * UNIT),
      setState: () => engine.setState(bank, ValueMap.of({ paid: BigInt(size) })),
      read: reads[size % reads.length],
      snapshot: async () => snapshots.push(await engine.snapshot({ lasting: size % 5 === 0 })),
      async revert() {
        snapshots.length = Math.max(1, snapshots.length - first);
        if (snapshots[0]) await engine.revert(snapshots.at(-1));
        else snapshots.length = 0;
      },
      /** The first is undone with the second's refusal, after a read in the middle of the turn. */
      rolledBack() {
        const payment = (uco) => draftOf("transfer", { ucoTransfers: [{ to: bank, amount: BigInt(uco) * UNIT }] });
        return engine.sendTogether(function* () {
          yield { sender: from, draft: payment(1) };
          reads[size % reads.length]();
          yield { sender: from, draft: payment(10_000) };
        });
      },
    };
    await moves[kind]();
    glances.push(glance(node, bank));
  }
  return { glances, rows: await rowsOf(node) };
}

test("a chain in memory shows and stores exactly what one on disk does, whenever its rows are written", async () => {
  const step = stepOf(
    ["transfer", "mint", "sendToken", "call", "call", "idle", "impersonate"],
    ["snapshot", "snapshot", "revert", "revert", "jump", "autoEmit", "emit", "race"],
    ["call", "oracle", "setBalance", "setState", "read", "read", "rolledBack"],
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 60 }), async (steps) => {
    const onDisk = await play(open(join(scratchFolder(), "chain.sqlite")), steps);
    expect(await play(open(), steps)).toEqual(onDisk);
  });
  await fc.assert(property, { seed: 3313, numRuns: 25, endOnFailure: true });
});

function countSignatures() {
  const sign = vi.spyOn(nodeOriginKey(), "sign");
  onTestFinished(() => sign.mockRestore());
  return () => sign.mock.calls.length;
}

test("a test that calls, reads and reverts has nothing signed, until it asks for a proof", async () => {
  const signed = countSignatures();
  const { engine, alice, deploy, call, state, uco } = open();
  const counter = await deploy(source(action("add(n)", 'State.set("count", n)')));
  const snapshot = await engine.snapshot();
  for (const n of [1n, 2n]) {
    const { address } = await call(alice, counter, "add", [n]);
    expect([state(counter), uco(counter), engine.traces.ofTransaction(address).length]).toEqual([
      { count: Number(n) },
      99,
      3,
    ]);
    await engine.revert(snapshot);
  }
  expect(signed()).toBe(0);
  expect(engine.store.transactions.head(counter).stamp.proofOfIntegrity).toMatch(/^00[0-9A-F]{64}$/);
  expect(signed()).toBe(1);
});

test("past its limit a queue gives up its oldest rows, and a revert reaches through both", async () => {
  const count = QUEUE_LIMIT / MEGABYTE + 4;
  async function fill(node) {
    const snapshots = [];
    for (let at = 0; at < count; at++) {
      snapshots.push(await node.engine.snapshot());
      await node.engine.send(node.alice, draftOf("data", { content: String(at).padEnd(MEGABYTE) }));
    }
    return snapshots;
  }
  const signed = countSignatures();
  const nodes = [open(), open(join(scratchFolder(), "chain.sqlite"))];
  const snapshots = await fill(nodes[0]);
  expect(signed()).toBe(5);
  await fill(nodes[1]);
  for (const { engine, alice, bob, pay, length } of nodes) {
    await engine.revert(snapshots[1]);
    await pay(alice, bob.address, 1);
    expect(length(alice.address)).toBe(2);
  }
  expect(await rowsOf(nodes[0])).toEqual(await rowsOf(nodes[1]));
});
