import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ControlError } from "../../src/control/errors.js";
import { invoke } from "../../src/control/invoke.js";
import { remoteDump, remoteInvoke } from "../../src/testing/transport/remote-invoke.js";
import { openServer, START, startServer } from "../support/server.js";
import { COUNTER, deploy, ticker, UCO } from "./contracts.js";

let server: Awaited<ReturnType<typeof openServer>>;
let contract: string;
let refusal: { address: string };
const calls = [];

beforeAll(async () => {
  server = await openServer({ coverage: true });
  contract = await deploy(server, COUNTER, { file: "counter.exs" });
  await deploy(server, ticker("0 0 1 1 *"));
  for (const step of [1, 2, 3, 4, 5]) {
    await server.get("/advance_time?by=1h");
    calls.push(
      await server.post("/send", { from: 1, contract, action: "add", args: [step, "\u001b[2J"], amount: UCO }),
    );
  }
  refusal = (await server.post("/send", { from: 2, contract, action: "add", args: [-1, ""] })).error;
});
afterAll(() => server.close());

async function allPages(path, field) {
  const items = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await server.get(`${path}${path.includes("?") ? "&" : "?"}limit=2${cursor && `&cursor=${cursor}`}`);
    expect(page[field].length).toBeGreaterThan(0);
    expect(page[field].length).toBeLessThanOrEqual(2);
    items.push(...page[field]);
    cursor = page.next;
  }
  expect(items).toEqual((await server.get(path))[field]);
  return items;
}

test("blocks link back to the first", async () => {
  const blocks = await allPages("/blocks", "blocks");
  expect(blocks.map(({ previous_hash }) => previous_hash)).toEqual([...blocks.slice(1).map(({ hash }) => hash), null]);
  expect(blocks.at(-1).hash).toBe((await server.get("/info")).genesis_hash);
  expect((await server.get("/block?height=9")).block).toEqual(blocks[0]);
  const first = await server.get(`/block/${blocks[1].hash}?limit=1`);
  expect(first).toMatchObject({
    block: { kind: "micro", transaction_count: 2 },
    transactions: [{ address: calls[4].address }],
  });
  expect(await server.get(`/block/${blocks[1].hash}?cursor=${first.next}`)).toMatchObject({
    transactions: [{ from: contract }],
    next: null,
  });
  expect((await server.get("/block/00")).httpStatus).toBe(404);
});

test("a chain's history, outputs and balance over time", async () => {
  expect((await allPages("/tx/1", "transactions")).map(({ address }) => address)).toEqual(
    calls.map(({ address }) => address).reverse(),
  );
  expect((await server.get("/tx/9")).transactions).toEqual([]);
  const outputs = await allPages(`/unspent/${contract}`, "outputs");
  expect(outputs.reduce((sum, { amount = 0 }) => sum + amount, 0)).toBe(105 * UCO);
  expect(outputs.find(({ type }) => type === "state").state.count).toBe(15);
  const { points } = await server.get(`/balance_history/${calls[2].address}?points=2`);
  expect(points.map(({ time, balance }) => [(time - START) / 3600, balance / UCO])).toEqual([
    [0, 1e6],
    [1, 999_998],
    [5, 999_990],
    [5, 999_990],
  ]);
  expect(await allPages("/balances", "balances")).toHaveLength(12);
});

test("a transaction has its fields, its stamp and its block", async () => {
  const reply = await server.get(`/transaction/${calls[1].address}`);
  expect(reply).toMatchObject({
    status: "accepted",
    index: 2,
    time: START + 7200,
    fee: UCO,
    transfers: [{ to: contract, amount: UCO }],
    block: { kind: "micro", height: calls[1].chain.height - 1 },
    transaction: { data: { recipients: [{ action: "add", args: [2, "\u001b[2J"] }] } },
    stamp: { consumed_inputs: [{ amount: 999_998 * UCO }], unspent_outputs: [{ amount: 999_996 * UCO }] },
  });
  expect((await server.get(`/transaction/${contract}`)).httpStatus).toBe(404);
});

