import { once } from "node:events";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { MAX_FRAME_BYTES } from "../../src/server/node-api/socket/phoenix-server.js";
import { START } from "../support/server.js";
import { signed, startNode } from "./setting.js";

test("oracleUpdate carries each new price", async () => {
  const { engine, openSocket } = await startNode();
  const { subscribe, next } = await openSocket();
  await subscribe("oracleUpdate { timestamp services { uco { usd eur } } }");
  for (const usd of [0.25, 0.5]) {
    await engine.publishOracle({ usd, eur: 0.2 });
    expect((await next()).result.data.oracleUpdate).toEqual({ timestamp: START, services: { uco: { usd, eur: 0.2 } } });
  }
});

test("a pooled transaction is confirmed when its block is emitted", async () => {
  const node = await startNode({ settings: { autoEmit: false } });
  const transaction = signed(node.alice, 0);
  const { subscribe, push, next } = await node.openSocket();
  await subscribe(`seen: transactionConfirmed(address: "${transaction.address}") { nb_confirmations }`);
  expect((await node.submit(transaction)).result.status).toBe("pending");
  expect((await push("doc", { query: "{ __typename }" })).status).toBe("ok");
  await node.engine.emit();
  expect((await next()).result).toEqual({ data: { seen: { nb_confirmations: 1 } } });
});

test("leaving the control topic ends its subscriptions", async () => {
  const { engine, openSocket } = await startNode();
  const { subscribe, push, next } = await openSocket();
  await subscribe("oracleUpdate { timestamp }");
  await push("phx_leave");
  await next();
  await engine.publishOracle({ usd: 1 });
  expect(await push("phx_join")).toEqual({ status: "ok", response: {} });
});

test("200 clients each hear of their own transaction", async () => {
  const node = await startNode({ fee: "none" });
  const heard = async (_, index) => {
    const transaction = signed({ seed: Buffer.from(`client ${index}`) }, 0);
    const { subscribe, next } = await node.openSocket();
    await subscribe(`transactionConfirmed(address: "${transaction.address}") { address }`);
    await node.submit(transaction);
    return (await next()).result.data.transactionConfirmed.address === transaction.address;
  };
  expect(await Promise.all(Array.from({ length: 200 }, heard))).toEqual(Array(200).fill(true));
});

test.each([
  ["doc", {}, "No query document supplied"],
  ["doc", { query: "{ __typename }", variables: 5 }, "could not be decoded"],
  ["doc", { query: "subscription { oracleUpdate @skip(if: true) { timestamp } }" }, "selects nothing"],
  ["unsubscribe", {}, "needs a subscriptionId"],
  ["shout", {}, "unknown event"],
])("%s with %j gets an error, and the socket stays open", async (event, payload, message) => {
  const { push } = await (await startNode()).openSocket();
  const reply = await push(event, payload);
  expect(reply.status).toBe("error");
  expect(JSON.stringify(reply.response)).toContain(message);
  expect((await push("doc", { query: "{ __typename }" })).status).toBe("ok");
});

test.each([
  ["text that is no message", "hello", 1007],
  ["the other framing", '{"topic": "phoenix", "event": "heartbeat"}', 1007],
  ["a frame over the limit", "x".repeat(MAX_FRAME_BYTES + 1), 1009],
])("%s closes the socket", async (_, frame, code) => {
  const { socket } = await (await startNode()).openSocket();
  socket.send(frame);
  expect((await once(socket, "close"))[0]).toBe(code);
});

test.each([
  ["/socket/websocket?vsn=3.0.0", 403],
  ["/socket/longpoll", 404],
])("%s is refused", async (path, status) => {
  const { url } = await startNode();
  const [error] = await once(new WebSocket(url.replace("http", "ws") + path), "error");
  expect(error.message).toContain(String(status));
});

test("closing the server tells its clients", async () => {
  const node = await startNode();
  const { socket } = await node.openSocket();
  const [[code]] = await Promise.all([once(socket, "close"), node.close()]);
  expect(code).toBe(1001);
});
