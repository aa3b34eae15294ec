import { readFileSync } from "node:fs";
import {
  buildClientSchema,
  buildSchema,
  getIntrospectionQuery,
  lexicographicSortSchema,
  parse,
  print,
  printSchema,
  visit,
} from "graphql";
import { expect, test } from "vitest";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { ByteWriter } from "../../src/protocol/bytes.js";
import { sha256Hex } from "../../src/protocol/crypto/hash.js";
import { MAX_DEPTH, MAX_ROOT_FIELDS } from "../../src/server/node-api/graphql/limits.js";
import { DAY, START } from "../support/engine.js";
import { note, startNode } from "./setting.js";

const messages = ({ errors }) => errors.map(({ message }) => message);
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");

test("the schema that tools introspect is the real node's", async () => {
  const outline = (schema) =>
    print(
      visit(parse(printSchema(lexicographicSortSchema(schema))), { StringValue: () => null, Directive: () => null }),
    );
  const { data } = await (await startNode()).graphql(getIntrospectionQuery());
  const recorded = readFileSync(new URL("../conformance/schema.graphql", import.meta.url), "utf8");
  expect(outline(buildClientSchema(data))).toBe(outline(buildSchema(recorded)));
});

test("amounts keep every digit, and whole floats their point", async () => {
  const { engine, postText, bob } = await startNode();
  await engine.setBalance(bob.address, 2n ** 64n - 1n);
  await engine.publishOracle({ usd: 2 });
  const query = `{ balance(address: "${bob.address}") { uco } oracleData { services { uco { usd } } } }`;
  expect(await (await postText("/api", { query })).text()).toBe(
    '{"data":{"balance":{"uco":18446744073709551615},"oracleData":{"services":{"uco":{"usd":2.0}}}}}',
  );
});

test("documents that differ only in their addresses get their own answers", async () => {
  const { graphql, alice, bob } = await startNode();
  const ask = (a, b) =>
    graphql(
      `{ a: genesisAddress(address: "${a}") ...B } fragment B on RootQueryType { b: genesisAddress(address: "${b}") }`,
    );
  const burn = "0".repeat(68);
  for (const [a, b] of [
    [alice.address, bob.address],
    [burn, alice.address],
  ]) {
    expect(await ask(a.toLowerCase(), b)).toEqual({ data: { a, b } });
  }
  const malformed = `0001${"0".repeat(64)}`;
  expect(messages(await ask(alice.address, malformed))).toEqual([
    `Argument "address" has invalid value "${malformed}".`,
  ]);
  for (const { address } of [alice, bob]) {
    const query = `query ($at: Address = "${address}") { genesisAddress(address: $at) }`;
    expect((await graphql(query)).data.genesisAddress).toBe(address);
  }
});

test("oracleData gives the price that held at a time", async () => {
  const { engine, graphql } = await startNode();
  for (const usd of [0.25, 0.5]) {
    await engine.advanceTime({ by: 100 });
    await engine.publishOracle({ usd });
  }
  const at = (time) => graphql(`{ oracleData(timestamp: ${time}) { timestamp services { uco { usd } } } }`);
  expect((await at(START + 199)).data.oracleData).toEqual({ timestamp: START + 100, services: { uco: { usd: 0.25 } } });
  expect((await at(START + 200)).data.oracleData.services.uco.usd).toBe(0.5);
  expect(messages(await at(START - 1))).toEqual(["Not data found at this date"]);
});

test("beaconChainSummary lists one day's transactions", async () => {
  const { engine, graphql, pay, alice, bob } = await startNode();
  const first = await pay(alice, bob.address, 1);
  await engine.advanceTime({ by: DAY });
  const second = await pay(bob, alice.address, 1);
  const fields = "{ summaryTime transactionSummaries { address type fee movementsAddresses } }";
  const { data } = await graphql(
    `{ past: beaconChainSummary(timestamp: ${START + 5}) ${fields} today: beaconChainSummary ${fields} }`,
  );
  const day = (summaryTime, { address }, to) => ({
    summaryTime,
    transactionSummaries: [{ address, type: "transfer", fee: 1e8, movementsAddresses: [to.address] }],
  });
  expect(data).toEqual({ past: day(START + DAY, first, bob), today: day(START + 2 * DAY, second, alice) });
});

test("nearestEndpoints leads back to this node", async () => {
  const { graphql, url } = await startNode();
  const [{ ip, port }] = (await graphql("{ nearestEndpoints { ip port } }")).data.nearestEndpoints;
  expect(`http://${ip}:${port}`).toBe(url);
});

