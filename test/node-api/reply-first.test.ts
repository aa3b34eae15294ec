import { once } from "node:events";
import { expect, test } from "vitest";
import { sendMany } from "./sdk-sender.mjs";
import { signed, startNode } from "./setting.js";

// The SDK starts a 60-second timer on the reply to send_transaction, which only later news of the transaction stops.

const confirmation = ({ address }) => `transactionConfirmed(address: "${address}") { address }`;

test("an SDK in the node's own process hears nothing before the reply", async () => {
  const { url, engine } = await startNode();
  expect(await sendMany(url, engine.accounts[0].seed, 40)).toEqual({ confirmed: 30, refused: 10, early: 0 });
});

test("news waits for the pong", async () => {
  const node = await startNode();
  const transaction = signed(node.alice, 0);
  const { socket, subscribe, push, next } = await node.openSocket({ autoPong: false });
  await subscribe(confirmation(transaction));
  const [[ping]] = await Promise.all([once(socket, "ping"), node.submit(transaction)]);
  expect(await push("doc", { query: "{ __typename }" })).toMatchObject({ status: "ok" });
  socket.pong(ping);
  expect((await next()).result.data.transactionConfirmed.address).toBe(transaction.address);
});

test("a client that answers no ping still gets its news", async () => {
  const node = await startNode();
  const transaction = signed(node.alice, 0);
  const { subscribe, next } = await node.openSocket({ autoPong: false });
  await subscribe(confirmation(transaction));
  await node.submit(transaction);
  expect((await next()).result.data.transactionConfirmed.address).toBe(transaction.address);
});

test("a socket that follows several transactions is not pinged, and hears of them in order", async () => {
  const node = await startNode();
  const transactions = [0, 1, 2].map((index) => signed(node.alice, index));
  const { socket, subscribe, next } = await node.openSocket();
  let pings = 0;
  socket.on("ping", () => pings++);
  for (const each of transactions) await subscribe(confirmation(each));
  for (const each of transactions) await node.submit(each);
  for (const { address } of transactions) expect((await next()).result.data.transactionConfirmed).toEqual({ address });
  expect(pings).toBe(0);
});
