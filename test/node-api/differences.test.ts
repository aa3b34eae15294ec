import { describe, expect, test } from "vitest";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { REQUESTS_PER_SECOND } from "../../src/server/node-api/rate-limit.js";
import { action, START, source } from "../support/engine.js";
import { signed, startNode } from "./setting.js";
import { host, publish, reference } from "./sites.js";
import { warningsOf } from "./warnings.js";

const NOBODY = `0000${"AB".repeat(32)}`;
const BALANCE = "balance(address: $a) { uco }";

async function watchedNode(options) {
  const node = await startNode(options);
  return { ...node, warnings: warningsOf(node.engine) };
}

// Each was run on Absinthe 1.7.0 with the real node's schema.
test.each([
  ["{ transactions(page: null) { type } }", {}, 'Argument "page" has invalid value null.'],
  ["query($p: PosInteger = 1) { transactions(page: $p) { type } }", { p: null }, "invalid value $p."],
  ["query($p: PosInteger = null) { transactions(page: $p) { type } }", {}, "invalid value $p."],
  [`{ transactionChain(address: "${NOBODY}", order: null) { type } }`, {}, "crashes on null"],
  [`query($a: Address) { ${BALANCE} }`, { a: NOBODY }, "`Address` found as input to argument of type `Address!`"],
  [`query($a: [Address!]!) { ${BALANCE} }`, { a: NOBODY }, "of type `[Address!]!`"],
  [`query Q($a: Address) { ...F } fragment F on RootQueryType { ${BALANCE} }`, { a: NOBODY }, "In operation `Q`"],
  ["query($b: Boolean) { version { code @skip(if: $b) } }", { b: false }, "of type `Boolean!`"],
  ["{ version { code @skip(if: false) @skip(if: false) } }", {}, "cannot be applied repeatedly"],
  ["{ version { ... on Balance { uco } code } }", {}, "no type overlap"],
  ["{ version { ...F code } } fragment F on Balance { uco }", {}, "no type overlap"],
  ["{ x: version { code } x: sharedSecrets { storageNoncePublicKey } }", {}, "different types"],
  ['{ __type(name: "Address") { specifiedByURL } }', {}, "Cannot query field"],
  ["{ __schema { directives { args(includeDeprecated: true) { name } } } }", {}, "Unknown argument"],
  ['"About" query { version { code } }', {}, "syntax error"],
  ["{ true: version { code } }", {}, "syntax error"],
])("%s is refused under --strict, and otherwise answered with a warning", async (query, variables, reason) => {
  const [strict, lax] = [await watchedNode({ strict: true }), await watchedNode()];
  expect(await strict.graphql(query, variables)).toEqual({
    errors: [expect.objectContaining({ message: expect.stringContaining(reason) })],
  });
  expect(await lax.graphql(query, variables)).toEqual({ data: expect.any(Object) });
  await lax.graphql(query, variables);
  expect(await lax.warnings()).toEqual([expect.stringContaining(reason)]);
});

test.each([
  [`query($a: Address = "${NOBODY}") { ${BALANCE} }`, {}],
  ["query($p: PosInteger!) { transactions(page: $p) { type } }", { p: 1 }],
  ["query($p: PosInteger) { transactions(page: $p) { type } }", {}],
  ['{ __type(name: "Version") { fields(includeDeprecated: null) { name } } }', {}],
  ["{ version { code } version { code ... { protocol } } }", {}],
  ["query($b: Boolean!) { version { x: code @skip(if: $b) x: protocol @include(if: $b) } }", { b: true }],
])("%s passes in silence", async (query, variables) => {
  const node = await watchedNode({ strict: true });
  expect(await node.graphql(query, variables)).toEqual({ data: expect.any(Object) });
  expect(await node.warnings()).toEqual([]);
});

test("the socket takes less than HTTP does", async () => {
  const { push } = await (await watchedNode({ strict: true })).openSocket();
  const reasonOf = async (payload) => (await push("doc", payload)).response.errors[0].message;
  const query = "query A { version { code } }";
  expect(await reasonOf({ query, variables: "{}" })).toContain("variables as map");
  expect(await reasonOf({ query: `${query} query B { nodes { ip } }`, operationName: "A" })).toContain("operationName");
  expect(await reasonOf({ query: "subscription { ... { oracleUpdate { timestamp } } }" })).toContain("crashes");
});

