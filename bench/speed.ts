// devnode beside Anvil, in one run. docs/performance.md gives the method.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import WebSocket from "ws";
import { generateAccounts } from "../src/engine/keys/accounts.js";
import { deploymentOf, draftOf } from "../src/engine/settlement/drafts.js";
import { fromHex } from "../src/support/hex.js";
import { createDevNode, median, medians, milliseconds, type Probe, printTable, timed } from "./measure.js";
import { type Server, startAnvil, startBareNode, startDevnode } from "./servers.js";
import { signAsSdk, signedRun } from "./signing.js";

const SAMPLING = { rounds: 20, batch: 50, warmUp: 80 };
const COLD = { rounds: 4, batch: 50, warmUp: 0 };
const SAMPLES = (SAMPLING.rounds + SAMPLING.warmUp) * SAMPLING.batch;
/** Anvil slows down as its chain grows. It is compared at its best, reset after this many. */
const SHORT_ANVIL_CHAIN = 500;
const LONG_CHAIN = 100_000;
const HOURS_IN_A_YEAR = 8760;

const BUMP = 'State.set("count", State.get("count", 0) + 1)';
const COUNTER = `@version 1
condition triggered_by: transaction, on: bump(), as: []
actions triggered_by: transaction, on: bump() do
  ${BUMP}
end
export fun count() do
  State.get("count", 0)
end
export fun work() do
  total = 1.5
  items = []
  for round in 1..2000 do
    total = total * 1.0001 + 0.25 - 0.125
    items = List.prepend(items, [round: round, total: total])
  end
  List.size(items)
end
`;
const HOURLY = `@version 1\nactions triggered_by: interval, at: "0 * * * *" do\n  ${BUMP}\nend\n`;

const accounts = generateAccounts().map(({ address, seed }) => ({ address, seed: fromHex(seed) }));
const account = (index: number) => accounts[index] as (typeof accounts)[number];
const PAYMENT = draftOf("transfer", { ucoTransfers: [{ to: account(9).address, amount: 1n }] });

async function anvilTransfers(anvil: Server, chainLength: number): Promise<Probe> {
  const [from, to] = await anvil.rpc<string[]>("eth_accounts", "[]");
  const signed: string[] = [];
  for (let nonce = 0; nonce < chainLength; nonce++) {
    const fees = { gas: "0x5208", maxFeePerGas: "0x77359400", maxPriorityFeePerGas: "0x1" };
    const transfer = { from, to, value: "0x1", nonce: `0x${nonce.toString(16)}`, ...fees };
    signed.push(JSON.stringify([await anvil.rpc("eth_signTransaction", JSON.stringify([transfer]))]));
  }
  let sent = 0;
  return async () => {
    const nonce = sent++ % chainLength;
    if (nonce === 0) await anvil.rpc("anvil_reset", "[]");
    return timed(async () => {
      const receipt = await anvil.rpc<{ status: string }>("eth_sendRawTransactionSync", signed[nonce] as string);
      assert.equal(receipt.status, "0x1");
    });
  };
}

/** Until the reply, which comes after the commit. */
function transfersToReply(node: Server): Probe {
  const next = signedRun(account(0), 0, SAMPLES, PAYMENT);
  return () => timed(() => node.rpc("send_transaction", next().params));
}

/** Until `transactionConfirmed` arrives on a socket that subscribed beforehand. */
async function transfersToEvent(node: Server, count = SAMPLES): Promise<Probe> {
  const next = signedRun(account(1), 0, count, PAYMENT);
  const socket = new WebSocket(`ws://127.0.0.1:${node.port}/socket/websocket?vsn=2.0.0`);
  const hear = async () => JSON.parse(String((await once(socket, "message"))[0]))[4];
  const ask = (event: string, payload: object) => {
    socket.send(JSON.stringify(["1", "1", "__absinthe__:control", event, payload]));
    return hear();
  };
  await once(socket, "open");
  await ask("phx_join", {});
  return async () => {
    const { address, params } = next();
    const query = `subscription { transactionConfirmed(address: "${address}") { nbConfirmations } }`;
    const { response } = await ask("doc", { query });
    const confirmed = hear();
    const time = await timed(() => Promise.all([node.rpc("send_transaction", params), confirmed]));
    assert.equal((await confirmed).result.data.transactionConfirmed.nbConfirmations, 1);
    await ask("unsubscribe", response);
    return time;
  };
}

async function contractProbes(node: Server): Promise<{ call: Probe; work: Probe }> {
  const contract = account(2);
  await node.rpc("send_transaction", signAsSdk(contract, 0, deploymentOf(COUNTER, contract.seed)).params);
  const bump = draftOf("transfer", { recipients: [{ address: contract.address, action: "bump", args: [] }] });
  const next = signedRun(account(3), 0, SAMPLES, bump);
  const read = (name: string) =>
    node.rpc("contract_fun", `{"contract":"${contract.address}","function":"${name}","args":[]}`);
  let count = 0;
  const call = async () => {
    await node.rpc("send_transaction", next().params);
    assert.equal(await read("count"), ++count);
  };
  return { call: () => timed(call), work: () => timed(async () => assert.equal(await read("work"), 2000)) };
}

