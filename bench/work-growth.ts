// What ten times as many steps of a test cost. docs/performance.md gives the method.
import type { DevNode } from "../src/testing/index.js";
import { createDevNode, milliseconds, printTable, processorTime } from "./measure.js";

const FEW = 300;
const HEADER = "triggered_by: transaction, on: go()";
const actionOf = (body: string) => `@version 1\ncondition ${HEADER}, as: []\nactions ${HEADER} do\n${body}\nend`;
const COUNTING = actionOf('State.set("n", State.get("n", 0) + 1)');

type Work = (node: DevNode, count: number) => Promise<unknown>;

async function repeat(count: number, step: (index: number) => Promise<unknown>): Promise<void> {
  for (let index = 0; index < count; index++) await step(index);
}

const calls =
  (source: string, uco = 0): Work =>
  async ({ accounts: [alice] }, count) => {
    const contract = await alice.deploy(source);
    await repeat(count, () => alice.call(contract, "go", [], { uco }));
  };

const WORKS: Record<string, Work> = {
  calls: calls(COUNTING),
  "calls that change nothing": calls(actionOf('State.set("n", 1)')),
  "calls with funds that the contract keeps": calls(COUNTING, 1),
  deployments: ({ accounts: [alice] }, count) => repeat(count, () => alice.deploy(COUNTING)),
  "payments to one account": ({ accounts: [alice, bob] }, count) => repeat(count, () => alice.transfer(bob, 1)),
  "tokens of one account": ({ accounts: [alice] }, count) => repeat(count, () => alice.mint({ supply: 1 })),
  "transactions in the pool": async (node, count) => {
    await node.setAutoEmit(false);
    await repeat(count, () => node.accounts[0].transfer(1, 1));
    await node.emit();
  },
  "contracts with a timer": async (node, count) => {
    const daily = '@version 1\nactions triggered_by: interval, at: "0 0 * * *" do\nState.set("at", Time.now())\nend';
    await repeat(count, () => node.accounts[0].deploy(daily));
    await node.advanceTime("2d");
  },
  "reverts, after as many calls": async (node, count) => {
    await calls(COUNTING)(node, count);
    const start = await node.snapshot();
    await repeat(count, () => node.accounts[0].transfer(1, 1).then(() => node.revert(start)));
  },
  snapshots: (node, count) => repeat(count, () => node.accounts[0].transfer(1, 1).then(() => node.snapshot())),
};

async function cost(work: Work, count: number): Promise<number> {
  const node = await createDevNode({ fee: "none" });
  return processorTime(() => work(node, count)).finally(() => node.close());
}

const rows: string[][] = [];
for (const [name, work] of Object.entries(WORKS)) {
  await cost(work, 5 * FEW);
  const [few, many] = [await cost(work, FEW), await cost(work, 10 * FEW)];
  rows.push([name, milliseconds(few), milliseconds(many), (many / few).toFixed(1)]);
}
printTable(["work", "300", "3,000", "ratio"], rows);
