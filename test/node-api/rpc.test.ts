import fc from "fast-check";
import { expect, test } from "vitest";
import { MalformedTransaction, readTransaction, transactionToJson } from "../../src/chain/transaction-json.js";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { deriveKeyPair } from "../../src/protocol/crypto/keys.js";
import { parseJson } from "../../src/protocol/value/parse-json.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { MAX_BODY_BYTES } from "../../src/server/http-io.js";
import { readRestTransaction } from "../../src/server/node-api/rest/transaction-form.js";
import { toHex } from "../../src/support/hex.js";
import { action, source } from "../support/engine.js";
import { addressAt, sdkClient } from "../support/sdk.js";
import { pack, publicFunction, returns } from "../wasm/modules.js";
import { note, signed, startNode } from "./setting.js";

const SENDER = { seed: Buffer.from("sender") };
const SOMEONE = `0000${"AB".repeat(32)}`;
const ECHO = source("export fun echo(value) do\n  value\nend");

const everything = (version, fields) =>
  signed(SENDER, 0, {
    ...draftOf("transfer", {
      content: "été",
      ucoTransfers: [{ to: SOMEONE, amount: 2n ** 63n + 1n }],
      tokenTransfers: [{ to: SOMEONE, amount: 1n, tokenAddress: SOMEONE, tokenId: 7 }],
      ownerships: [{ secret: "01", authorizedKeys: [{ publicKey: SOMEONE, encryptedSecretKey: "02".repeat(80) }] }],
      ...fields,
    }),
    version,
  });

const manifest = parseJson(
  `{"abi": {"state": {}, "functions": {"go": {"type": "action"}}}, "upgradeOpts": {"from": "${SOMEONE}"}}`,
);
const SAMPLES = [
  everything(1, { recipients: [{ address: SOMEONE, action: null, args: null }] }),
  everything(3, { code: ECHO, recipients: [{ address: SOMEONE, action: "go", args: [1, 1n, null] }] }),
  everything(4, {
    contract: { bytecode: Buffer.of(1, 2), manifest },
    recipients: [{ address: SOMEONE, action: "go", args: ValueMap.of({ by: 2 }) }],
  }),
];

test.each(SAMPLES)("a version $version transaction survives its JSON form", (transaction) => {
  expect(readTransaction(parseJson(printJson(transactionToJson(transaction))))).toEqual(transaction);
});

test("a malformed transaction names each faulty field", () => {
  const json = printJson({
    ...transactionToJson(SAMPLES[1]),
    address: "00",
    data: { ledger: { uco: { transfers: [{}] } } },
  });
  expect(() => readTransaction(parseJson(json))).toThrow(
    /#\/address: Expected an address.*transfers\/0: Required.*to, amount/,
  );
});

test("any one part of a transaction may be anything, and the readers fail only in their own way", () => {
  const places = (value) =>
    typeof value === "object" && value
      ? Object.keys(value).flatMap((key) => [{ holder: value, key }, ...places(value[key])])
      : [];
  const change = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.nat(),
    fc.option(fc.jsonValue(), { nil: undefined }),
    (sample, at, value) => {
      const json = JSON.parse(printJson(transactionToJson(sample)));
      json.data.content = "00";
      const all = places(json);
      const { holder, key } = all[at % all.length];
      holder[key] = value;
      const changed = parseJson(JSON.stringify(json));
      const { transaction, errors } = readRestTransaction(changed);
      if (!errors) expect(transaction.data.ucoTransfers.every(({ amount }) => amount >= 0n)).toBe(true);
      try {
        readTransaction(changed);
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedTransaction);
      }
    },
  );
  fc.assert(change, { seed: 1, numRuns: 1500 });
});

test("the SDK deploys, calls and reads a contract", async () => {
  const node = await startNode();
  const { deploy, call, read } = sdkClient(node.url);
  await node.pay(node.alice, addressAt("counter"), 10);
  const code = source(action("add(n)", 'State.set("n", n + 1)'), 'export fun n() do\n  State.get("n")\nend');
  expect(await deploy("counter", code)).toEqual({ confirmed: true });
  expect(await call(node.bob.seed, addressAt("counter"), "add", [2])).toEqual({ confirmed: true });
  expect(await read(addressAt("counter"), "n")).toBe(3);
});

test.each([
  ["[]", { error: { code: -32600, data: ["A batch must hold at least one request"] } }],
  ["[1]", [{ error: { code: -32600, data: ["A request must be an object"] }, id: null }]],
  ["7", { error: { code: -32600 } }],
  ["{}", { error: { code: -32700 } }],
  ['{"jsonrpc": "2.0", "method": "toString"}', { error: { code: -32601 } }],
])("the body %s gets a JSON-RPC error", async (body, expected) => {
  expect(await (await startNode()).ask("/api/rpc", body)).toMatchObject(expected);
});

