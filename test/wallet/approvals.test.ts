import { describe, expect, test } from "vitest";
import { MAX_PENDING_REQUESTS } from "../../src/control/wallet/dev-wallet.js";
import {
  connectRaw,
  connectSdk,
  failureOf,
  START_BALANCE,
  STRANGER,
  startNode,
  transfer,
  UCO,
  until,
} from "./setting.js";

const ACCOUNT = "archethic-wallet-account0";

async function held(wallet, count) {
  await until(() => expect(wallet.state().pending).toHaveLength(count));
  return wallet.state().pending;
}

describe("approval", () => {
  test("rejectNext rejects one request that needs approval, and no read", async () => {
    const node = await startNode();
    const { request } = await connectRaw(node);
    await request("addService", { name: "old" });
    const calls = [
      ["sendTransaction", transfer(STRANGER, UCO)],
      ["signTransactions", { serviceName: ACCOUNT, transactions: [transfer(STRANGER, UCO)] }],
      ["signPayloads", { serviceName: ACCOUNT }],
      ["decryptPayloads", { serviceName: ACCOUNT }],
      ["addService", { name: "new" }],
      ["removeService", { name: "old" }],
    ];
    for (const call of calls) {
      node.wallet.rejectNext();
      await request("getAccounts");
      await request("encryptPayloads", { serviceName: ACCOUNT });
      expect(node.wallet.state().rejectNext).toBe(true);
      expect(await failureOf(request(...call))).toMatchObject({ code: 4001 });
      await request(...call);
    }
    expect(node.balanceOf(STRANGER)).toBe(UCO);
  });

  test("held requests are listed, then approved or rejected in any order", async () => {
    const node = await startNode();
    const { wallet, engine } = node;
    const { rpc, pay } = await connectSdk(node);
    wallet.setMode("hold");
    const first = failureOf(rpc.sendTransaction(pay(STRANGER, 150_000_000n)));
    const second = rpc.sendTransaction(pay(STRANGER, 2n * UCO));
    const [one, two] = await held(wallet, 2);
    expect(one).toEqual({
      id: 1,
      method: "sendTransaction",
      origin: "Test dApp",
      summary: `Send from account0: transfer transaction (1.5 UCO to ${STRANGER})`,
    });
    wallet.selectAccount(1);
    wallet.approve(two.id);
    await engine.settled();
    expect(node.balanceOf(engine.accounts[0].address)).toBe(START_BALANCE - 3n * UCO);
    await second;
    wallet.reject(one.id);
    expect(await first).toMatchObject({ code: 4001 });
    expect(() => wallet.approve(one.id)).toThrow(expect.objectContaining({ code: "unknown_request" }));
    expect(() => wallet.setMode("ask")).toThrow(expect.objectContaining({ code: "invalid_mode" }));
    expect(node.balanceOf(STRANGER)).toBe(2n * UCO);
  });

  test("the control routes of the manual steer a dApp's requests", async () => {
    const node = await startNode();
    const { rpc, pay } = await connectSdk(node);
    const control = async (route) => (await (await fetch(node.url + route)).json()).wallet;
    await control("/wallet?account=1&mode=hold&reject_next=on");
    expect(await failureOf(rpc.sendTransaction(pay(STRANGER, UCO)))).toMatchObject({ code: 4001 });
    const sending = rpc.sendTransaction(pay(STRANGER, UCO));
    await held(node.wallet, 1);
    const [{ id }] = (await control("/wallet")).pending;
    await control(`/wallet_approve?id=${id}`);
    expect(node.balanceOf(node.engine.accounts[1].address)).toBe(START_BALANCE - 2n * UCO);
    await sending;
  });

  test("leaving hold approves what waits, and listeners hear each change until they stop", async () => {
    const node = await startNode();
    const { request } = await connectRaw(node);
    const heard = [];
    const stop = node.wallet.onChange(({ mode, pending }) => heard.push(`${mode} ${pending.length}`));
    node.wallet.setMode("hold");
    const sending = request("sendTransaction", transfer(STRANGER, UCO));
    await held(node.wallet, 1);
    node.wallet.setMode("approve");
    await sending;
    stop();
    node.wallet.rejectNext();
    expect(heard).toEqual(["hold 0", "hold 1", "approve 0"]);
  });

  test("a dApp's text is shown on one line, and its page names a dApp that has no name", async () => {
    const node = await startNode();
    node.wallet.setMode("hold");
    const { socket } = await connectRaw(node, { origin: "http://localhost:5173" });
    const payload = {
      serviceName: ACCOUNT,
      description: { fr: "Non", en: "Log\n\u001b[2Jin" },
      payloads: [{ payload: "a" }],
    };
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "sign_payloads", params: { payload } }));
    expect(await held(node.wallet, 1)).toEqual([
      {
        id: 1,
        method: "signPayloads",
        origin: "http://localhost:5173",
        summary: `Sign 1 payload as ${ACCOUNT} ("Log [2Jin")`,
      },
    ]);
  });

  test("the held requests are bounded, and go with their connection", async () => {
    const node = await startNode();
    node.wallet.setMode("hold");
    const { request, socket } = await connectRaw(node);
    const sign = () => request("signPayloads", { serviceName: ACCOUNT });
    for (let sent = 0; sent < MAX_PENDING_REQUESTS; sent++) sign();
    expect((await failureOf(sign())).message).toContain("wait for approval already");
    await held(node.wallet, MAX_PENDING_REQUESTS);
    socket.close();
    await held(node.wallet, 0);
  });

  test("a revert or closing the wallet ends held requests, and the account and mode stay", async () => {
    const node = await startNode();
    const { request } = await connectRaw(node);
    node.wallet.setMode("hold");
    node.wallet.selectAccount(2);
    const beforeReset = failureOf(request("sendTransaction", transfer(STRANGER, UCO)));
    await held(node.wallet, 1);
    await node.engine.reset();
    expect(await beforeReset).toMatchObject({ code: 4901, message: expect.stringContaining("reset") });
    expect(node.wallet.state()).toMatchObject({ mode: "hold", current: { index: 2 }, pending: [] });
    const beforeClose = failureOf(request("sendTransaction", transfer(STRANGER, UCO)));
    await held(node.wallet, 1);
    node.wallet.close();
    expect(await beforeClose).toMatchObject({ code: 4901, message: expect.stringContaining("closed") });
  });
});