test("the last field under a key is answered, also after a document whose addresses were equal", async () => {
  const node = await watchedNode();
  const twice = (first, last) =>
    node.graphql(`{ x: genesisAddress(address: "${first}") x: genesisAddress(address: "${last}") }`);
  await twice(NOBODY, NOBODY);
  expect(await node.warnings()).toEqual([]);
  expect(await twice(NOBODY, node.bob.address)).toEqual({ data: { x: node.bob.address } });
  expect(await node.warnings()).toEqual([expect.stringContaining('under the key "x"')]);
});

test("paging after another chain's address lists that chain", async () => {
  const node = await watchedNode();
  const [first, second] = [await node.pay(node.bob, NOBODY, 1), await node.pay(node.bob, NOBODY, 1)];
  const query = `{ transactionChain(address: "${node.alice.address}", pagingAddress: "${first.address}") { address } }`;
  expect((await node.graphql(query)).data.transactionChain).toEqual([{ address: second.address }]);
  expect(await node.warnings()).toEqual([expect.stringContaining("on another chain")]);
});

test.each([
  [false, 200],
  [true, 500],
])("a token whose decimals are a float, with strict %s", async (strict, status) => {
  const node = await watchedNode({ strict });
  const content = '{"supply": 100, "type": "fungible", "decimals": 2.0}';
  const { address } = await node.engine.send(node.alice, draftOf("token", { content }));
  const ask = (field) => node.postText("/api", { query: `{ token(address: "${address}") { ${field} } }` });
  expect([(await ask("supply")).status, (await ask("decimals")).status]).toEqual([200, status]);
  expect(await node.warnings()).toContainEqual(expect.stringContaining('a token query for "decimals"'));
});

const KEYED = source("export fun keyed(key) do\nMap.set(Map.new(), key, 1)\nend");

test("a function's result spells keys as the real node's encoder does", async () => {
  const node = await watchedNode();
  const contract = await node.deploy(KEYED);
  const keyed = async (key) => (await node.rpc("contract_fun", { contract, function: "keyed", args: [key] })).result;
  expect([await keyed(null), await keyed(["a", ["b"], 99]), await keyed(true)]).toEqual([
    { nil: 1 },
    { abc: 1 },
    { true: 1 },
  ]);
  expect(await node.warnings()).toEqual([]);
  expect(await keyed({ a: 1 })).toEqual({ '{"a":1}': 1 });
  expect(await node.warnings()).toEqual([expect.stringContaining("the result of keyed, which has a map as a key")]);
});

const request = (method, params) => ({ jsonrpc: "2.0", id: 1, method, params });
const sending = (sender, index) =>
  request("send_transaction", { transaction: transactionToJson(signed(sender, index)) });
const claim = (node, fields) =>
  fetch(`${node.url}/faucet`, { method: "POST", body: new URLSearchParams({ address: NOBODY, ...fields }) });

test.each([
  ["an empty JSON-RPC batch", (node) => node.ask("/api/rpc", [])],
  ["not an object", (node) => node.ask("/api/rpc", [1])],
  ["contract_fun with a list as params", (node) => node.rpc("contract_fun", [NOBODY])],
  [
    "an object as a script's args",
    async (node) =>
      node.rpc("contract_fun", { contract: await node.deploy(KEYED), function: "keyed", args: { key: 1 } }),
  ],
  ["add an origin key", (node) => node.rpc("add_origin_key", { origin_public_key: `0001${"11".repeat(32)}` })],
  [
    "content type",
    (node) => fetch(`${node.url}/api/rpc`, { method: "POST", body: JSON.stringify(request("nothing")) }),
  ],
  [
    "before its last was confirmed",
    async (node) => [await node.submit(signed(node.alice, 0)), await node.submit(signed(node.alice, 1))],
  ],
  ["before its last was confirmed", (node) => node.ask("/api/rpc", [sending(node.alice, 0), sending(node.alice, 1)])],
  ["that very second", (node) => node.graphql(`{ oracleData(timestamp: ${START}) { timestamp } }`)],
  ["no _csrf_token", (node) => claim(node)],
  ["3 times in an hour", (node) => Promise.all([1, 2, 3, 4].map(() => claim(node, { _csrf_token: "unused" })))],
  ['"Index.html"', async (node) => fetch(await publish(node, { "Index.html": "home" }))],
  [
    "a missing file",
    async (node) => fetch(`${node.url}/aeweb/${await host(node, node.bob, reference(["index.html"], [NOBODY]))}/`),
  ],
  [
    "HTTP 429",
    (node) => Promise.all(Array.from({ length: 3 * REQUESTS_PER_SECOND }, () => node.graphql("{ version { code } }"))),
  ],
])("warns of: %s", async (words, act) => {
  const node = await watchedNode();
  await act(node);
  expect(await node.warnings()).toEqual([expect.stringContaining(words)]);
});

