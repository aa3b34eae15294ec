import { Crypto } from "@archethicjs/sdk";
import { expect, test } from "vitest";
import { printJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, pack, returns } from "../wasm/modules.js";
import {
  connectRaw,
  connectSdk,
  failureOf,
  hex,
  START_BALANCE,
  STRANGER,
  sendToNode,
  startNode,
  transfer,
  UCO,
} from "./setting.js";

const COUNTER = `@version 1
condition triggered_by: transaction, on: add(n) do
  if n == 0 do
    throw code: 7, message: "Nothing to add"
  end
  true
end
actions triggered_by: transaction, on: add(n) do
  State.set("total", State.get("total", 0) + n)
end`;

async function withCounter() {
  const node = await startNode();
  const dApp = await connectSdk(node);
  node.wallet.selectAccount(9);
  const deployment = dApp.archethic.transaction.new().setType("contract").setCode(COUNTER);
  const { transactionAddress } = await dApp.rpc.sendTransaction(deployment.setGenerateEncryptedSeedSC(true));
  node.wallet.selectAccount(0);
  const add = (n) => dApp.archethic.transaction.new().setType("transfer").addRecipient(transactionAddress, "add", [n]);
  const total = () => node.engine.chains.state(node.engine.accounts[9].address).get("total");
  return { ...dApp, node, add, total, contract: transactionAddress };
}

test("a send is signed by the current account, at the address that its seed gives", async () => {
  const node = await startNode();
  const { rpc, pay } = await connectSdk(node);
  node.wallet.selectAccount(1);
  const { seed, address } = node.engine.accounts[1];
  expect(await rpc.sendTransaction(pay(STRANGER, 5n * UCO))).toEqual({
    transactionAddress: hex(Crypto.deriveAddress(seed, 1)),
    nbConfirmations: 1,
    maxConfirmations: 1,
  });
  expect([node.balanceOf(STRANGER), node.balanceOf(address)]).toEqual([5n * UCO, START_BALANCE - 6n * UCO]);
});

test("sends made at once take successive indexes", async () => {
  const node = await startNode();
  const { rpc, pay } = await connectSdk(node);
  const indexes = [1, 2, 3, 4, 5];
  const results = await Promise.all(indexes.map(() => rpc.sendTransaction(pay(STRANGER, UCO))));
  expect(results.map((each) => each.transactionAddress)).toEqual(
    indexes.map((index) => hex(Crypto.deriveAddress(node.engine.accounts[0].seed, index))),
  );
});

test("generateEncryptedSeedSC deploys a contract that can answer calls", async () => {
  const { rpc, add, total } = await withCounter();
  await rpc.sendTransaction(add(2));
  await rpc.sendTransaction(add(3));
  expect(total()).toBe(5n);
});

test("refusals have the real wallet's codes, with the cause and the node's own error", async () => {
  const { rpc, pay, add } = await withCounter();
  expect(await failureOf(rpc.sendTransaction(pay(STRANGER, START_BALANCE)))).toMatchObject({
    code: 5004,
    message: expect.stringMatching(/^Insufficient funds: 0000/),
    data: { code: -31000 },
  });
  expect(await failureOf(rpc.sendTransaction(add(0)))).toMatchObject({
    code: 5000,
    message: expect.stringContaining("Nothing to add"),
    data: { code: -31003 },
  });
  const noCode = pay(STRANGER, UCO).setGenerateEncryptedSeedSC(true);
  expect(await failureOf(rpc.sendTransaction(noCode))).toMatchObject({ code: 5003 });
});

test("amounts and arguments over 2^53 stay exact", async () => {
  const { node, total, contract } = await withCounter();
  const { request } = await connectRaw(node);
  await node.engine.setBalance(node.engine.accounts[0].address, 2n ** 63n);
  await request("sendTransaction", transfer(STRANGER, 2n ** 53n + 1n));
  await request("sendTransaction", transfer(STRANGER, String(2n ** 53n + 3n)));
  expect(node.balanceOf(STRANGER)).toBe(2n ** 54n + 4n);
  const recipients = [{ address: contract, action: "add", args: [10n ** 24n + 1n] }];
  await request("sendTransaction", { type: "transfer", data: { recipients } });
  expect(total()).toBe(10n ** 24n + 1n);
});

test("what the wallet signs, the node accepts from the SDK, in order", async () => {
  const { node, archethic, rpc, pay, add, total } = await withCounter();
  const { publicKey } = Crypto.deriveKeyPair("reader", 0);
  const aesKey = Crypto.randomSecretKey();
  const supply = JSON.stringify({ supply: 500, type: "fungible", name: "Été", symbol: "ETE" });
  const { transactionAddress: token } = await rpc.sendTransaction(
    archethic.transaction.new().setType("token").setContent(supply),
  );
  const rich = pay(STRANGER, UCO)
    .setContent("café ☕")
    .addTokenTransfer(STRANGER, 20n, token)
    .addOwnership(Crypto.aesEncrypt("secret", aesKey), [
      { publicKey, encryptedSecretKey: Crypto.ecEncrypt(aesKey, publicKey) },
    ]);
  const signed = await rpc.signTransactions("archethic-wallet-account0", "", [rich, add(1.5), add(2)]);
  expect(node.balanceOf(STRANGER)).toBe(0n);
  for (const transaction of signed) await sendToNode(transaction);
  expect(node.engine.chains.balance(STRANGER)).toEqual({
    uco: UCO,
    tokens: [{ tokenAddress: token, tokenId: 0, amount: 20n }],
  });
  expect(total()).toBe(3.5);
});

