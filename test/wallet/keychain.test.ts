import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Crypto } from "@archethicjs/sdk";
import { expect, onTestFinished, test } from "vitest";
import {
  connectRaw,
  connectSdk,
  failureOf,
  hex,
  STRANGER,
  sendToNode,
  startNode,
  transfer,
  UCO,
  until,
} from "./setting.js";

const ACCOUNT = "archethic-wallet-account0";
const addedPaths = async (rpc) => (await rpc.getServices()).slice(10).map(({ derivationPath }) => derivationPath);

test("an account's service derives the keys of the account's own seed", async () => {
  const node = await startNode();
  const { rpc } = await connectSdk(node);
  const { seed, address } = node.engine.accounts[0];
  expect(await rpc.keychainDeriveAddress(ACCOUNT)).toEqual({ address });
  expect(await rpc.keychainDeriveAddress(ACCOUNT, 7)).toEqual({ address: hex(Crypto.deriveAddress(seed, 7)) });
  expect(await rpc.keychainDeriveKeypair(ACCOUNT, 7)).toEqual({
    publicKey: hex(Crypto.deriveKeyPair(seed, 7).publicKey),
  });
  expect((await rpc.getServices())[0]).toEqual({
    derivationPath: `m/650'/${ACCOUNT}/0`,
    curve: "ed25519",
    hashAlgo: "sha256",
  });
});

test("a dApp adds a service, funds its chains, and sends what it has signed with them", async () => {
  const node = await startNode();
  const { archethic, rpc, pay } = await connectSdk(node);
  const { transactionAddress } = await rpc.addService("aeweb-my site");
  expect(node.engine.chains.transaction(transactionAddress).type).toBe("keychain");
  expect(await addedPaths(rpc)).toEqual(["m/650'/aeweb-my%20site/0"]);

  const chains = [
    ["aeweb-my%20site", ""],
    ["aeweb-my site", "files"],
    [ACCOUNT, "files"],
  ];
  for (const [service, suffix] of chains) {
    const at = async (index) => (await rpc.keychainDeriveAddress(service, index, suffix)).address;
    await rpc.sendTransaction(pay(await at(0), 10n * UCO));
    for (const index of [0, 1]) {
      const [signed] = await rpc.signTransactions(service, suffix, [pay(STRANGER, UCO)]);
      expect(hex(signed.address)).toBe(await at(index + 1));
      expect(hex(signed.previousPublicKey)).toBe((await rpc.keychainDeriveKeypair(service, index, suffix)).publicKey);
      await sendToNode(signed);
    }
    expect(await archethic.transaction.getTransactionIndex(await at(0))).toBe(2);
    expect(node.balanceOf(await at(0))).toBe(6n * UCO);
  }
});

test("services that exist, or do not, get the real wallet's codes", async () => {
  const { request } = await connectRaw(await startNode());
  const codeOf = async (...call) => (await failureOf(request(...call))).code;
  await request("add_service", { name: "site" });
  expect(await codeOf("addService", { name: "site" })).toBe(5008);
  expect(await codeOf("addService", { name: ACCOUNT })).toBe(5008);
  expect(await codeOf("addService", { name: "" })).toBe(-32602);
  expect(await codeOf("addService", { name: "é".repeat(50) })).toBe(-32602);
  expect(await codeOf("removeService", { name: ACCOUNT })).toBe(5000);
  expect(await codeOf("keychainDeriveAddress", { serviceName: "site", index: 2 ** 32 })).toBe(-32602);
  const before = await request("keychain_derive_address", { serviceName: "site" });
  await request("remove_service", { name: "site" });
  expect(await codeOf("removeService", { name: "site" })).toBe(5007);
  for (const method of ["keychainDeriveAddress", "keychainDeriveKeypair", "signTransactions", "signPayloads"]) {
    expect(await codeOf(method, { serviceName: "site" })).toBe(5007);
  }
  await request("addService", { name: "site" });
  expect(await request("keychainDeriveAddress", { serviceName: "site" })).toEqual(before);
});

