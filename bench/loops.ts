// What ten times the turns of a loop cost. docs/performance.md gives the method.
import { createDevNode } from "../src/testing/index.js";
import { LOOPS } from "./loop-workloads.js";
import { medians, milliseconds, printTable, processorTime } from "./measure.js";

const FEW = 10_000;
const HEADER = "triggered_by: transaction, on: go(n)";

const node = await createDevNode({ fee: "none" });
const [alice] = node.accounts;
const rows: string[][] = [];
for (const [name, body] of Object.entries(LOOPS)) {
  const contract = await alice.deploy(`@version 1\ncondition ${HEADER}, as: []\nactions ${HEADER} do\n${body}\nend`);
  const probe = (turns: number) => () => processorTime(() => alice.call(contract, "go", [turns]));
  const { few, many } = await medians({ few: probe(FEW), many: probe(10 * FEW) }, { rounds: 3, batch: 1, warmUp: 1 });
  rows.push([name, milliseconds(few), milliseconds(many), (many / few).toFixed(1)]);
}
await node.close();
printTable(["loop", "10,000 turns", "100,000 turns", "ratio"], rows);