test("a trace is found by address, entry or chain, and is safe to print", async () => {
  const { trace, text } = await server.get(`/trace/${calls[4].address}`);
  expect(trace).toEqual(calls[4].trace);
  expect(text).toContain("counter.exs runs add/2: succeeded");
  expect(text).toContain('state "count": 10 -> 15');
  expect(text).not.toContain("\u001b");
  expect((await server.get(`/trace/${trace[1].id}`)).trace).toEqual(trace);
  expect((await server.get(`/trace/${server.engine.accounts[1].address}`)).trace).toEqual(trace);
  expect(await (await fetch(`${server.url}/trace/${calls[4].address}?format=text`)).text()).toBe(`${text}\n`);
  expect((await server.get("/trace/9999")).httpStatus).toBe(404);
  expect((await server.get(`/trace/${server.engine.accounts[9].address}`)).httpStatus).toBe(404);
});

test("activity is filtered by kind and by chain", async () => {
  expect(await allPages("/activity?kinds=log", "entries")).toHaveLength(5);
  expect(await allPages("/activity?account=1", "entries")).toHaveLength(5);
  expect((await server.get("/activity?kinds=refusal,log&account=2")).entries).toMatchObject([
    { address: refusal.address, summary: expect.stringMatching(/^REFUSED transfer .* from account 2/) },
  ]);
});

test("a search tells what something is", async () => {
  const { top_hash } = calls[0].chain;
  const kindOf = async (query) => (await server.post("/search", { query })).kind;
  expect(await kindOf(` 0x${contract.toLowerCase()} `)).toBe("contract");
  expect(await Promise.all([calls[0].address, refusal.address, top_hash, "3", "what"].map(kindOf))).toEqual([
    "transaction",
    "transaction",
    "block",
    "chain",
    undefined,
  ]);
});

describe("a remote client", () => {
  test("gets the very replies and errors that a caller in the process does", async () => {
    const [here, there] = [await startServer({ coverage: true }), await startServer({ coverage: true })];
    async function both(name, parameters = {}) {
      const [local, remote] = await Promise.all([
        invoke(here, name, parameters).catch((error) => error),
        remoteInvoke(there.url)(name, parameters).catch((error) => error),
      ]);
      const comparable = (each) => (each instanceof Error ? [each.code, each.message, each.details ?? {}] : each);
      expect(comparable(remote), name).toEqual(comparable(local));
      return remote;
    }
    const { contract } = await both("deploy", { source: COUNTER, amount: 10n ** 12n });
    await both("deploy", { source: ticker("0 8 * * *"), amount: 10n ** 12n });
    const odd = { amount: 1, fee: 2.5, state: [2n ** 70n, null], value: { balance: "x" } };
    await both("set_state", { address: contract, state: { odd } });
    const call = await both("send", { from: 1, contract, action: "add", args: [2, odd], content_hex: "ff" });
    expect(call.trace[1].stateAfter.get("count")).toBe(2);
    expect((await both("read", { contract, function: "get", args: ["odd"] })).value.value.get("state")).toEqual([
      2n ** 70n,
      null,
    ]);
    expect(await both("send", { from: 1, contract, action: "add", args: [-1n, ""] })).toBeInstanceOf(ControlError);
    expect(
      (await both("read", { contract, function: "divide", args: [1n, 0n] })).details.explanation.location.line,
    ).toBe(15);
    expect((await both("emit_kb", { m: 1 })).code).toBe("unknown_parameter");
    await both("advance_time", { by: "2d", traces: true });
    await both("oracle", { usd: 2 });
    await both("transaction", { address: call.address });
    await both("contract", { contract });
    for (const name of ["balance", "balance_history", "tx", "unspent"]) await both(name, { account: contract });
    for (const name of ["status", "accounts", "activity", "blocks", "contracts", "coverage", "schedule", "wallet"])
      await both(name);
    const dump = Buffer.concat(await (await remoteDump(there.url)).toArray());
    expect(dump.toString("latin1", 0, 15)).toBe("SQLite format 3");
  });

  test("says so when what answers is no devnode, or nothing does", async () => {
    const other = createServer((_, response) => response.end("<html>")).listen(0, "127.0.0.1");
    await once(other, "listening");
    onTestFinished(() => void other.close());
    const url = `http://127.0.0.1:${other.address().port}`;
    await expect(remoteInvoke(url)("status", {})).rejects.toMatchObject({ code: "not_a_devnode" });
    await new Promise((resolve) => other.close(resolve));
    await expect(remoteInvoke(url)("status", {})).rejects.toThrow(`No node is running at ${url}`);
    await expect(remoteInvoke("localhost:1")("status", {})).rejects.toMatchObject({ code: "invalid_url" });
  });
});

test("a closed node says so to a caller in the process", async () => {
  const closed = await openServer();
  await closed.close();
  await expect(invoke(closed, "status", {})).rejects.toMatchObject({ code: "closed" });
});
