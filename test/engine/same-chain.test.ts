import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { sqlite } from "../../src/chain/store/driver.js";
import { QUEUE_LIMIT } from "../../src/chain/store/write-queue.js";
import { Engine } from "../../src/engine/engine.js";
import { nodeOriginKey } from "../../src/engine/keys/node-keys.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { readDump } from "../../src/engine/workspace/dump.js";
import { UNIT } from "../../src/protocol/amount.js";
import { toExactJson } from "../../src/protocol/value/exact-json.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, driverOf, START, scratchFolder, source } from "../support/engine.js";
import { ACCOUNTS, BANK, movesOf, stepOf } from "./random-work.js";

const TABLES = "transactions codes outputs states balances facts blocks snapshots activity sqlite_sequence".split(" ");
const MEGABYTE = 1024 * 1024;

/** They come back otherwise from one encoding or another. */
const ODD_VALUES = [
  0.3 - 0.1 - 0.2,
  -0,
  1.123456789,
  -1e21,
  2n ** 70n,
  "\udcff\0é",
  [1n, 1, "1", null],
  ValueMap.from([1e-9, 2e-9, -1e-9, 0n].map((key, at) => [key, BigInt(at)])),
  "large ".repeat(1000),
];

function open(file?, bytes?) {
  const engine = new Engine({ file, bytes, clock: "manual", time: START, accounts: ACCOUNTS });
  onTestFinished(() => engine.close());
  return driverOf(engine);
}

/** The places where a chain may be kept. `move` takes a node to its next life. */
const HOMES = {
  disk: () => ({ node: open(join(scratchFolder(), "chain.sqlite")) }),
  memory: () => ({ node: open() }),
  restarts: () => ({
    ...HOMES.disk(),
    async move({ engine }) {
      await engine.close();
      return open(engine.options.file);
    },
  }),
  dumps: () => ({
    node: open(),
    async move({ engine }) {
      const file = join(scratchFolder(), "chain.devnode");
      await engine.dump(file);
      await engine.close();
      return open(undefined, readDump(file));
    },
  }),
};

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

const exactly = ({ address, position, data }) => [
  address,
  position,
  data.recipients.map(({ args }) => toExactJson(args)),
];

/** Only what is answered without writing a queue. */
function glance({ engine }, bank) {
  const { store, chains, pool, schedule } = engine;
  const owners = [bank, ...ACCOUNTS.map(({ address }) => address)].map((owner) => [
    chains.holdings(owner).outputs(),
    chains.balance(owner),
    toExactJson(chains.state(owner)),
    chains.head(owner)?.address,
    chains.range(owner, 2, 19).map(({ address }) => exactly(chains.transaction(address))),
  ]);
  const pooled = pool.list().map(({ transaction }) => exactly(transaction));
  return printJson([owners, pooled, schedule.upcoming(), store.blocks.top(), store.blocks.loose()]);
}

async function play({ node, move }, steps) {
  const bank = await node.deploy(BANK, { uco: 50 });
  const snapshots = [];
  const glances = [];
  for (const [kind, first, second, size] of steps) {
    const { engine } = node;
    const from = node.accounts[first];
    const odd = (shift = 0) => ODD_VALUES[(size + shift) % ODD_VALUES.length];
    const reads = [
      () => engine.chains.page(1, 0),
      () => engine.store.balances.owners(1),
      () => engine.traces.activity({ limit: 1 }),
      () => engine.store.blocks.page(1),
      () => engine.snapshots(1),
      () => engine.chains.head(bank).stamp.proofOfIntegrity,
    ];
    const moves = {
      ...movesOf(node, bank, first, second, size),
      keep: () => node.call(from, bank, "keep", [odd(second), odd()]),
      pass: () => node.call(from, bank, "pass", [odd()]),
      look: () => node.call(from, bank, "look"),
      /** No encoding has room for these arguments. */
      unnamed: () =>
        engine.send(from, draftOf("transfer", { recipients: [{ address: bank, action: null, args: [] }] })),
      payInTokens() {
        const tokenTransfers = engine.chains
          .balance(from.address)
          .tokens.map((token) => ({ ...token, to: bank, amount: 1n }));
        return engine.send(from, draftOf("transfer", { tokenTransfers }));
      },
      async move() {
        node = (await move?.(node)) ?? node;
        await node.engine.settled();
      },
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
    glances.push([glance(node, bank), ...snapshots]);
  }
  return { glances, rows: await rowsOf(node) };
}

const step = stepOf(
  ["transfer", "mint", "sendToken", "payInTokens", "call", "call", "idle", "impersonate"],
  ["snapshot", "snapshot", "revert", "revert", "jump", "autoEmit", "autoEmit", "emit", "race"],
  ["call", "oracle", "setBalance", "setState", "read", "read", "rolledBack"],
  ["keep", "keep", "keep", "pass", "look", "unnamed", "move", "move", "move"],
);
const HISTORIES = fc.sample(fc.array(step, { minLength: 60, maxLength: 60 }), { seed: 3313, numRuns: 16 });

test.for(HISTORIES)(
  "history %# shows and stores the same in memory, on disk, through restarts and through dumps",
  async (steps) => {
    const onDisk = await play(HOMES.disk(), steps);
    for (const home of ["memory", "restarts", "dumps"]) expect(await play(HOMES[home](), steps), home).toEqual(onDisk);
  },
);

test.for(HISTORIES.slice(0, 8))("history %# is the same when the engine goes forward to each bookmark", async (all) => {
  const kinds = movesOf(open(), "", 0, 0, 0);
  const steps = all.filter(([kind]) => kind in kinds);
  async function play(goesBack) {
    const node = open();
    const { engine } = node;
    const bank = await node.deploy(BANK, { uco: 50 });
    const view = () => [glance(node, bank), engine.now(), engine.settings.autoEmit];
    const bookmarks = [await engine.bookmark()];
    const views = [view()];
    for (const [kind, first, second, size] of steps) {
      await movesOf(node, bank, first, second, size)[kind]();
      bookmarks.push(await engine.bookmark(bookmarks.at(-1)));
      views.push(view());
      const earlier = Math.max(0, bookmarks.length - 2 - first);
      if (!goesBack || bookmarks.slice(earlier + 1).some(({ way }) => !way)) continue;
      await engine.goTo(bookmarks[earlier]);
      expect(view()).toEqual(views[earlier]);
      await node.pay(node.bob, bank, 1);
      if (size % 3 === 0) engine.chains.page(1, 0);
      await engine.goTo(bookmarks.at(-1));
      expect(view()).toEqual(views.at(-1));
    }
    expect(bookmarks.filter(({ way }) => way).length).toBeGreaterThan(steps.length / 2);
    return rowsOf(node);
  }
  expect(await play(true)).toEqual(await play(false));
});

test("a bookmark whose rows were written is lost like a snapshot", async () => {
  const { engine, pay, alice, bob } = open(join(scratchFolder(), "chain.sqlite"));
  const first = await engine.bookmark();
  await pay(alice, bob.address, 1);
  const second = await engine.bookmark(first);
  await engine.goTo(first);
  await expect(engine.goTo(second)).rejects.toMatchObject({ code: "unknown_snapshot" });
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
  expect(engine.chains.head(counter).stamp.proofOfIntegrity).toMatch(/^00[0-9A-F]{64}$/);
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
