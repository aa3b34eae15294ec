import { expect, test } from "vitest";
import { warningsOf } from "../node-api/warnings.js";
import { connectRaw, STRANGER, startNode } from "./setting.js";

const payment = { type: "transfer", data: { ledger: { uco: { transfers: [{ to: STRANGER, amount: 1 }] } } } };
const contract = { type: "contract", data: { code: "@version 1\nexport fun one() do\n1\nend" } };

test.each([
  ["get_accounts", {}, ["the method get_accounts"]],
  ["subscribeAccount", { name: "archethic-wallet-account0" }, ['without "serviceName"']],
  ["subscribeAccount", { serviceName: "account0" }, ['the service name "account0"']],
  ["sendTransaction", { type: "data", data: { content: "note" } }, ["a data transaction"]],
  ["sendTransaction", { ...contract, generateEncryptedSeedSC: true }, ["a random seed"]],
  ["subscribeAccount", { serviceName: "archethic-wallet-account0" }, []],
  ["sendTransaction", payment, []],
])("%s with %j is answered, and warns of %j", async (method, payload, words) => {
  const node = await startNode();
  const warnings = warningsOf(node.engine);
  await (await connectRaw(node)).request(method, payload);
  expect(await warnings()).toEqual(words.map((each) => expect.stringContaining(each)));
});

test("a send that is dropped from the pool is told", async () => {
  const node = await startNode();
  await node.engine.configure({ autoEmit: false });
  const pooled = new Promise((resolve) => node.engine.events.on("pooled", resolve));
  const reply = (await connectRaw(node)).request("sendTransaction", payment).catch((error) => error);
  await node.engine.drop((await pooled).address);
  expect(await reply).toMatchObject({ code: 4901, message: expect.stringContaining("dropped transaction") });
});
