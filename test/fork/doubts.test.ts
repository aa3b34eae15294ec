import { expect, test } from "vitest";
import { action, source } from "../support/engine.js";
import { sdkClient } from "../support/sdk.js";
import { errorOf } from "../testing/nodes.js";
import { ALL_ROUTES, COUNTER, codesOf, graphql, status, upstreamNode } from "./setting.js";

const READS = 'export fun keys() do\n  Map.keys(State.get("book"))\nend';
const filling = (key) =>
  action(
    "fill(given)",
    "book = Map.new()",
    `for n in 9..11 do\nbook = Map.set(book, ${key}, n)\nend`,
    'State.set("book", book)',
  );
const DOUBT = ["fork-key-was-not-text"];

test.each([
  ["numbers by the code", "n", {}, [9, 10, 11], []],
  ["texts by the code", "String.from_number(n)", {}, ["10", "11", "9"], []],
  ["nil by the code", 'State.delete("none")', {}, [null], []],
  [
    "lists by the code",
    "List.append([n], true)",
    {},
    [
      [9, true],
      [10, true],
      [11, true],
    ],
    [],
  ],
  ["a caller's nil", "List.at(given, 5)", {}, ["null"], DOUBT],
  ["a caller's", "List.at(given, n - 9)", {}, ["10", "11", "9"], DOUBT],
  ["a caller's, on a devnode", "List.at(given, n - 9)", { routes: ALL_ROUTES }, [9, 10, 11], []],
])("keys that are %s", async (_, key, options, keys, warnings) => {
  const { fork, person } = await upstreamNode(options);
  const ann = await person("ann");
  const contract = await ann.deploy(source(filling(key), READS));
  await ann.call(contract, "fill", [[9, 10, 11]]);
  const read = await (await fork()).contract(contract).traceRead("keys");
  expect([read.value, codesOf(read)]).toEqual([keys, warnings]);
});

