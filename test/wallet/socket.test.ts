import { once } from "node:events";
import { createServer } from "node:http";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { MAX_BODY_BYTES } from "../../src/server/http-io.js";
import { createWalletService, MAX_CONNECTIONS } from "../../src/server/wallet/index.js";
import { MAX_SUBSCRIPTIONS } from "../../src/server/wallet/subscriptions.js";
import { MAX_OPEN_REQUESTS } from "../../src/server/wallet/workload.js";
import { connectRaw, failureOf, STRANGER, startNode, transfer, until } from "./setting.js";

const ACCOUNT = "archethic-wallet-account0";
const rpc = (fields) => JSON.stringify({ jsonrpc: "2.0", ...fields });

test("each read answers the same under the documents' name and the SDK's", async () => {
  const { request } = await connectRaw(await startNode());
  const names = {
    get_endpoint: "getEndpoint",
    refresh_current_account: "refreshCurrentAccount",
    get_accounts: "getAccounts",
    get_current_account: "getCurrentAccount",
    get_services_from_keychain: "getServicesFromKeychain",
    keychain_derive_keypair: "keychainDeriveKeypair",
    keychain_derive_address: "keychainDeriveAddress",
    sign_transactions: "signTransactions",
    sign_payloads: "signPayloads",
  };
  const payload = { serviceName: ACCOUNT, transactions: [transfer(STRANGER, 1)], payloads: [{ payload: "a" }] };
  for (const [documented, sent] of Object.entries(names)) {
    expect(await request(documented, payload)).toEqual(await request(sent, payload));
  }
  expect(await request("send_transaction", transfer(STRANGER, 1))).toMatchObject({ nbConfirmations: 1 });
});

test("a malformed message gets its JSON-RPC error, and the connection goes on", async () => {
  const { exchange, request } = await connectRaw(await startNode());
  const cases = [
    ["{", null, -32700],
    [Buffer.of(0xff, 0), null, -32700],
    ["[".repeat(100_000), null, -32700],
    ["7", null, -32600],
    ["[]", null, -32600],
    ['{"id":1,"method":"getAccounts"}', 1, -32600],
    [rpc({ id: {}, method: "getAccounts" }), null, -32600],
    [rpc({ id: "a", method: 3 }), "a", -32600],
    [rpc({ id: 2, method: "constructor" }), 2, -32601],
    [rpc({ id: 3, method: "getAccounts", params: [] }), 3, -32602],
    [rpc({ id: 4, method: "getAccounts", params: { payload: 1 } }), 4, -32602],
  ];
  for (const [text, id, code] of cases) expect(await exchange(text)).toMatchObject({ id, error: { code } });
  expect((await failureOf(request("getAcounts"))).message).toContain('Did you mean "getAccounts"?');
});

test("a batch is answered together, without its notifications and replies", async () => {
  const node = await startNode();
  const { exchange } = await connectRaw(node);
  const batch = [rpc({ id: 1, method: "getEndpoint" }), rpc({ method: "getEndpoint" }), rpc({ id: 9, result: 1 }), "1"];
  expect(await exchange(`[${batch}]`)).toMatchObject([
    { id: 1, result: { endpointUrl: node.endpoint } },
    { id: null, error: { code: -32600 } },
  ]);
});

