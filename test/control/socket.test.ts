import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { MAX_BODY_BYTES } from "../../src/server/http-io.js";
import { START, startServer } from "../support/server.js";
import { logs, publicFunction, returns } from "../wasm/modules.js";
import { COUNTER, deploy, ticker, wasmOf } from "./contracts.js";
import { connect, dial, handshake } from "./socket-client.js";

test("a reply carries its request's tag, and what HTTP would give", async () => {
  const server = await startServer();
  const client = await connect(server);
  const { httpStatus: _, ...status } = await server.get("/status");
  expect(await client.ask("status")).toEqual(status);
  client.socket.send('{"target": "chain", "action": "emit_kb", "payload": {"n": 2}}');
  expect(await client.until(({ action }) => action === "emit_kb")).toMatchObject({
    origin: "chain",
    tag: "untagged",
    payload: { result: "ok", chain: { height: 2 } },
  });
});

test("bad requests get errors, and the connection goes on", async () => {
  const client = await connect(await startServer());
  expect((await client.ask("emti")).error).toMatchObject({
    code: "unknown_action",
    message: expect.stringContaining('"emit"'),
  });
  expect((await client.ask("constructor")).error.code).toBe("unknown_action");
  expect((await client.ask("emit_kb", { m: 1 })).error.code).toBe("unknown_parameter");
  expect((await client.ask("emit_kb", [1])).error.message).toContain("Expected an object");
  expect((await client.ask("subscribe", { type: "blokcs" })).error.message).toContain('Did you mean "blocks"?');
  for (const text of ["{", "5", "{}", "[".repeat(9999)]) client.socket.send(text);
  expect((await client.ask("clock")).result).toBe("ok");
  const codes = client.messages.filter(({ action }) => action === "error").map(({ payload }) => payload.error.code);
  expect(codes).toEqual(["invalid_json", "invalid_parameter", "missing_parameter", "invalid_json"]);
});

test("a frame over the limit ends only its own connection", async () => {
  const server = await startServer();
  const [loud, quiet] = [await connect(server), await connect(server)];
  loud.socket.send(" ".repeat(MAX_BODY_BYTES + 1));
  expect((await once(loud.socket, "close"))[0]).toBe(1009);
  expect((await quiet.ask("clock")).result).toBe("ok");
});

test("every topic tells of what happened", async () => {
  const server = await startServer();
  const contract = await deploy(server, COUNTER);
  const talker = await server.post("/deploy", wasmOf({ talk: publicFunction(`${logs("hi")} ${returns(1)}`) }));
  const client = await connect(server);
  await client.ask("subscribe", { type: "all" });
  const { id } = await client.ask("snapshot");
  const call = await client.ask("send", { from: 1, contract, action: "add", args: [1, "hello"] });
  const { error } = await client.ask("send", { from: 2, contract, action: "add", args: [-1, ""] });
  await client.ask("read", { contract: talker.contract, function: "talk" });
  expect(client.events("snapshots")).toEqual([{ id }]);
  expect(client.events("transactions")).toMatchObject([{ address: call.address }, { from: contract }]);
  expect(client.events("blocks")).toMatchObject([{ kind: "micro" }, { kind: "key", hash: call.chain.top_hash }]);
  expect(client.events("refusals")).toMatchObject([{ address: error.address, thrown: { code: 7 } }]);
  expect(client.events("logs")).toMatchObject([
    { contract, line: 7, entry: call.trace[1].id },
    { contract: talker.contract, time: START },
  ]);
  expect(client.events("traces").map(({ entries }) => entries[0].address)).toEqual([call.address, error.address]);
  await client.ask("advance_time", { by: 60 });
  await client.ask("oracle", { usd: 2 });
  await client.ask("wallet", { account: 3 });
  await client.ask("auto_emit_mb", { auto_emit: false });
  await client.ask("spend", { from: 0, to: 1, amount: 1 });
  await client.until(({ action, payload }) => action === "pool" && payload.size === 1);
  expect(client.events("clock")).toEqual([{ time: START + 60, mode: "manual" }]);
  expect(client.events("oracle")).toEqual([{ usd: 2, eur: 0.04, time: START + 60 }]);
  expect(client.events("wallet")).toMatchObject([{ current: { index: 3 } }]);
  expect(client.events("settings")).toMatchObject([{ auto_emit_microblocks: false }]);
  await client.ask("revert", { id });
  await client.until(({ action, payload }) => action === "pool" && payload.size === 0);
  expect(client.events("reverts")).toEqual([{ cause: "revert" }]);
});