test("ordinary use gets no warning", async () => {
  const node = await watchedNode();
  await node.ask("/api/rpc", [sending(node.alice, 0), sending(node.bob, 0)]);
  for (let count = 0; count < 3 * REQUESTS_PER_SECOND; count++) await node.graphql("{ oracleData { timestamp } }");
  const { subscribe, next } = await node.openSocket();
  const second = signed(node.alice, 1);
  await subscribe(`transactionConfirmed(address: "${second.address}") { address }`);
  await Promise.all([node.submit(second), next()]);
  await node.submit(signed(node.alice, 2));
  for (let count = 0; count < 3; count++) await claim(node, { _csrf_token: "unused" });
  await fetch(await publish(node, { "index.html": "home" }));
  expect(await node.warnings()).toEqual([]);
});

test("a warning quotes only the start of a long name", async () => {
  const node = await watchedNode();
  const key = "x".repeat(100_000);
  await node.graphql(`{ version { ${key}: code ${key}: protocol } }`);
  expect((await node.warnings())[0].length).toBeLessThan(600);
});

test("a variable of another type is named with its !, where it is used", async () => {
  const { graphql } = await watchedNode();
  const query = `query Q($a: String!) { ${BALANCE} }`;
  const misfit = {
    message: "In operation `Q`, variable `$a` of type `String!` found as input to argument of type `Address!`.",
    locations: [{ line: 1, column: query.lastIndexOf("$a") + 1 }],
  };
  expect(await graphql(query, { a: NOBODY })).toEqual({ errors: [misfit] });
  const invalid = expect.objectContaining({ message: 'Argument "address" has invalid value $a.' });
  expect(await graphql(query, { a: "x" })).toEqual({ errors: [invalid, misfit] });
});

