// Shows fuzz(): what must hold of each example whatever anyone sends. FUZZ_RUNS=2000 makes a longer search.
import { fuzz } from "archethic-devnode";
import { expect, test } from "vitest";

const runs = Number(process.env.FUZZ_RUNS ?? 8);
const seed = Number(process.env.FUZZ_SEED ?? 1);

/** Sums of floats lose digits, so amounts are compared in the ledger's units. */
const units = (amount) => BigInt(Math.round(Number(amount) * 1e8));
const sum = (amounts) => amounts.reduce((total, amount) => total + units(amount), 0n);

/** The state's records whose keys start with `prefix`, each with the rest of its key. */
async function records(contract, prefix = "") {
  const entries = Object.entries(await contract.state()).filter(([key]) => key.startsWith(prefix));
  return entries.map(([key, record]) => ({ key: key.slice(prefix.length), record }));
}

const holds = async (contract, owed, token) => units(await contract.balance(token)) >= owed;

const INVARIANTS = {
  poll: {
    async countsEachVoteOnce({ contract }) {
      const { votes = {}, yes = 0, no = 0 } = await contract.state();
      const choices = Object.values(votes);
      return yes === choices.filter((choice) => choice === "yes").length && yes + no === choices.length;
    },
  },
  "time-lock": {
    holdsAllLocks: async ({ contract }) =>
      holds(contract, sum((await records(contract)).map(({ record }) => record.amount))),
  },
  "token-sale": {
    async holdsAllStock({ contract, gold }) {
      const sales = (await records(contract)).filter(({ record }) => record.token === gold.address);
      return holds(contract, sum(sales.map(({ record }) => record.stock)), gold);
    },
    listsNoEmptySale: async ({ contract }) => (await records(contract)).every(({ record }) => record.stock > 0),
  },
  "query-oracle": {
    async holdsOpenFees({ contract }) {
      const open = (await records(contract, "query:")).filter(({ record }) => record.open);
      return holds(contract, sum(open.map(({ record }) => record.fee)));
    },
  },
  "payment-channel": {
    async holdsAllDeposits({ contract }) {
      const parties = (await records(contract)).flatMap(({ record }) => Object.values(record.parties));
      return holds(contract, sum(parties.map(({ deposit }) => deposit)));
    },
  },
  "name-registry": {
    async holdsOnlyValidNames({ contract }) {
      return (await records(contract, "name:")).every(({ key }) => /^[a-z0-9-]{1,63}\.test$/.test(key));
    },
    async grantsNoMoreThanALifetime({ contract }, node) {
      const latest = (await node.now()) + 180 * 86_400;
      return (await records(contract, "name:")).every(({ record }) => record.expires <= latest);
    },
  },
  "exchange-pool": {
    async holdsItsReserves({ contract, gold }) {
      const { uco = 0, tokens = 0 } = (await contract.state())[`pool:${gold}`] ?? {};
      return (await holds(contract, BigInt(uco))) && holds(contract, BigInt(tokens), gold);
    },
    async sharesAddUp({ contract, gold }) {
      const held = (await records(contract, `shares:${gold}:`)).reduce((total, { record }) => total + record, 0);
      return held === ((await contract.state())[`pool:${gold}`]?.shares ?? 0);
    },
  },
  // These two export theirs, so `devnode fuzz` checks them too.
  "price-order": {},
  "recurring-payment": {},
};

test.for(Object.keys(INVARIANTS))("%s keeps its invariants", { timeout: 600_000 + runs * 1000 }, async (name) => {
  const report = await fuzz({
    async setUp({ accounts: [alice, bob, carol] }) {
      const recipients = [bob, carol].map((to) => ({ to, amount: 1000 }));
      const gold = await alice.mint({ name: "Gold", symbol: "GLD", supply: 3000, recipients });
      return { gold, contract: await alice.deploy(new URL(`${name}/${name}.exs`, import.meta.url)) };
    },
    invariants: INVARIANTS[name],
    node: { strict: true },
    saveIn: false,
    seed,
    runs,
  });

  if (process.env.FUZZ_RUNS) console.log(String(report));
  expect(report.findings.length, String(report)).toBe(0);
  expect(report.invariants).not.toEqual([]);
  expect(report.actions.some(({ accepted }) => accepted > 0)).toBe(true);
});
