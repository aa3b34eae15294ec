import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import WebSocket from "ws";
import { addressAt, sdkClient } from "../support/sdk.js";

// Uses a built checkout as a program would, and writes down each name that it meets as one line.

const POLL_FILE = join(import.meta.dirname, "../testing/contracts/poll.exs");
const POLL = readFileSync(POLL_FILE, "utf8");
const TOKEN = { supply: 100, type: "fungible", name: "Gold", symbol: "GLD" };
const OPTIONS = { clock: "manual", time: 1_893_456_000, coverage: true, httpNetwork: false };

/** The path and type of each field. A null only shows that its field exists, and keys that are addresses are data. */
function fieldsOf(value, path) {
  if (value === null || value === undefined) return [path];
  const type = Array.isArray(value) ? "list" : typeof value;
  const own = [path, `${path}: ${type}`];
  if (type === "list") return [...own, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (type !== "object") return own;
  const named = (key) => (/^[0-9A-F]{64,}$/i.test(key) ? "*" : key);
  return [...own, ...Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${path}.${named(key)}`))];
}

function membersOf(object) {
  const parent = Object.getPrototypeOf(object);
  return [...Object.getOwnPropertyNames(object), ...(parent === Object.prototype ? [] : membersOf(parent))];
}

const libraryIn = (root) => import(join(root, "dist/testing/index.js"));

async function run(root, ...args) {
  return (await promisify(execFile)(process.execPath, [join(root, "dist/cli/main.js"), ...args])).stdout;
}

async function post(url, body) {
  const headers = { "content-type": "application/json" };
  const text = JSON.stringify(body, (_, value) => (typeof value === "bigint" ? Number(value) : value));
  const response = await fetch(url, { method: "POST", headers, body: text });
  return { status: response.status, reply: await response.json() };
}

async function openSocket(url) {
  const socket = new WebSocket(url);
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(data)));
  await once(socket, "open");
  async function ask(message, isReply) {
    socket.send(JSON.stringify(message));
    while (!messages.some(isReply)) await once(socket, "message");
    return messages.find(isReply);
  }
  return { messages, ask };
}

async function withNode(root, work) {
  const node = await (await libraryIn(root)).createDevNode(OPTIONS);
  try {
    return await work(node, await node.listen({ wallet: true }));
  } finally {
    await node.close();
  }
}

async function packaging(root) {
  const { name, bin, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { SETTINGS } = await import(join(root, "src/cli/config/settings.ts"));
  return [
    ...Object.entries(bin).map(([command, file]) => `${name} runs ${command} from ${file}`),
    ...Object.keys(exports).map((entry) => `${name} exports ${entry}`),
    ...Object.values(SETTINGS).flatMap(({ flag, keys }) =>
      keys.map((key) => `DEVMODE__${key.replaceAll(".", "__").toUpperCase()} sets ${flag.split(" ")[0]}`),
    ),
  ];
}

async function commands(root) {
  const lines = [];
  for (const [, name] of (await run(root, "--help")).matchAll(/^ {2}(?!help)([a-z]+) /gm)) {
    const help = await run(root, name, "--help");
    const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, short, long]) => [
      short ?? long,
      long,
    ]);
    const variables = [...help.matchAll(/env:\s+(\w+)/g)].map(([, variable]) => `$${variable}`);
    lines.push(...[...flags, ...variables].map((each) => `${name} ${each}`));
  }
  return withNode(root, async (node, { url }) => {
    const { address } = await node.accounts[0].deploy(POLL);
    const uses = [["accounts"], ["deploy", POLL_FILE], ["call", address, "vote", "yes"], ["trace", address], ["emit"]];
    for (const args of [...uses, ["advance", "1s"]])
      lines.push(...fieldsOf(JSON.parse(await run(root, ...args, "--json", "--url", url)), `${args[0]} --json`));
    return lines;
  });
}

const library = (root) =>
  withNode(root, async (node, endpoints) => {
    const exported = await libraryIn(root);
    const [alice, bob] = node.accounts;
    const poll = await alice.deploy(POLL, { uco: 10 });
    const { matchers } = exported;
    const lines = Object.entries({ exported, matchers }).flatMap(([name, object]) =>
      Object.entries(object).map(([key, value]) => `${name}.${key}: ${typeof value}`),
    );
    for (const [name, object] of Object.entries({ node, account: alice, contract: poll, wallet: node.wallet }))
      lines.push(...membersOf(object).map((member) => `${name}.${member}`));
    const receipt = await bob.call(poll, "vote", ["yes"]);
    const results = {
      listen: endpoints,
      call: receipt,
      refusedCall: await bob.call(poll, "vote", ["maybe"]).catch((error) => ({ ...error })),
      mint: await alice.mint({ name: "Gold", symbol: "GLD", supply: 5 }),
      tokens: await alice.tokens(),
      details: await poll.details(),
      traceRead: await poll.traceRead("tally"),
      advanceTime: await node.advanceTime("1d"),
      oracle: await node.oracle({ usd: 1, eur: 2 }),
      transaction: await node.transaction(receipt.address),
      trace: await node.trace(receipt.address),
    };
    for (const name of ["transactions", "unspent", "balanceHistory"]) results[name] = await node[name](bob);
    const plain = "info status clock schedule oracleHistory activity balances blocks contracts coverage emit pool";
    for (const name of plain.split(" ")) results[name] = await node[name]();
    return [...lines, ...Object.entries(results).flatMap(([name, result]) => fieldsOf(result, `${name}()`))];
  });

async function routesIn(url) {
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  return Object.entries(paths).flatMap(([path, item]) =>
    ["get", "post"].flatMap((method) => {
      if (!item[method]) return [];
      const body = item[method].requestBody?.content["application/json"].schema.properties ?? {};
      const names = [...(item[method].parameters ?? []).map(({ name }) => name), ...Object.keys(body)];
      const route = `${method.toUpperCase()} ${path}`;
      return [route, ...names.map((name) => `${route} takes ${name}`)];
    }),
  );
}

const controlApi = (root) =>
  withNode(root, async (node, { url }) => {
    const lines = await routesIn(url);
    const socket = await openSocket(`${url.replace("http", "ws")}/websocket`);
    const tell = (action, payload) => socket.ask({ action, payload, tag: action }, ({ tag }) => tag === action);
    const { payload } = await tell("subscribe", { type: "all" });
    lines.push(...payload.subscribed_to.map((topic) => `topic ${topic}`));
    async function ask(route, parameters = {}) {
      const { status, reply } = await post(`${url}/${route}`, parameters);
      lines.push(...fieldsOf(reply, `/${route} ${status} reply`));
      return reply;
    }

    const { id } = await ask("snapshot");
    const { contract } = await ask("deploy", { source: POLL, amount: 1e10, file: "poll.exs" });
    const { address } = await ask("send", { from: 1, contract, action: "vote", args: ["yes"], amount: 5 });
    const signed = await sdkClient(url).sign(node.accounts[5].seed, (tx) => tx.addUCOTransfer(contract, 1n));
    const call = { address: contract, function: "vote", arguments: ["yes"] };
    const { calldata } = await ask("compiler/encode-calldata", call);
    const steps = [
      ["send", { from: 1, contract, action: "vote", args: ["maybe"] }],
      ["send", { from: 1, contract, action: "vote", args: ["no"], content: "spoiled" }],
      ["send", { from: 0, type: "token", content: TOKEN }],
      ["spend", { from: 0, to: 1, amount: 1 }],
      ["spend", { from: 0 }],
      ["impersonate", { from: 2, to: 1, amount: 1 }],
      ["new_tx", { transaction: signed.toNodeRPC() }],
      ["read", { contract, function: "tally" }],
      ["read", { contract, function: "share", args: [1, 0] }],
      ...["state", "contract"].map((route) => [route, { contract }]),
      ["set_state", { address: contract, state: { days: 1 }, merge: true }],
      ["set_balance", { address: 3, amount: 7 }],
      ["advance_time", { by: "1d", traces: true }],
      ["oracle", { usd: 1.5, eur: 2.5, traces: true }],
      ["oracle_series", { every: "1h", points: [{ usd: 0.5 }] }],
      ["http_mock", { url: "https://example.com/*", body: "{}" }],
      ["http_network", { enabled: false }],
      ["name_source", { source: POLL, file: "poll.exs" }],
      ...["trace", "transaction"].map((route) => [route, { address }]),
      ...["tx", "balance", "balance_history", "unspent"].map((route) => [route, { account: 0 }]),
      ["block", { height: 1 }],
      ["search", { query: address }],
      ["auto_emit_mb", { auto_emit: false }],
      ["spend", { from: 0, to: 1, amount: 1 }],
      ["spend", { from: 3, to: 1, amount: 1 }],
      ["tx_pool", { account: 0 }],
      ..."pool_txs emit emit_mb emit_kb status info accounts balances settle cancel_advance clock schedule oracle_history contracts snapshots http_mocks clear_http_mocks activity coverage blocks"
        .split(" ")
        .map((route) => [route]),
      ...["mb_interval", "kb_interval"].map((route) => [route, { secs: 0 }]),
      ["wallet", { account: 1 }],
      ...["wallet_approve", "wallet_reject"].map((route) => [route, { id: 1 }]),
      ...["aci", "compile"].map((route) => [`compiler/${route}`, { source: POLL }]),
      ["compiler/aci", { source: "@version 1\nnonsense(" }],
      ["compiler/validate-byte-code", { source: POLL, address: contract }],
      ["compiler/decode-calldata", { calldata }],
      ["compiler/decode-call-result", { source: POLL, function: "share", "call-result": "ok", "call-value": 1 }],
      ...["version", "api-version"].map((route) => [`compiler/${route}`]),
      ["rollback", { height: 1 }],
      ["revert", { id }],
      ["reset"],
    ];
    for (const [route, parameters] of steps) await ask(route, parameters);
    await tell("settle", {});
    // These two are sent on timers.
    const heard = socket.messages.filter(({ action }) => action !== "pool" && action !== "progress");
    return [...lines, ...heard.flatMap((message) => fieldsOf(message, `socket ${message.action}`))];
  });

const SCHEMA = "{ __schema { types { name fields(includeDeprecated: true) { name args { name } } } } }";

const nodeApi = (root) =>
  withNode(root, async (node, { url }) => {
    const { address: contract } = await node.accounts[0].deploy(POLL);
    const { sign } = sdkClient(url);
    const vote = (index) => sign(node.accounts[index].seed, (tx) => tx.addRecipient(contract, "vote", ["yes"]));
    const [transaction, restForm] = [(await vote(1)).toNodeRPC(), (await vote(2)).toNodeRPC()];
    const calls = [
      ...["estimate_transaction_fee", "simulate_contract_execution", "send_transaction", "send_transaction"].map(
        (method) => [method, { transaction }],
      ),
      ["contract_fun", { contract, function: "tally" }],
      ["contract_fun", { contract, function: "missing" }],
      ["add_origin_key", { origin_public_key: `0001${"11".repeat(32)}`, certificate: "" }],
    ];
    const lines = [];
    for (const [method, params] of calls)
      lines.push(...fieldsOf((await post(`${url}/api/rpc`, { jsonrpc: "2.0", id: 1, method, params })).reply, method));
    for (const [route, body] of [
      ...["transaction_fee", "transaction/contract/simulator", "transaction"].map((each) => [each, restForm]),
      ["origin_key", { origin_public_key: `0001${"22".repeat(32)}`, certificate: "" }],
    ]) {
      const { status, reply } = await post(`${url}/api/${route}`, body);
      lines.push(...fieldsOf(reply, `/api/${route} ${status} reply`));
    }
    for (const path of ["/up", "/faucet"]) lines.push(`${path} ${(await fetch(url + path)).status}`);
    const { types } = (await post(`${url}/api`, { query: SCHEMA })).reply.data.__schema;
    for (const type of types) {
      for (const { name, args } of type.fields ?? [])
        lines.push(`${type.name}.${name}`, ...args.map((argument) => `${type.name}.${name}(${argument.name})`));
    }
    return lines;
  });

const wallet = (root) =>
  withNode(root, async (_, { walletUrl }) => {
    const socket = await openSocket(walletUrl);
    const lines = [];
    async function ask(method, payload = {}) {
      const request = { jsonrpc: "2.0", id: method, method, params: { origin: { name: "dApp" }, version: 1, payload } };
      const reply = await socket.ask(request, ({ id }) => id === method);
      lines.push(...fieldsOf(reply, method));
      return reply.result;
    }
    const serviceName = "archethic-wallet-account0";
    const transfers = [{ to: addressAt("stranger"), amount: 1 }];
    const transaction = { type: "transfer", version: 3, data: { ledger: { uco: { transfers } } } };
    for (const method of ["getEndpoint", "getAccounts", "getCurrentAccount", "refreshCurrentAccount", "noSuchMethod"])
      await ask(method);
    await ask("unsubscribeAccount", await ask("subscribeAccount", { serviceName }));
    await ask("unsubscribeCurrentAccount", await ask("subscribeCurrentAccount"));
    await ask("sendTransaction", transaction);
    await ask("signTransactions", { serviceName, transactions: [transaction] });
    await ask("signPayloads", { serviceName, payloads: [{ payload: "text" }] });
    const { encryptedPayloads } = await ask("encryptPayloads", { serviceName, payloads: [{ payload: "text" }] });
    const payload = encryptedPayloads[0].encryptedPayload;
    await ask("decryptPayloads", { serviceName, payloads: [{ payload, isHexa: true }] });
    await ask("addService", { name: "shop" });
    await ask("getServicesFromKeychain");
    for (const method of ["keychainDeriveAddress", "keychainDeriveKeypair"]) await ask(method, { serviceName });
    await ask("removeService", { name: "shop" });
    return lines;
  });

export const OBSERVERS = {
  package: packaging,
  commands,
  library,
  "control-api": controlApi,
  "node-api": nodeApi,
  wallet,
};
