import { expect, test } from "vitest";
import { generateAccounts } from "../../src/engine/keys/accounts.js";
import { connectRaw, connectSdk, failureOf, STRANGER, startNode, transfer, UCO, until } from "./setting.js";

test("the SDK connects, learns the endpoint and sees the prefunded accounts", async () => {
  const node = await startNode();
  const { archethic, rpc } = await connectSdk(node);
  expect(archethic.endpoint.nodeEndpoint.origin).toBe(node.endpoint);
  const accounts = await rpc.getAccounts();
  expect(accounts.map(({ genesisAddress }) => genesisAddress)).toEqual(node.engine.accounts.map((a) => a.address));
  expect(await rpc.getCurrentAccount()).toEqual({
    shortName: "account0",
    serviceName: "archethic-wallet-account0",
    genesisAddress: node.engine.accounts[0].address,
  });
});

test("an address without a seed is left out, and the others keep their index", async () => {
  const [signer] = generateAccounts(1);
  const { wallet } = await startNode({ accounts: [{ address: STRANGER, balance: UCO }, signer] });
  const only = { index: 1, name: "account1", serviceName: "archethic-wallet-account1", address: signer.address };
  expect(wallet.state()).toEqual({ current: only, accounts: [only], mode: "approve", rejectNext: false, pending: [] });
  expect(() => wallet.selectAccount(0)).toThrow(/has a seed/);
  expect(() => wallet.selectAccount(STRANGER)).toThrow(expect.objectContaining({ code: "unknown_account" }));
});

test("a wallet with no account says so", async () => {
  const { request } = await connectRaw(await startNode({ accounts: [{ address: STRANGER, balance: UCO }] }));
  expect(await request("getAccounts")).toEqual({ accounts: [] });
  expect(await failureOf(request("getCurrentAccount"))).toMatchObject({ code: 5005 });
  expect(await failureOf(request("sendTransaction", transfer(STRANGER, 1)))).toMatchObject({ code: 5005 });
});

test("an account is selected by index, name or any address of its chain", async () => {
  const node = await startNode();
  const { request } = await connectRaw(node);
  const { transactionAddress } = await request("sendTransaction", transfer(STRANGER, 1));
  const third = ` 0x${node.engine.accounts[3].address.toLowerCase()} `;
  const selected = [1, "2", third, "account4", transactionAddress].map((given) => {
    node.wallet.selectAccount(given);
    return node.wallet.state().current.index;
  });
  expect(selected).toEqual([1, 2, 3, 4, 0]);
  for (const bad of [10, -1, 1.5, "", undefined]) expect(() => node.wallet.selectAccount(bad)).toThrow(/0 to 9/);
});

test("a subscriber to the current account gets it at once, and then each switch", async () => {
  const node = await startNode();
  const { rpc, pay } = await connectSdk(node);
  const seen = [];
  await rpc.onCurrentAccountChange((account) => seen.push(account));
  await until(() => expect(seen).toHaveLength(1));
  await rpc.sendTransaction(pay(STRANGER, UCO));
  node.wallet.setMode("hold");
  node.wallet.selectAccount(2);
  node.wallet.selectAccount(0);
  await until(() => expect(seen.map(({ name }) => name)).toEqual(["account0", "account2", "account0"]));
  expect(seen[1]).toEqual({ name: "account2", genesisAddress: node.engine.accounts[2].address });
});

test("a subscriber to an account follows sends, receipts, set balances, reverts and resets", async () => {
  const node = await startNode();
  const { engine } = node;
  const { address } = engine.accounts[0];
  const { rpc, pay } = await connectSdk(node);
  const seen = [];
  const reaches = (nativeTokenValue, lastAddress) =>
    until(() =>
      expect(seen.at(-1)).toEqual({
        name: "archethic-wallet-account0",
        genesisAddress: address,
        lastAddress,
        balance: { nativeTokenName: "UCO", nativeTokenValue },
      }),
    );
  await rpc.onAccountUpdate("account0", (account) => seen.push(account));
  await reaches(1_000_000, address);
  const { transactionAddress } = await rpc.sendTransaction(pay(STRANGER, 150_000_000n));
  await reaches(999_997.5, transactionAddress);
  const snapshot = await engine.snapshot();
  await engine.faucet(STRANGER);
  await engine.faucet(address);
  await reaches(1_000_097.5, transactionAddress);
  await engine.setBalance(address, 1n);
  await reaches(1e-8, transactionAddress);
  await engine.revert(snapshot);
  await reaches(999_997.5, transactionAddress);
  await engine.reset();
  await reaches(1_000_000, address);
  expect(seen).toHaveLength(6);
});

test("unsubscribing ends one subscription and leaves the others", async () => {
  const node = await startNode();
  const { request, messages } = await connectRaw(node);
  const notified = () => messages.flatMap(({ params }) => params?.subscriptionId ?? []);
  const first = await request("subscribeAccount", { serviceName: "archethic-wallet-account0" });
  const second = await request("subscribe_account", { serviceName: "archethic-wallet-account0" });
  await until(() => expect(notified()).toHaveLength(2));
  expect(await request("unsubscribeAccount", first)).toEqual({});
  await node.engine.faucet(node.engine.accounts[0].address);
  await until(() => expect(notified()).toEqual([first, second, second].map((each) => each.subscriptionId)));
  expect(await failureOf(request("subscribeAccount", { serviceName: "nobody" }))).toMatchObject({ code: 5005 });
});
