import assert from "node:assert/strict";
import { type FuzzOptions, fuzz } from "../src/fuzz/index.js";
import type { Contract, DevNode } from "../src/index.js";
import { type Probe, timed } from "./measure.js";

const INVARIANT = `export fun invariant_not_negative() do
  State.get("count", 0) >= 0
end
`;
const RUNS = 50;

/**
 * A sample is the time of a whole search on one thread, divided by its steps: the set-up, choosing and playing each
 * step, going back, the invariants and the report. It takes a second or more, so take few.
 */
function steps<Fixture>(options: FuzzOptions<Fixture>, leastAccepted: number): Probe {
  let seed = 0;
  return async () => {
    let count = 0;
    const time = await timed(async () => {
      const report = await fuzz({ ...options, seed: seed++, runs: RUNS, saveIn: false });
      assert.deepEqual(report.findings, []);
      assert.ok(report.actions.reduce((sum, { accepted }) => sum + accepted, 0) > report.steps * leastAccepted);
      count = report.steps;
    });
    return time / count;
  };
}

export const fuzzSteps = (counter: string) =>
  steps({ setUp: (node) => node.accounts[0].deploy(counter + INVARIANT) }, 1 / 2);

async function setUpSystem({ accounts: [alice, ...others] }: DevNode) {
  const recipients = others.slice(0, 2).map((to) => ({ to, amount: 1000 }));
  const gold = await alice.mint({ name: "Gold", symbol: "GLD", supply: 3000, recipients });
  const deploy = (name: string) => alice.deploy(`data/contracts/${name}/${name}.exs`);
  return {
    gold,
    pool: await deploy("exchange-pool"),
    sale: await deploy("token-sale"),
    lock: await deploy("time-lock"),
    channel: await deploy("payment-channel"),
  };
}

type Entry = Partial<Record<string, unknown>>;

/** Whether a contract holds the sum of what each record of its state owes. */
async function covers(contract: Contract, owed: (record: Entry) => unknown, token?: { address: string }) {
  const records = Object.values(await contract.state()) as Entry[];
  const total = records.reduce((sum, record) => sum + Number(owed(record) ?? 0), 0);
  return total <= (await contract.balance(token)) * (1 + 1e-9);
}

const inUnits = (units: unknown) => Number(units ?? 0) / 1e8;
const deposits = ({ parties }: Entry) =>
  Object.values(parties as Record<string, Entry>).reduce((sum, { deposit }) => sum + Number(deposit), 0);

/** Four of the examples at once, with invariants in JavaScript, which a lone counter's search pays nothing for. */
export const fuzzSystemSteps = () =>
  steps(
    {
      setUp: setUpSystem,
      invariants: {
        poolHoldsUco: ({ pool }) => covers(pool, ({ uco }) => inUnits(uco)),
        poolHoldsGold: ({ pool, gold }) => covers(pool, ({ tokens }) => inUnits(tokens), gold),
        saleHoldsStock: ({ sale, gold }) => covers(sale, ({ stock }) => stock, gold),
        lockHoldsAll: ({ lock }) => covers(lock, ({ amount }) => amount),
        channelHoldsDeposits: ({ channel }) => covers(channel, deposits),
      },
    },
    1 / 4,
  );