test("code says nothing of the keys that earlier code wrote", async () => {
  const { upstream, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const contract = await ann.deploy(source(filling("n"), READS));
  await ann.call(contract, "fill", [0]);
  await upstream.setCode(contract, source(filling("String.from_number(n)"), READS));
  expect(codesOf(await (await fork()).contract(contract).traceRead("keys"))).toEqual(DOUBT);
});

test("a call that asks for a transaction and has none shows a stall, and an idle one does not", async () => {
  const { fork, person } = await upstreamNode({ allowFailures: true });
  const ann = await person("ann");
  const code = COUNTER + action("act(really)", 'if really do\nContract.set_type("transfer")\nend');
  const contracts = [await ann.deploy(code), await ann.deploy(code)];
  for (const [at, contract] of contracts.entries()) await ann.call(contract, "act", [at > 0]);
  const [alice] = (await fork({}, { allowFailures: true })).accounts;
  expect(codesOf(await alice.call(contracts[0], "add", [1]))).toEqual([]);
  expect(codesOf(await alice.call(contracts[1], "add", [1]))).toContain("fork-contract-stalled");
});

test("so does a tick that could not be paid for", async () => {
  const { upstream, fork, person } = await upstreamNode({ allowFailures: true });
  const hourly = 'actions triggered_by: interval, at: "0 * * * *" do\nState.set("at", Time.now())\nend';
  const contract = await (await person("ann")).deploy(COUNTER + hourly, { uco: 1 });
  await upstream.advanceTime("150m");
  expect(codesOf(await (await fork()).accounts[0].call(contract, "add", [1]))).toEqual(["fork-contract-stalled"]);
});

test("a state that is not text is named as the cause, and the rest of its chain can be read", async () => {
  const { fork, person } = await upstreamNode();
  const ann = await person("ann");
  const code = COUNTER + action("keep(bytes)", 'State.set("key", "")\nif bytes do\nState.set("key", "\\xFF")\nend');
  const [box, mended] = [await ann.deploy(code, { uco: 9 }), await ann.deploy(code)];
  const { generated } = await ann.call(box, "keep", [true]);
  for (const bytes of [true, false]) await ann.call(mended, "keep", [bytes]);
  const node = await fork();
  expect([await node.balance(box), (await node.transaction(generated[0].address)).type]).toEqual([9, "contract"]);
  expect(await node.contract(mended).state()).toEqual({ key: "" });
  const error = await errorOf(node.accounts[0].call(box, "add", [1]));
  expect(error.message).toContain(`The state of ${box} holds bytes that are not text`);
  await node.setState(box, { count: 4 });
  await node.accounts[0].call(box, "add", [1]);
  expect(await node.contract(box).read("count")).toBe(5);
});

test("a passing HTTP 500 makes no state unreadable", async () => {
  const { proxy, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const counter = await ann.deploy(COUNTER);
  await ann.call(counter, "add", [2]);
  const node = await fork();
  let failures = 3;
  proxy.fault = (query) => query.includes("proofOfWork") && failures-- > 0 && status(500);
  expect(await node.contract(counter).read("count")).toBe(2);
});

test("keeping the address of a forked contract's new transaction warns, and its genesis does not", async () => {
  const { fork, person } = await upstreamNode();
  const ann = await person("ann");
  const kept = (value) => source(action("note()", `State.set("caller", [${value}])`));
  const callees = [
    await ann.deploy(kept("Chain.get_genesis_address(Chain.get_previous_address(transaction))")),
    await ann.deploy(kept("transaction.address")),
  ];
  const relay = await ann.deploy(
    source(action("go(to)", 'Contract.add_recipient(address: to, action: "note", args: [])')),
  );
  const [alice] = (await fork()).accounts;
  expect(codesOf(await alice.call(relay, "go", [callees[0].address]))).toEqual([]);
  expect(codesOf(await alice.call(relay, "go", [callees[1].address]))).toEqual(["fork-address-differs"]);
  expect(codesOf(await alice.call(callees[1], "note"))).toEqual([]);
});

test("an index that the network has used gets the network's error", async () => {
  const { upstream, fork, person } = await upstreamNode();
  const ann = await person("ann");
  for (const _ of [1, 2]) await ann.transfer(1, 1);
  const answers = [];
  for (const node of [await fork(), upstream]) {
    const { url } = await node.listen();
    const transaction = await sdkClient(url).sign("ann", (tx) => tx.addUCOTransfer(ann.address, 5n), 0);
    const body = JSON.stringify({
      jsonrpc: "2.0",
      id: 1,
      method: "send_transaction",
      params: { transaction: await transaction.toNodeRPC() },
    });
    const reply = await fetch(`${url}/api/rpc`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    answers.push((await reply.json()).error.code);
  }
  expect(answers).toEqual([122, 122]);
});

test("networkTransactions lists the network's up to the instant, and then the fork's own", async () => {
  const { upstream, fork } = await upstreamNode();
  for (let usd = 1; usd <= 12; usd++) await upstream.oracle({ usd });
  const node = await fork();
  await upstream.oracle({ usd: 99 });
  for (let usd = 13; usd <= 21; usd++) await node.oracle({ usd });
  const prices = [];
  for (const page of [1, 2, 3]) {
    const reply = JSON.parse(
      await graphql(node, `list: networkTransactions(type: "oracle", page: ${page}) { data { content } }`),
    );
    prices.push(...reply.data.list.map(({ data }) => JSON.parse(data.content).uco.usd));
  }
  expect([prices, await node.warnings()]).toEqual([Array.from({ length: 21 }, (_, at) => at + 1), []]);
  await graphql(node, "transactions { address }");
  expect(codesOf({ warnings: await node.warnings() })).toEqual(["fork-list-partial"]);
});

test("a chain's length costs few requests, however long it was and however much came later", async () => {
  const { upstream, proxy, fork } = await upstreamNode();
  const ticking = 'actions triggered_by: interval, at: "* * * * *" do\nState.set("at", Time.now())\nend';
  const contract = await upstream.accounts[0].deploy(source(ticking), { uco: 5000 });
  const { time } = await upstream.advanceTime("1200m");
  const counts = [];
  for (const later of ["100m", "900m"]) {
    await upstream.advanceTime(later);
    const node = await fork({ time });
    proxy.requests.length = 0;
    expect((await node.chain(contract)).length).toBe(1201);
    counts.push(proxy.requests.length);
  }
  expect(counts[1] - counts[0]).toBeLessThanOrEqual(3);
});
