// What a workspace on disk costs as it grows. Sizes may be given as arguments. docs/performance.md gives the method.
import assert from "node:assert/strict";
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Engine } from "../src/engine/engine.js";
import { generateAccounts } from "../src/engine/keys/accounts.js";
import { keyAt } from "../src/engine/keys/keyring.js";
import { draftOf } from "../src/engine/settlement/drafts.js";
import { addressOf } from "../src/protocol/address.js";
import { fromHex } from "../src/support/hex.js";
import { medians, milliseconds, type Probe, printTable, timed } from "./measure.js";
import { type Server, startDevnode } from "./servers.js";
import { type Signed, signAsSdk } from "./signing.js";

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10_000, 100_000, 1_000_000];
const SAMPLING = { rounds: 20, batch: 50, warmUp: 80 };
const SAMPLES = (SAMPLING.rounds + SAMPLING.warmUp) * SAMPLING.batch;
const SHORT_CHAIN = 5;

const [first] = generateAccounts(1);
const seedOf = (chain: number) => ({ seed: chain === 0 ? fromHex(first?.seed ?? "") : Buffer.from(`chain ${chain}`) });
const addressAt = (chain: number, index: number) => addressOf(keyAt(seedOf(chain), index).publicKey);

/** Where the nth transaction goes. Each chain pays the next, so that all have funds. */
const SHAPES = {
  "one long chain": (n: number) => ({ chain: 0, index: n }),
  "chains of five": (n: number) => ({ chain: Math.floor(n / SHORT_CHAIN), index: n % SHORT_CHAIN }),
};
type Shape = (typeof SHAPES)[keyof typeof SHAPES];

const paymentFrom = (chain: number) =>
  draftOf("transfer", { ucoTransfers: [{ to: addressAt(chain + 1, 0), amount: 1n }] });
const megabytes = (bytes: number) => `${Math.round(bytes / 2 ** 20)} MB`;

/** Grows one workspace and keeps a copy at each size. Returns this process's memory at each. */
async function fill(folder: string, shape: Shape): Promise<number[]> {
  const file = join(folder, "growing.sqlite");
  const memory: number[] = [];
  let count = 0;
  for (const size of SIZES) {
    const engine = new Engine({ file, fee: "none" });
    let peak = 0;
    for (; count < size; count++) {
      const { chain } = shape(count);
      assert.equal((await engine.send(seedOf(chain), paymentFrom(chain))).status, "accepted");
      if (count % 1000 !== 0) continue;
      peak = Math.max(peak, process.memoryUsage.rss());
      await new Promise(setImmediate);
    }
    await engine.close();
    memory.push(peak);
    mkdirSync(join(folder, String(size)));
    copyFileSync(file, join(folder, String(size), "chain.sqlite"));
    console.error(`${size} transactions stored`);
  }
  rmSync(file);
  return memory;
}

function transfers(server: Server, shape: Shape, size: number): Probe {
  const signed = Array.from({ length: SAMPLES }, (_, offset) => {
    const { chain, index } = shape(size + offset);
    return signAsSdk(seedOf(chain), index, paymentFrom(chain));
  }).reverse();
  return () => timed(() => server.rpc("send_transaction", (signed.pop() as Signed).params));
}

/** A page of a chain and its balance, from places spread over all of history. */
function pages(server: Server, shape: Shape, size: number): Probe {
  let asked = 0;
  return () => {
    const { chain, index } = shape(((++asked * 7919 * 7919) % (size / SHORT_CHAIN)) * SHORT_CHAIN);
    const address = addressAt(chain, index);
    const page = `transactionChain(address: $at, pagingAddress: $at) { address validationStamp { ledgerOperations { fee } } }`;
    const body = JSON.stringify({
      query: `query ($at: Address!) { ${page} balance(address: $at) { uco } }`,
      variables: { at: address },
    });
    return timed(async () =>
      assert.ok(JSON.parse(await server.request("/api", body)).data.transactionChain.length >= SHORT_CHAIN),
    );
  };
}

const bySize = <T>(make: (size: number, position: number) => T) =>
  Object.fromEntries(SIZES.map((size, at) => [size, make(size, at)]));
const rows: string[][] = [];

/** Each shape is filled in a process of its own, whose memory is then that work's alone. */
async function fillApart([name, shape]: [string, Shape]) {
  const folder = mkdtempSync(join(tmpdir(), "devnode-growth-"));
  const filler = fork(fileURLToPath(import.meta.url), SIZES.map(String));
  filler.send({ folder, name });
  const [filling] = (await once(filler, "message")) as [number[]];
  filler.kill();
  return { name, shape, folder, filling };
}

if (process.send) {
  const [{ folder, name }] = (await once(process, "message")) as [{ folder: string; name: keyof typeof SHAPES }];
  process.send(await fill(folder, SHAPES[name]));
  await once(process, "disconnect");
  process.exit();
}

for (const { name, shape, folder, filling } of await Promise.all(Object.entries(SHAPES).map(fillApart))) {
  const start = (size: number) => startDevnode("--data-dir", folder, "--workspace", String(size), "--fee", "none");
  const restart = (size: number) => async () => {
    const server = await start(size);
    await server.stop();
    return server.startTime;
  };
  const restarts = await medians(bySize(restart), { rounds: 9, batch: 1, warmUp: 1 });
  const servers: Server[] = [];
  for (const size of SIZES) servers.push(await start(size));
  const queries = await medians(
    bySize((size, at) => pages(servers[at] as Server, shape, size)),
    SAMPLING,
  );
  const sends = await medians(
    bySize((size, at) => transfers(servers[at] as Server, shape, size)),
    SAMPLING,
  );

  for (const [at, size] of SIZES.entries()) {
    const server = servers[at] as Server;
    assert.equal(JSON.parse(await server.request("/info")).chain.height, size + SAMPLES);
    const serving = Number(execFileSync("ps", ["-o", "rss=", "-p", String(server.child.pid)])) * 1024;
    await server.stop();
    const costs = [sends, queries, restarts].map((times) => {
      const [time = 0, smallest = 0] = [times[size], times[SIZES[0] as number]];
      return `${milliseconds(time)} (${(time / smallest).toFixed(2)})`;
    });
    const file = statSync(join(folder, String(size), "chain.sqlite")).size;
    rows.push([name, size.toLocaleString("en"), ...costs, ...[serving, filling[at] ?? 0, file].map(megabytes)]);
  }
  rmSync(folder, { recursive: true });
}

printTable(
  ["shape", "transactions", "a transfer", "a query", "a restart", "memory, serving", "memory, filling", "file"],
  rows,
);