test.each([
  ["too deep", "[".repeat(100_000), 400, "nested over"],
  ["not UTF-8", Buffer.of(0x22, 0xff, 0x22), 400, "UTF-8"],
  ["too large", " ".repeat(MAX_BODY_BYTES + 1), 413, "over the limit"],
])("a body that is %s is refused", async (_, body, status, reason) => {
  const response = await (await startNode()).postText("/api/rpc", body);
  expect([response.status, (await response.json()).error.data]).toEqual([status, expect.stringContaining(reason)]);
});

test("a batch sends a chain's transactions in order", async () => {
  const node = await startNode();
  const request = (id) => ({
    jsonrpc: "2.0",
    id,
    method: "send_transaction",
    params: { transaction: transactionToJson(signed(node.alice, id)) },
  });
  await node.ask(
    "/api/rpc",
    Array.from({ length: 20 }, (_, id) => request(id)),
  );
  expect(node.length(node.alice.address)).toBe(20);
});

test("contract_fun explains parameters of the wrong shape", async () => {
  const { rpc, deploy } = await startNode();
  const contract = await deploy(ECHO);
  expect((await rpc("contract_fun", [contract, "echo"])).error.data).toEqual({
    contract: ["can't be blank"],
    function: ["can't be blank"],
  });
  expect((await rpc("contract_fun", { contract: "zz", function: 1, args: 1 })).error.data).toEqual({
    contract: ["must be hexadecimal"],
    function: ["is invalid"],
    args: ["is invalid"],
  });
  expect((await rpc("contract_fun", { contract, function: "echo", args: { value: 1 } })).error).toMatchObject({
    code: 202,
    data: expect.stringContaining("list"),
  });
});

test.each(["1.5", '"5"'])("a token supply of %s is refused to its subscriber", async (supply) => {
  const node = await startNode();
  const content = `{"type": "fungible", "supply": ${supply}}`;
  const { error } = await sdkClient(node.url).send(node.alice.seed, (tx) => tx.setType("token").setContent(content));
  expect(error).toMatchObject({ code: -30100, data: expect.stringContaining("Invalid token transaction") });
});

test("a malformed cron is deployed, as on the real node, with a warning", async () => {
  const node = await startNode();
  const code = source('actions triggered_by: interval, at: "61 x" do\n  Contract.set_content("a")\nend');
  const traces = [];
  node.engine.events.on("trace", (trace) => traces.push(trace));
  expect(await sdkClient(node.url).deploy(node.alice.seed, code)).toEqual({ confirmed: true });
  expect(printJson(traces)).toContain("never fires");
});

test("a contract still answers after one of its transactions was refused", async () => {
  const node = await startNode();
  const contract = await node.deploy(
    source(action("bad()", 'Contract.set_type("transfer")'), action("good()", 'State.set("ran", true)')),
  );
  const { call } = sdkClient(node.url);
  for (const name of ["bad", "good"]) expect(await call(node.bob.seed, contract, name)).toEqual({ confirmed: true });
  expect(node.state(contract)).toEqual({ ran: true });
});

test("add_origin_key makes the key's origin signatures count", async () => {
  const node = await startNode();
  const device = deriveKeyPair(Buffer.from("device"), 0);
  const transaction = signed(node.alice, 0, note(), device);
  await node.submit(transaction);
  expect(node.length(node.alice.address)).toBe(0);

  const params = { origin_public_key: device.publicKey, certificate: "" };
  const { result } = await node.rpc("add_origin_key", params);
  expect(node.engine.chains.transaction(result.transaction_address).type).toBe("origin");
  await node.submit(transaction);
  expect(node.engine.chains.transaction(transaction.address).stamp.proofOfWork).toBe(device.publicKey);

  const again = { origin_public_key: ["Already Exists"] };
  expect((await node.rpc("add_origin_key", params)).error.data).toEqual(again);
  expect(await node.post("/api/origin_key", params)).toEqual({ httpStatus: 400, status: "invalid", errors: again });
});

test("a WebAssembly contract is sent, read and shown", async () => {
  const node = await startNode();
  const code = pack({ answer: publicFunction(returns(42)) }, { state: { n: "u32" }, upgradeFrom: SOMEONE });
  await node.submit(signed(node.alice, 0, deploymentOf(code, node.alice.seed)));
  expect((await node.rpc("contract_fun", { contract: node.alice.address, function: "answer" })).result).toBe(42);
  const fields = "bytecode manifest { abi { state functions } upgradeOpts { from } }";
  const { data } = await node.graphql(
    `{ lastTransaction(address: "${node.alice.address}") { data { contract { ${fields} } } } }`,
  );
  expect(data.lastTransaction.data.contract).toEqual({
    bytecode: toHex(code.bytecode),
    manifest: {
      abi: { state: { n: "u32" }, functions: { answer: { type: "publicFunction" } } },
      upgradeOpts: { from: SOMEONE },
    },
  });
});