test("services added at once are all kept, and only one of two alike", async () => {
  const { rpc } = await connectSdk(await startNode());
  const results = await Promise.allSettled(["a", "b#c", "a", "__proto__"].map((name) => rpc.addService(name)));
  expect(results.map(({ reason }) => reason?.code)).toEqual([undefined, undefined, 5008, undefined]);
  expect(await addedPaths(rpc)).toEqual(["m/650'/a/0", "m/650'/b#c/0", "m/650'/__proto__/0"]);
});

test("with auto-emit off, services build on each other and appear at the emit", async () => {
  const node = await startNode({ settings: { autoEmit: false } });
  const { rpc } = await connectSdk(node);
  const adding = Promise.all([rpc.addService("a"), rpc.addService("b")]);
  await until(() => expect(node.engine.pool.size()).toBe(2));
  expect(await addedPaths(rpc)).toEqual([]);
  await node.engine.emit();
  await adding;
  expect(await addedPaths(rpc)).toEqual(["m/650'/a/0", "m/650'/b/0"]);
});

test("services go back with a revert, and survive a restart", async () => {
  const folder = mkdtempSync(join(tmpdir(), "devnode-wallet-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "chain.db");
  const node = await startNode({ file });
  const { rpc } = await connectSdk(node);
  await rpc.addService("kept");
  const derived = await rpc.keychainDeriveAddress("kept");
  const snapshot = await node.engine.snapshot();
  await rpc.addService("lost");
  await node.engine.revert(snapshot);
  await rpc.addService("later");
  await node.close();

  const again = await connectSdk(await startNode({ file }));
  expect(await addedPaths(again.rpc)).toEqual(["m/650'/kept/0", "m/650'/later/0"]);
  expect(await again.rpc.keychainDeriveAddress("kept")).toEqual(derived);
});

test("payloads are signed with the key at the chain's length", async () => {
  const node = await startNode();
  const { request } = await connectRaw(node);
  await request("sendTransaction", transfer(STRANGER, 1));
  const payloads = [
    { payload: "cafe", isHexa: false },
    { payload: "cafe", isHexa: true },
  ];
  const { privateKey } = Crypto.deriveKeyPair(node.engine.accounts[0].seed, 1);
  expect(await request("sign_payloads", { serviceName: ACCOUNT, pathSuffix: null, payloads })).toEqual({
    signedPayloads: [Buffer.from("cafe"), Buffer.from("cafe", "hex")].map((bytes) => ({
      signedPayload: hex(Crypto.sign(new Uint8Array(bytes), privateKey)),
    })),
  });
  const notHex = { serviceName: ACCOUNT, payloads: [{ payload: "tea", isHexa: true }] };
  expect(await failureOf(request("signPayloads", notHex))).toMatchObject({ code: -32602 });
});

test("payloads are encrypted and decrypted as the SDK does it, until the key moves on", async () => {
  const node = await startNode();
  const { request } = await connectRaw(node);
  const { publicKey, privateKey } = Crypto.deriveKeyPair(node.engine.accounts[0].seed, 0);
  const { encryptedPayloads } = await request("encryptPayloads", {
    serviceName: ACCOUNT,
    payloads: [{ payload: "é" }],
  });
  expect(hex(Crypto.ecDecrypt(encryptedPayloads[0].encryptedPayload, privateKey))).toBe("C3A9");
  const asked = {
    serviceName: ACCOUNT,
    payloads: [{ payload: hex(Crypto.ecEncrypt(Uint8Array.of(1, 2), publicKey)), isHexa: true }],
  };
  expect(await request("decryptPayloads", asked)).toEqual({ decryptedPayloads: [{ decryptedPayload: "0102" }] });
  await request("sendTransaction", transfer(STRANGER, 1));
  expect(await failureOf(request("decryptPayloads", asked))).toMatchObject({
    code: 5000,
    message: expect.stringContaining("present key"),
  });
});
