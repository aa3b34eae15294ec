// Calls in process, beside Clarinet. docs/performance.md gives the method.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DevNode } from "../src/index.js";
import { clarinetCalls } from "./clarinet.js";
import { fuzzSteps, fuzzSystemSteps } from "./fuzz-steps.js";
import { createDevNode, medians, milliseconds, type Probe, printTable, timed } from "./measure.js";

const COLD = { rounds: 4, batch: 50, warmUp: 0 };
const WARM = { rounds: 40, batch: 50, warmUp: 76 };
const SEARCHES = { rounds: 9, batch: 1, warmUp: 6 };
const SYSTEM_SEARCHES = { rounds: 5, batch: 1, warmUp: 2 };
/** Past the limit of a memory chain's write queues, where every call is signed and written too. */
const LONG_CHAIN = { rounds: 20, batch: 1, warmUp: 30 };
const CALLS_PER_MEAN = 200;
const KEYS_IN_2_MB = 27_000;
const LARGE_CALLS = 200;

const actionOn = (body: string) => `@version 1
condition triggered_by: transaction, on: add(n) do
  n > 0
end
actions triggered_by: transaction, on: add(n) do
  ${body}
end
`;
const COUNTER = actionOn('State.set("count", State.get("count", 0) + n)');

async function calls({ accounts: [alice, bob] }: DevNode): Promise<Probe> {
  const counter = await alice.deploy(COUNTER);
  let count = 0;
  return async () => {
    const time = await timed(() => bob.call(counter, "add", [1]));
    assert.deepEqual(await counter.state(), { count: ++count });
    return time;
  };
}

/** The mean time and growth of the file, since now and then a call stores the whole state. */
async function callsOnLargeState(): Promise<{ time: number; bytes: number }> {
  const folder = mkdtempSync(join(tmpdir(), "devnode-bench-"));
  const file = join(folder, "chain.sqlite");
  const keyOf = (key: number) => String(key).padStart(68, "0");
  const filling = await createDevNode({ file });
  const change = `State.set("book", Map.set(State.get("book"), "${keyOf(KEYS_IN_2_MB / 2)}", n))`;
  const { address } = await filling.accounts[0].deploy(actionOn(change));
  const book = Object.fromEntries(Array.from({ length: KEYS_IN_2_MB }, (_, key) => [keyOf(key), 0]));
  await filling.setState(address, { book });
  await filling.close();
  const sizeBefore = statSync(file).size;
  const node = await createDevNode({ file });
  const time = await timed(async () => {
    for (let n = 1; n <= LARGE_CALLS; n++)
      assert.equal((await node.accounts[1].call(address, "add", [n])).generated.length, 1);
  });
  await node.close();
  const bytes = statSync(file).size - sizeBefore;
  rmSync(folder, { recursive: true });
  return { time: time / LARGE_CALLS, bytes: bytes / LARGE_CALLS };
}

/** For work that comes in bursts, which a median of single calls would miss. */
const meanOf =
  (probe: Probe): Probe =>
  async () => {
    let sum = 0;
    for (let call = 0; call < CALLS_PER_MEAN; call++) sum += await probe();
    return sum / CALLS_PER_MEAN;
  };

const node = await createDevNode();
const [clarinet, call] = [await clarinetCalls(), await calls(node)];
const cold = await medians({ clarinet, call }, COLD);
const warm = await medians({ clarinet, call }, WARM);
const long = await medians({ clarinet: meanOf(clarinet), call: meanOf(call) }, LONG_CHAIN);
await node.reset();
const search = await medians({ clarinet: meanOf(clarinet), step: fuzzSteps(COUNTER) }, SEARCHES);
const system = await medians({ clarinet: meanOf(clarinet), step: fuzzSystemSteps() }, SYSTEM_SEARCHES);
const large = await callsOnLargeState();

const row = (work: string, time: number, base: number) => [
  work,
  milliseconds(time),
  milliseconds(base),
  (time / base).toFixed(2),
];
printTable(
  ["work", "devnode", "Clarinet's call", "ratio"],
  [
    row("a library call, settled, among the first 200", cold.call, cold.clarinet),
    row("the same, warm", warm.call, warm.clarinet),
    row("the same, past 12,000 calls with no revert", long.call, long.clarinet),
    row("a step of the fuzzer on one thread, with its invariant and its guidance", search.step, search.clarinet),
    row("the same on a system of four contracts, with five invariants in JavaScript", system.step, system.clarinet),
    row(
      `a call that changes one key of a 2 MB state, and adds ${Math.round(large.bytes / 1024)} kB to the file`,
      large.time,
      warm.clarinet,
    ),
  ],
);
process.exit(0);