test("any value in any field gets an answer, and never an unexpected error", async () => {
  const { request } = await connectRaw(await startNode());
  const or = (...usual) => fc.oneof({ weight: 6, arbitrary: fc.constantFrom(...usual) }, fc.jsonValue({ maxDepth: 2 }));
  const some = (fields) => fc.array(fc.record(fields), { maxLength: 1 });
  const transaction = {
    type: or("transfer", "data", "token", "contract", "keychain"),
    version: or(1, 2, 3, 4),
    data: fc.record({
      content: or("", "{}"),
      ownerships: some({
        secret: or("", "AB"),
        authorizedKeys: some({ publicKey: or("", "00", STRANGER), encryptedSecretKey: or("", "AB") }),
      }),
      recipients: some({ address: or(STRANGER), action: or("", "go"), args: or([], {}, [1e300, -0.5]) }),
    }),
  };
  const payload = fc.record({
    ...transaction,
    serviceName: or(ACCOUNT),
    name: or("site"),
    pathSuffix: or(""),
    description: or({}),
    index: or(1),
    transactions: some(transaction),
    payloads: some({ payload: or("", "AB"), isHexa: or(true) }),
  });
  const methods =
    "sendTransaction signTransactions signPayloads decryptPayloads encryptPayloads addService removeService";
  const method = fc.constantFrom(...methods.split(" "), "keychainDeriveAddress", "subscribeAccount");
  await fc.assert(
    fc.asyncProperty(method, payload, async (name, fields) => {
      const { code } = await request(name, fields).catch((error) => error);
      expect([undefined, -32602, 5000, 5003, 5005, 5007, 5008]).toContain(code);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test("a frame over the limit closes only its own connection", async () => {
  const node = await startNode();
  const [large, other] = [await connectRaw(node), await connectRaw(node)];
  large.socket.send(Buffer.alloc(MAX_BODY_BYTES + 1));
  expect(await large.closed).toBe(1009);
  expect(await other.request("getEndpoint")).toEqual({ endpointUrl: node.endpoint });
});

test("connections and subscriptions are bounded", async () => {
  const node = await startNode();
  const [{ request, messages }] = await Promise.all(Array.from({ length: MAX_CONNECTIONS }, () => connectRaw(node)));
  expect(await (await connectRaw(node)).closed).toBe(1013);
  const [first] = await Promise.all(
    Array.from({ length: MAX_SUBSCRIPTIONS }, () => request("subscribeCurrentAccount")),
  );
  expect((await failureOf(request("subscribeCurrentAccount"))).message).toContain("subscriptions already");
  await until(() => expect(messages.filter(({ method }) => method)).toHaveLength(MAX_SUBSCRIPTIONS));
  await request("unsubscribeCurrentAccount", first);
  expect(await request("subscribeCurrentAccount")).toHaveProperty("subscriptionId");
});

test("requests that wait are bounded in number", async () => {
  const node = await startNode({ settings: { autoEmit: false } });
  const { request } = await connectRaw(node);
  const send = () => request("sendTransaction", transfer(STRANGER, 1));
  const waiting = Array.from({ length: MAX_OPEN_REQUESTS }, () => failureOf(send()));
  expect((await failureOf(send())).message).toContain("requests at most");
  await node.engine.reset();
  expect(new Set((await Promise.all(waiting)).map(({ code }) => code))).toEqual(new Set([4901]));
  expect(await request("getEndpoint")).toEqual({ endpointUrl: node.endpoint });
});

test("requests that wait are bounded in size", async () => {
  const node = await startNode();
  node.wallet.setMode("hold");
  const { request } = await connectRaw(node);
  const sign = () => request("signPayloads", { serviceName: ACCOUNT, description: "a".repeat(17 * 1024 * 1024) });
  for (let sent = 0; sent < 3; sent++) sign();
  expect((await failureOf(sign())).message).toContain("bytes at most");
  expect(node.wallet.state().pending).toHaveLength(3);
});

test("a client that does not read is dropped", async () => {
  const node = await startNode();
  node.wallet.setMode("hold");
  const { socket, request } = await connectRaw(node);
  request("signPayloads", { serviceName: ACCOUNT });
  await until(() => expect(node.wallet.state().pending).toHaveLength(1));
  socket.pause();
  const echoed = rpc({ id: "a".repeat(8 * 1024 * 1024), method: "getEndpoint" });
  for (let sent = 0; sent < 10; sent++) socket.send(echoed);
  await until(() => expect(node.wallet.state().pending).toEqual([]));
  socket.terminate();
});

test("plain HTTP is told where the node is", async () => {
  const node = await startNode();
  const response = await fetch(node.walletUrl.replace("ws:", "http:"));
  expect(response.status).toBe(426);
  expect((await response.json()).error.message).toContain(node.url);
});

test("closing the service tells clients why, and withdraws their requests", async () => {
  const { wallet, url } = await startNode();
  const service = createWalletService(wallet, { nodeUrl: () => url });
  const server = createServer().on("upgrade", service.upgrade).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const { closed, request } = await connectRaw({ walletUrl: `ws://127.0.0.1:${server.address().port}` });
  wallet.setMode("hold");
  request("signPayloads", { serviceName: ACCOUNT });
  await until(() => expect(wallet.state().pending).toHaveLength(1));
  service.close();
  expect(wallet.state().pending).toEqual([]);
  expect(await closed).toBe(1001);
});