test("a client hears only its own topics, once, until it unsubscribes", async () => {
  const server = await startServer();
  const [client, other] = [await connect(server), await connect(server)];
  await other.ask("subscribe", { type: "blocks" });
  await client.ask("subscribe", { type: "blocks" });
  expect((await client.ask("subscribe", { type: ["blocks", "clock"] })).subscribed_to).toEqual(["blocks", "clock"]);
  await client.ask("emit_kb");
  expect((await client.ask("unsubscribe", { type: "blocks" })).subscribed_to).toEqual(["clock"]);
  await client.ask("emit_kb");
  await other.ask("advance_time", { by: 1 });
  expect([client.events("blocks").length, other.events("blocks").length, other.events("clock").length]).toEqual([
    1, 2, 0,
  ]);
});

test("a reader that keeps up misses nothing of a jump", async () => {
  const server = await startServer({ fee: "none" });
  await deploy(server, ticker("0 * * * *"));
  const client = await connect(server);
  await client.ask("subscribe", { type: "transactions" });
  await client.ask("advance_time", { by: "30d" });
  expect(client.events("transactions").map(({ index }) => index)).toEqual(
    Array.from({ length: 720 }, (_, at) => at + 2),
  );
});

test("over its rate a client gets the newest event and a count of the rest", async () => {
  const client = await connect(await startServer());
  await client.ask("subscribe", { type: ["blocks", "reverts"], max_per_second: 3 });
  await client.ask("emit_kb", { n: 1000 });
  await client.until(({ payload }) => payload.height === 1000);
  expect(client.events("blocks").map(({ height }) => height)).toEqual([1, 2, 3, 1000]);
  expect(client.events("skipped")).toEqual([{ topic: "blocks", count: 996 }]);
  await client.ask("emit_kb", { n: 10 });
  await client.ask("reset");
  const events = client.messages.filter(({ tag }) => !tag);
  expect(events.slice(-2)).toMatchObject([{ payload: { height: 1010 } }, { action: "reverts" }]);
});

test("a reader that has stopped is dropped, and the others go on", async () => {
  const server = await startServer();
  const [slow, quick] = [await connect(server), await connect(server)];
  for (const client of [slow, quick]) await client.ask("subscribe", { type: "logs" });
  slow.socket.pause();
  const count = 50;
  for (let sent = 0; sent < count; sent++) {
    server.engine.events.emit("log", { contract: "", message: "x".repeat(1024 * 1024) });
    await quick.ask("clock");
  }
  slow.socket.resume();
  await once(slow.socket, "close");
  expect(slow.events("logs").length).toBeLessThan(count);
  expect(quick.events("logs")).toHaveLength(count);
});

test("connections past the limit wait, and past the queue get 400", async () => {
  const server = await startServer({}, { maxSockets: 1 });
  const url = `${server.url}/websocket`;
  const first = await connect(server);
  const pair = [dial(url), dial(url)];
  const outcomes = pair.map(handshake);
  const [refused, index] = await Promise.race(outcomes.map(async (each, at) => [await each, at]));
  expect(refused).toMatchObject({ status: 400, code: "too_many_connections" });
  expect(pair[1 - index].readyState).toBe(pair[1 - index].CONNECTING);

  // One that gives up frees its place in the queue.
  pair[1 - index].terminate();
  await server.get("/settle");
  const next = handshake(dial(url));
  await server.get("/settle");
  first.socket.close();
  expect(await next).toEqual({ status: 101 });
});

test("200 clients are served at once", async () => {
  const server = await startServer();
  const clients = await Promise.all(Array.from({ length: 200 }, () => connect(server)));
  const replies = await Promise.all(clients.map((client) => client.ask("spend", { from: 0, to: 1, amount: 1 })));
  expect(new Set(replies.map(({ address }) => address)).size).toBe(200);
  expect((await server.get("/balance/0")).length).toBe(200);
});

test("the wallet is steered, and its held requests are decided", async () => {
  const { get, wallet, engine } = await startServer();
  const send = () =>
    engine.send({ seed: Buffer.from(engine.accounts[2].seed, "hex") }, draftOf("data", { content: "a" }));
  const request = () =>
    wallet
      .whenApproved({ method: "sendTransaction", origin: "dApp", summary: "data" }, new AbortController().signal, send)
      .then(
        ({ status }) => status,
        ({ code }) => code,
      );
  expect((await get(`/wallet?account=${engine.accounts[2].address}&mode=hold&reject_next=on`)).wallet).toMatchObject({
    current: { index: 2 },
    mode: "hold",
    reject_next: true,
  });
  const outcomes = [request(), request(), request()];
  await vi.waitUntil(() => wallet.state().pending.length === 2);
  const [one, two] = (await get("/wallet")).wallet.pending;
  expect((await get(`/wallet_approve?id=${one.id}`)).chain.height).toBe(1);
  expect((await get(`/wallet_reject?id=${two.id}`)).wallet.pending).toEqual([]);
  expect(await Promise.all(outcomes)).toEqual(["user_rejected", "accepted", "user_rejected"]);
  expect((await get(`/wallet_approve?id=${one.id}`)).httpStatus).toBe(404);
});