test("an answer's fields are in the order of their names", async () => {
  const { postText } = await watchedNode();
  const reply = await postText("/api", { query: "{ z: version { protocol code } nodes { port authorized } }" });
  expect((await reply.text()).match(/\w+(?=":)/g).join(" ")).toBe("data nodes authorized port z code protocol");
  const failed = await postText("/api/rpc", { jsonrpc: "2.0", id: 1, method: "x" });
  expect(await failed.text()).toBe('{"error":{"code":-32601,"message":"Method x not found"},"id":1,"jsonrpc":"2.0"}');
});

describe.each([false, true])("under strict: %s", (strict) => {
  test("a page's preflight is allowed a header of its own only with a warning, on the node API", async () => {
    const { url, warnings } = await watchedNode({ strict });
    const allows = async (path, header) => {
      const { headers } = await fetch(url + path, {
        method: "OPTIONS",
        headers: {
          origin: "http://localhost:5173",
          "access-control-request-method": "POST",
          "access-control-request-headers": `content-type, ${header}`,
        },
      });
      return headers.get("access-control-allow-headers").toLowerCase().includes(header);
    };
    expect([await allows("/api", "authorization"), await allows("/status", "x-trace")]).toEqual([true, true]);
    expect(await warnings()).toEqual([]);
    expect(await allows("/api/rpc", "x-trace")).toBe(!strict);
    expect(await warnings()).toEqual([expect.stringContaining("does not allow the header x-trace")]);
  });

  test("a client must accept JSON from GraphQL, and HTML from a site", async () => {
    const node = await watchedNode({ strict });
    const [api, file] = [`${node.url}/api?query={version{code}}`, `${await publish(node, { "a.json": "1" })}a.json`];
    const statusOf = async (url, accept) => (await fetch(url, { headers: { accept } })).status;
    expect(await statusOf(api, "application/graphql-response+json")).toBe(200);
    expect(await statusOf(file, "application/json, */*;q=0.1")).toBe(200);
    expect(await node.warnings()).toEqual([]);
    const statuses = [await statusOf(api, "text/html"), await statusOf(file, "application/json")];
    expect(statuses).toEqual(Array(2).fill(strict ? 500 : 200));
    expect(await node.warnings()).toEqual(Array(2).fill(expect.stringContaining("accepts only")));
  });

  test("a map among the arguments of a call through REST", async () => {
    const node = await watchedNode({ strict });
    const address = await node.deploy(source(action("set(all)", 'State.set("all", all)')));
    const send = async (path, index, args) => {
      const draft = draftOf("transfer", { recipients: [{ address, action: "set", args }] });
      return (await node.postText(path, transactionToJson(signed(node.bob, index, draft)))).status;
    };
    expect(await send("/api/transaction", 0, [[ValueMap.EMPTY]])).toBe(201);
    expect(await node.warnings()).toEqual([]);
    await node.graphql("{ version { code } }");
    const args = [[ValueMap.of({ by: 1n })]];
    expect(await send("/api/transaction_fee", 1, args)).toBe(200);
    expect(await send("/api/transaction", 1, args)).toBe(strict ? 500 : 201);
    expect(node.state(address)).toEqual({ all: [strict ? {} : { by: 1 }] });
    expect(await node.warnings()).toEqual([expect.stringContaining("most maps"), expect.stringContaining("POST")]);
  });
});

test.each([
  [30, []],
  [40, ["token", "transactionMovements", "consumedInputs"]],
])("the lists of a chain with %i NFTs warn of their order: %j", async (count, lists) => {
  const { engine, graphql, warnings, alice, bob } = await watchedNode();
  const collection = Array.from({ length: count }, (_, n) => ({ n }));
  const content = JSON.stringify({ supply: count * 1e8, type: "non-fungible", name: "C", symbol: "C", collection });
  const { address: tokenAddress } = await engine.send(alice, draftOf("token", { content }));
  const tokenTransfers = collection.map(({ n }) => ({ to: bob.address, amount: UNIT, tokenAddress, tokenId: n + 1 }));
  await engine.send(alice, draftOf("transfer", { tokenTransfers }));
  await engine.send(bob, draftOf("transfer", { tokenTransfers: [{ ...tokenTransfers[0], to: NOBODY }] }));
  const operations = ({ address }, list) =>
    graphql(`{ lastTransaction(address: "${address}") { validationStamp { ledgerOperations { ${list} { type } } } } }`);
  await graphql(`{ balance(address: "${bob.address}") { uco } }`);
  await operations(bob, "transactionMovements");
  await operations(bob, "unspentOutputs");
  expect(await warnings()).toEqual([]);
  await graphql(`{ balance(address: "${bob.address}") { token { tokenId } } }`);
  await operations(alice, "transactionMovements");
  await operations(bob, "consumedInputs");
  expect(await warnings()).toEqual(lists.map((list) => expect.stringContaining(`The list ${list} in`)));
});

test("a resupply that counts twice is listed after the change, as it is consumed", async () => {
  const { engine, graphql, alice, bob } = await watchedNode();
  const mint = (content) => engine.send(alice, draftOf("token", { content: JSON.stringify(content) }));
  const { address } = await mint({ supply: 10, type: "fungible", name: "C", symbol: "C", allow_mint: true });
  await mint({ supply: 3, token_reference: address });
  const amounts = (outputs) => outputs.filter(({ type }) => type === "token").map(({ amount }) => amount);
  const held = await graphql(`{ chainUnspentOutputs(address: "${alice.address}") { type amount } }`);
  expect(amounts(held.data.chainUnspentOutputs)).toEqual([13, 3]);
  const tokenTransfers = [{ to: bob.address, amount: 1n, tokenAddress: address, tokenId: 0 }];
  const sent = await engine.send(alice, draftOf("transfer", { tokenTransfers }));
  expect(engine.chains.transaction(sent.address).stamp.consumedInputs.slice(1)).toMatchObject([
    { amount: 13n },
    { amount: 3n },
  ]);
});
