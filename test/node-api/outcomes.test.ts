import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { sdkClient } from "../support/sdk.js";
import { signed, startNode } from "./setting.js";

const confirmed = ({ address }) => `transactionConfirmed(address: "${address}") { nbConfirmations }`;
const refused = ({ address }) => `transactionError(address: "${address}") { error { code } }`;
const tooDear = (to) => draftOf("transfer", { ucoTransfers: [{ to, amount: 2n ** 60n }] });
const nextOrSilence = (client) => Promise.race([client.next(), sleep(500, "silence")]);

test("a subscription that comes just late hears the confirmation once, and a later one nothing", async () => {
  const node = await startNode();
  const transaction = signed(node.alice, 0);
  const [client, later] = [await node.openSocket(), await node.openSocket()];
  await node.submit(transaction);
  await client.subscribe(refused(transaction));
  await client.subscribe(confirmed(transaction));
  expect((await client.next()).result.data).toEqual({ transactionConfirmed: { nbConfirmations: 1 } });
  await later.subscribe(confirmed(transaction));
  expect(await Promise.all([client, later].map(nextOrSilence))).toEqual(["silence", "silence"]);
});

test("it hears a refusal too", async () => {
  const node = await startNode();
  const transaction = signed(node.alice, 0, tooDear(node.bob.address));
  const client = await node.openSocket();
  await node.submit(transaction);
  await client.subscribe(refused(transaction));
  expect((await client.next()).result.data.transactionError.error.code).toBe(-31000);
});

test("a client that subscribes in order to send again does not hear of its last try", async () => {
  const node = await startNode();
  const client = await node.openSocket();
  const [first, second] = [signed(node.alice, 0, tooDear(node.bob.address)), signed(node.alice, 0)];
  await node.submit(first);
  await client.subscribe(refused(second));
  await node.submit(second);
  expect(await nextOrSilence(client)).toBe("silence");
});

test("a confirmation that a revert undid is not told", async () => {
  const node = await startNode();
  const [transaction, client, id] = [signed(node.alice, 0), await node.openSocket(), await node.engine.snapshot()];
  await node.submit(transaction);
  await node.engine.revert(id);
  await client.subscribe(confirmed(transaction));
  expect(await nextOrSilence(client)).toBe("silence");
});

test.each([
  ["drop", (engine, { address }) => engine.drop(address)],
  ["revert", (engine, _, id) => engine.revert(id)],
  ["reset", (engine) => engine.reset()],
])("the SDK is told when a %s takes its transaction out of the pool", async (cause, takeOut) => {
  const { engine, url, bob } = await startNode();
  await engine.configure({ autoEmit: false });
  const id = await engine.snapshot();
  const pooled = new Promise((resolve) => engine.events.on("pooled", resolve));
  const outcome = sdkClient(url).send(engine.accounts[0].seed, (tx) => tx.addUCOTransfer(bob.address, 1n));
  await takeOut(engine, await pooled, id);
  expect((await outcome).error).toMatchObject({ code: -31502, data: expect.stringContaining(`A ${cause} took`) });
});