test("chainUnspentOutputs lists hundreds of outputs, and goes on after one's hash", async () => {
  const { graphql, pay, alice } = await startNode();
  const to = `0000${"AB".repeat(32)}`;
  const payments = [];
  for (let uco = 1; uco <= 200; uco++) payments.push(await pay(alice, to, uco));
  const amounts = async (more) =>
    (await graphql(`{ found: chainUnspentOutputs(address: "${to}" ${more}) { amount } }`)).data.found.map(
      ({ amount }) => amount / 1e8,
    );
  expect(await amounts("")).toEqual(payments.map((_, index) => 200 - index));
  const encoded = new ByteWriter()
    .hex(payments[49].address)
    .u64(BigInt(START * 1000))
    .hex("0000")
    .varInt(50e8);
  expect(await amounts(`limit: 2, paging_offset: "${sha256Hex(encoded.finish())}"`)).toEqual([49, 48]);
});

test("a page of a chain never starts at another chain's transaction", async () => {
  const { engine, graphql, alice, bob } = await startNode();
  const [, , { address }] = await Promise.all([alice, alice, bob].map((each) => engine.send(each, note())));
  const query = `{ transactionChain(address: "${alice.address}", pagingAddress: "${address}") { type } }`;
  expect((await graphql(query)).data.transactionChain).toEqual([]);
});

test("a request may be a batch or a form, and name its operation", async () => {
  const { ask, url } = await startNode();
  const query = "query A { a: __typename } query B($on: Boolean!) { b: __typename @include(if: $on) }";
  const expected = { data: { b: "RootQueryType" } };
  expect(await ask("/api", [{ id: 7, query, operationName: "B", variables: { on: true } }])).toMatchObject([
    { id: 7, payload: expected },
  ]);
  const fields = { query, operationName: "B", variables: '{"on": true}' };
  const multipart = new FormData();
  for (const [name, value] of Object.entries(fields)) multipart.set(name, value);
  for (const body of [new URLSearchParams(fields), multipart]) {
    expect(await (await fetch(`${url}/api`, { method: "POST", body })).json()).toEqual(expected);
  }
});

test.each([
  ["mutation { a }", 'Operation "mutation" not supported'],
  ["subscription { oracleUpdate { timestamp } }", "needs the Phoenix socket"],
  ["query A { __typename } query B { __typename }", "operation name"],
  ["{ verzion { code } }", 'Did you mean "version"?'],
  ["query ($a: String) { genesisAddress(address: $a) }", "of type `String` found as input"],
  ["query ($a: Nothing) { genesisAddress(address: $a) }", 'Unknown type "Nothing"'],
  ["{ genesisAddress(address: $a) }", 'Variable "a" is not defined'],
  ["{ transactions(page: 0) { type } }", 'Argument "page" has invalid value 0.'],
  ["{ ...A } fragment A on RootQueryType { ...A }", "within itself"],
  ["{ __typename } fragment A on Version { ...B } fragment B on Version { ...A }", "within itself"],
  ["{ a ".repeat(MAX_DEPTH + 1), "nested over"],
  [`{ version(a: ${"[".repeat(9000)}`, "nested over"],
  [`{ ${repeat(MAX_ROOT_FIELDS + 1, (n) => `a${n}: __typename`)} }`, "top-level fields"],
  [
    `{ version { ...F0 } } ${repeat(40, (n) => `fragment F${n} on Version { ...F${n + 1} ...F${n + 1} }`)}`,
    "selects over",
  ],
  [
    `{ __typename } fragment U on RootQueryType { __schema { ...F0 } } ${repeat(40, (n) => `fragment F${n} on __Schema { ...F${n + 1} ...F${n + 1} }`)}`,
    "selects over",
  ],
  [`{ version { ${"code ".repeat(60_000)} } }`, "tokens"],
  [`{ __typename } #${"x".repeat(600_000)}`, "longer than"],
  [`{ __schema { types { ${"fields { type { ".repeat(5)} name ${"} } ".repeat(5)} } } }`, "introspection depth"],
])("document %# is refused without data", async (query, message) => {
  const answer = await (await startNode()).graphql(query);
  expect(answer).toEqual({
    errors: expect.arrayContaining([expect.objectContaining({ message: expect.stringContaining(message) })]),
  });
});

test("an answer that would be too large is refused", async () => {
  const { engine, graphql, alice } = await startNode();
  const { address } = await engine.send(alice, draftOf("data", { content: "x".repeat(3_000_000) }));
  const query = `{ transaction(address: "${address}") { data { ${repeat(500, (n) => `a${n}: content`)} } } }`;
  expect(messages(await graphql(query))).toEqual([expect.stringContaining("The answer would hold over")]);
});