test("the Dart client's nulls and field names are read", async () => {
  const { node, total, contract } = await withCounter();
  const { request } = await connectRaw(node);
  const { publicKey } = Crypto.deriveKeyPair("reader", 0);
  const key = { publicKey: hex(publicKey), encryptedSecretKey: "CD".repeat(80) };
  const data = {
    code: null,
    contract: null,
    content: null,
    ownerships: [{ secret: "abcd", authorizedPublicKeys: [key] }],
    ledger: { token: null, uco: { transfers: [] } },
    recipients: [contract],
    actionRecipients: [{ address: contract.toLowerCase(), action: "add", args: [4] }],
  };
  const payload = { type: "transfer", version: 1, data, generateEncryptedSeedSC: null };
  const { transactionAddress } = await request("sendTransaction", payload);
  expect(total()).toBe(4n);
  const stored = node.engine.chains.transaction(transactionAddress);
  expect(stored.data.ownerships).toEqual([{ secret: "ABCD", authorizedKeys: [key] }]);
});

test.each([
  ["hexadecimal", (bytes) => bytes.toString("hex")],
  ["a Uint8Array", (bytes) => JSON.parse(JSON.stringify(new Uint8Array(bytes)))],
  ["a Buffer", (bytes) => bytes.toJSON()],
  ["a list", (bytes) => [...bytes]],
])("a WebAssembly contract is deployed from %s and called with named arguments", async (_form, spell) => {
  const node = await startNode();
  const { request } = await connectRaw(node);
  const { bytecode, manifest } = await pack({ keep: action(returns({ state: { kept: true } }), { n: "u32" }) });
  const { transactionAddress: address } = await request("sendTransaction", {
    type: "contract",
    version: 4,
    data: { contract: { bytecode: spell(bytecode), manifest } },
    generateEncryptedSeedSC: true,
  });
  node.wallet.selectAccount(1);
  const recipients = [{ address, action: "keep", args: { n: 1 } }];
  await request("sendTransaction", { type: "transfer", version: 4, data: { recipients } });
  expect(node.engine.chains.state(node.engine.accounts[0].address)).toEqual(ValueMap.of({ kept: true }));
});

test("a transaction that cannot be signed is refused before approval, with the field at fault", async () => {
  const node = await startNode();
  node.wallet.setMode("hold");
  const { request } = await connectRaw(node);
  const call = (recipient, version = 3) => ({
    type: "transfer",
    version,
    data: { recipients: [{ address: STRANGER, ...recipient }] },
  });
  const cases = [
    [{}, -32602, "payload.type: expected one of"],
    [{ type: "oracle", data: {} }, -32602, "payload.type"],
    [{ type: "data" }, -32602, "payload.data: expected object, but it is missing"],
    [{ type: "data", version: 5, data: {} }, -32602, "payload.version"],
    [{ type: "data", data: { content: 1 } }, -32602, "payload.data.content: expected string, received number"],
    [transfer("00AB", 1), -32602, "payload.data.ledger.uco.transfers.0.to: expected an address"],
    [transfer(STRANGER, -1), -32602, "amount: expected an integer"],
    [transfer(STRANGER, 0.5), -32602, "amount: expected an integer"],
    [transfer(STRANGER, 2n ** 64n), -32602, "amount: expected an integer"],
    [{ type: "data", data: { ownerships: [{ secret: "xyz" }] } }, -32602, "secret: expected pairs"],
    [{ type: "contract", data: { contract: { bytecode: [256], manifest: {} } } }, -32602, "bytecode: expected hex"],
    [call({ args: [1] }), -32602, "arguments need an action"],
    [call({ action: "a", args: { n: 1 } }), 5003, "as a list"],
    [call({ action: "a".repeat(256) }), 5003, "Invalid transaction: "],
    [{ type: "contract", version: 4, data: { code: COUNTER } }, 5003, "code is deprecated"],
    [call({ action: "a", args: [1] }, 4), 5003, "must be a map"],
    [{ type: "transfer", data: { recipients: Array(256).fill(STRANGER) } }, 5003, "at most 255 items"],
  ];
  for (const [payload, code, text] of cases) {
    expect(await failureOf(request("sendTransaction", payload)), printJson(payload)).toMatchObject({
      code,
      message: expect.stringContaining(text),
    });
  }
  const old = { serviceName: "archethic-wallet-account0", transactions: [call({ action: "a" }, 1)] };
  expect(await failureOf(request("signTransactions", old))).toMatchObject({ code: 5003 });
});
