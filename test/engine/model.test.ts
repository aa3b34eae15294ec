import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { balanceOf } from "../../src/chain/assets.js";
import { Engine } from "../../src/engine/engine.js";
import { UNIT } from "../../src/protocol/amount.js";
import { encodeTransaction } from "../../src/protocol/transaction/transaction-encoding.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { driverOf, START, scratchFolder } from "../support/engine.js";
import { ACCOUNTS, BANK, movesOf, stepOf } from "./random-work.js";

const step = stepOf(
  ["transfer", "mint", "sendToken", "call", "idle", "impersonate"],
  ["jump", "snapshot", "revert", "autoEmit", "emit", "oracle", "restart"],
);

const allTransactions = ({ chains }) => chains.page(-1, 0);

/** Everything that a client can see. */
function picture(engine) {
  const { store, chains } = engine;
  const owners = store.balances.owners(-1);
  return printJson([
    [
      engine.now(),
      engine.settings,
      store.blocks.top(),
      engine.pool
        .list()
        .map(({ genesis, transaction }) => [genesis, encodeTransaction(transaction).bytes.toString("hex")]),
      engine.schedule.upcoming(),
      engine.oracle.history(100),
    ],
    owners.map((owner) => [
      owner,
      chains.balance(owner),
      store.outputs.rows.unspent(owner),
      chains.head(owner)?.address,
    ]),
    allTransactions(engine),
    engine.traces.activity({ limit: 1000 }),
  ]);
}

function expectFundsConserved(engine) {
  const { store, chains } = engine;
  const expected = { UCO: 600n * UNIT };
  for (const { address, type, data, stamp } of allTransactions(engine)) {
    expected.UCO -= stamp.fee;
    if (type === "token") expected[address] = BigInt(JSON.parse(data.content).supply);
  }
  const held = {};
  for (const owner of store.balances.owners(-1)) {
    const { uco, tokens } = balanceOf(store.outputs.rows.unspent(owner));
    const byAddress = (a, b) => (a.tokenAddress < b.tokenAddress ? -1 : 1);
    expect(chains.balance(owner)).toEqual({ uco, tokens: tokens.toSorted(byAddress) });
    for (const each of [{ tokenAddress: "UCO", amount: uco }, ...tokens]) {
      held[each.tokenAddress] = (held[each.tokenAddress] ?? 0n) + each.amount;
    }
  }
  expect(held).toEqual(expected);
}

async function play(file, steps) {
  const open = () => driverOf(new Engine({ file, clock: "manual", time: START, accounts: ACCOUNTS }));
  let node = open();
  const bank = await node.deploy(BANK, { uco: 50 });
  const snapshots = [];
  for (const [kind, first, second, size] of steps) {
    const { engine } = node;
    const moves = {
      ...movesOf(node, bank, first, second, size),
      snapshot: async () => snapshots.push({ id: await engine.snapshot(), seen: picture(engine) }),
      async revert() {
        snapshots.length = Math.min(snapshots.length, first + 1);
        if (snapshots.length === 0) return;
        await engine.revert(snapshots.at(-1).id);
        expect(picture(engine)).toBe(snapshots.at(-1).seen);
      },
      async restart() {
        const seen = picture(engine);
        await engine.close();
        node = open();
        await node.engine.settled();
        expect(picture(node.engine)).toBe(seen);
      },
    };
    await moves[kind]();
    expectFundsConserved(node.engine);
  }
  await node.engine.close();
}

test("random work conserves funds, and a revert or a restart gives exactly the earlier state", async () => {
  const folder = scratchFolder();
  let runs = 0;
  const steps = fc.array(step, { minLength: 30, maxLength: 50 });
  await fc.assert(
    fc.asyncProperty(steps, (each) => play(join(folder, `${runs++}.sqlite`), each)),
    { seed: 3313, numRuns: 25, endOnFailure: true },
  );
});