describe("with auto-emit off", () => {
  async function manualNode() {
    const node = await startNode({ settings: { autoEmit: false } });
    const client = await connectRaw(node);
    const send = (amount) => client.request("sendTransaction", transfer(STRANGER, amount));
    return { ...node, ...client, send, pooled: (size) => until(() => expect(node.engine.pool.size()).toBe(size)) };
  }

  test("sends wait for their emit, and signing counts them", async () => {
    const { engine, send, pooled, request, messages, balanceOf } = await manualNode();
    const outcomes = Promise.all([send(UCO), failureOf(send(START_BALANCE))]);
    await pooled(2);
    const { signedTxs } = await request("signTransactions", {
      serviceName: ACCOUNT,
      transactions: [transfer(STRANGER, 1)],
    });
    const { address } = await request("keychainDeriveAddress", { serviceName: ACCOUNT, index: 3 });
    expect(signedTxs[0].address).toBe(address);
    expect(messages.map(({ id }) => id)).toEqual([3, 4]);
    await engine.emit();
    expect(await outcomes).toMatchObject([{ nbConfirmations: 1 }, { code: 5004 }]);
    expect(balanceOf(STRANGER)).toBe(UCO);
  });

  test("a revert ends the sends that it drops, and not those that it leaves in the pool", async () => {
    const { engine, send, pooled, balanceOf } = await manualNode();
    const kept = send(UCO);
    await pooled(1);
    const snapshot = await engine.snapshot();
    const dropped = failureOf(send(2n * UCO));
    await pooled(2);
    await engine.revert(snapshot);
    expect(await dropped).toMatchObject({
      code: 4901,
      message: expect.stringContaining("revert of the chain dropped"),
    });
    const next = send(4n * UCO);
    await pooled(2);
    await engine.emit();
    await Promise.all([kept, next]);
    expect(balanceOf(STRANGER)).toBe(5n * UCO);
  });

  test("a send is not confirmed by an earlier one that a revert brings back to its address", async () => {
    const { engine, send, pooled } = await manualNode();
    const refused = failureOf(send(START_BALANCE));
    await pooled(1);
    const snapshot = await engine.snapshot();
    await engine.emit();
    await refused;
    const replaced = failureOf(send(UCO));
    await pooled(1);
    await engine.revert(snapshot);
    expect(await replaced).toMatchObject({ code: 4901 });
  });

  test("a send stays in the pool when its dApp goes", async () => {
    const { engine, send, pooled, socket, closed, balanceOf } = await manualNode();
    send(UCO);
    await pooled(1);
    socket.close();
    await closed;
    await engine.emit();
    expect(balanceOf(STRANGER)).toBe(UCO);
  });
});