async function snapshotProbe(): Promise<Probe> {
  const node = await createDevNode({ fee: "none" });
  const [alice, bob] = node.accounts;
  await alice.deploy(HOURLY);
  assert.equal((await node.advanceTime(`${LONG_CHAIN}h`)).fired, LONG_CHAIN);
  const counter = await alice.deploy(COUNTER);
  return () =>
    timed(async () => {
      const id = await node.snapshot();
      await bob.call(counter, "bump");
      await node.revert(id);
    });
}

async function intervalRun(node: Server): Promise<number> {
  const contract = account(4);
  await node.rpc("send_transaction", signAsSdk(contract, 0, deploymentOf(HOURLY, contract.seed)).params);
  const years: number[] = [];
  while (years.length < 3) {
    const jump = async () =>
      assert.equal(JSON.parse(await node.request("/advance_time?by=365d")).fired, HOURS_IN_A_YEAR);
    years.push(await timed(jump));
  }
  return median(years) / HOURS_IN_A_YEAR;
}

/** The first transfers of fresh processes, all of them counted. Of several such pairs, the one with the middle ratio. */
async function coldTransfers(): Promise<{ anvil: number; event: number }> {
  const pairs = [];
  while (pairs.length < 5) {
    const [anvil, node] = [await startAnvil(), await startDevnode("--memory")];
    const count = COLD.rounds * COLD.batch;
    pairs.push(
      await medians({ anvil: await anvilTransfers(anvil, count), event: await transfersToEvent(node, count) }, COLD),
    );
    await Promise.all([anvil.stop(), node.stop()]);
  }
  return pairs.sort((a, b) => a.event / a.anvil - b.event / b.anvil)[2] as { anvil: number; event: number };
}

const startOf = (start: () => Promise<Server>) => async () => {
  const server = await start();
  await server.stop();
  return server.startTime;
};

async function libraryStart(): Promise<number> {
  const began = performance.now();
  const node = await createDevNode();
  const time = performance.now() - began;
  await node.close();
  return time;
}

const starts = await medians(
  {
    anvil: startOf(startAnvil),
    command: startOf(() => startDevnode("--memory")),
    bare: startOf(startBareNode),
    library: libraryStart,
  },
  { rounds: 15, batch: 1, warmUp: 2 },
);

const folder = mkdtempSync(join(tmpdir(), "devnode-bench-"));
const [anvil, grownAnvil, node, onDisk] = [
  await startAnvil(),
  await startAnvil(),
  await startDevnode("--memory"),
  await startDevnode("--data-dir", folder),
];
const times = await medians(
  {
    snapshot: await snapshotProbe(),
    anvil: await anvilTransfers(anvil, SHORT_ANVIL_CHAIN),
    grownAnvil: await anvilTransfers(grownAnvil, SAMPLES),
    event: await transfersToEvent(node),
    reply: transfersToReply(node),
    disk: transfersToReply(onDisk),
    ...(await contractProbes(node)),
  },
  SAMPLING,
);
const { chain } = JSON.parse(await onDisk.request("/status"));
assert.equal(chain.height, SAMPLES);
const cold = await coldTransfers();
const interval = await intervalRun(node);
await Promise.all([anvil, grownAnvil, node, onDisk].map((server) => server.stop()));
rmSync(folder, { recursive: true });

const BASES = { transfer: times.anvil, "cold transfer": cold.anvil, start: starts.anvil };
const row = (work: string, time: number, unit: keyof typeof BASES) => {
  const grown = unit === "transfer" ? (time / times.grownAnvil).toFixed(2) : "";
  return [work, milliseconds(time), `${unit}, ${milliseconds(BASES[unit])}`, (time / BASES[unit]).toFixed(2), grown];
};
printTable(
  ["work", "devnode", "Anvil", "ratio", `ratio to Anvil never reset (${milliseconds(times.grownAnvil)})`],
  [
    row(
      "a transfer over HTTP, to its confirmation on the socket, among a fresh node's first 200",
      cold.event,
      "cold transfer",
    ),
    row("the same, warm", times.event, "transfer"),
    row("the same, to the reply that follows its commit", times.reply, "transfer"),
    row("the same, on a workspace on disk", times.disk, "transfer"),
    row("a contract call over HTTP, until its new state is read", times.call, "transfer"),
    row("an interval run that updates state, in a jump of a year of hours", interval, "transfer"),
    row("`devnode start --memory` to the first answer", starts.command, "start"),
    row("of which Node.js, to the answer of an empty server", starts.bare, "start"),
    row("`createDevNode()` in a warm process", starts.library, "start"),
    row("snapshot, one call, revert, on a chain of 100,000 transactions", times.snapshot, "transfer"),
    row("a function of 2,000 rounds, over HTTP", times.work, "transfer"),
  ],
);
process.exit(0);
