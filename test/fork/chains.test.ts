import { expect, test } from "vitest";
import { float } from "../../src/testing/index.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { COUNTER, codesOf, graphql, upstreamNode } from "./setting.js";

const WHOLE = `{ address type version previousAddress previousSignature chainLength balance { uco token { address amount tokenId } }
  inputs { type from amount spent } data { content code ownerships { secret } actionRecipients { address action args } }
  validationStamp { timestamp proofOfIntegrity ledgerOperations { fee unspentOutputs { type amount state } } } }`;

test("the node API answers as the network did at that instant", async () => {
  const { upstream, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const counter = await ann.deploy(COUNTER, { uco: 5 });
  const gold = await ann.mint({ supply: 10, name: "Gold" });
  const binary = await ann.send({ content: Uint8Array.of(0, 255) });
  const digits = await ann.send({ content: "00FF" });
  for (let count = 0; count < 22; count++)
    await ann.call(counter, "add", [float(1)]).then(() => upstream.advanceTime(1));
  for (const uco of [3, 1, 2]) await ann.transfer(counter, uco);
  const middle = (await upstream.transactions(ann, { limit: 15 })).items.at(-1);
  const questions = `last: lastTransaction(address: "${counter}") ${WHOLE}
    first: transactionChain(address: "${ann}") { address } latest: transactionChain(address: "${ann}", order: DESC) { address }
    paged: transactionChain(address: "${ann}", pagingAddress: "${middle.address}") { address }
    timed: transactionChain(address: "${ann}", from: ${middle.time}, order: DESC) { address }
    old: transaction(address: "${middle.address}") ${WHOLE} genesisAddress(address: "${gold}")
    token(address: "${gold}") { name supply genesis id } chainUnspentOutputs(address: "${counter}") { type from amount state }`;
  const then = await graphql(upstream, questions);
  const time = await upstream.now();
  await upstream.advanceTime(1);
  for (let count = 0; count < 12; count++) await ann.call(counter, "add", [5], { uco: 1 });
  const later = await ann.transfer(ann.address, 1);

  const node = await fork({ time });
  expect(then).toContain('"count":22.0');
  expect(await graphql(node, questions)).toBe(then);
  expect([await node.now(), (await node.info()).fork.time]).toEqual([time, time]);
  expect((await errorOf(node.transaction(later.address))).code).toBe("no_transaction");
  const content = ({ address }) => `Chain.get_transaction(0x${address}).content`;
  const probe = source(
    action("look()", `State.set("same", [${content(binary)} == "00FF", ${content(digits)} == "00FF"])`),
  );
  const reader = await node.accounts[0].deploy(probe);
  await node.accounts[0].call(reader, "look");
  expect(await reader.state()).toEqual({ same: [false, true] });
  expect(await upstream.warnings()).toEqual([]);
});

test("a forked contract goes on under its address, and only reads go upstream", async () => {
  const { upstream, proxy, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const counter = await ann.deploy(COUNTER);
  await ann.call(counter, "add", [2]);
  await upstream.oracle({ usd: 0.25 });
  const node = await fork({}, { strict: true });
  await ann.call(counter, "add", [100]);

  await node.accounts[0].call(counter, "add", [3]);
  await node.account("ann").call(counter, "add", [4]);
  await node.impersonate(ann).call(counter, "add", [5]);
  expect([await node.contract(counter).read("count"), await counter.read("count")]).toEqual([14, 102]);
  expect([(await node.chain(counter)).length, (await node.chain(ann)).length, await node.balance(ann)]).toEqual([
    5, 3, 95,
  ]);
  expect((await node.contracts()).items.map(({ address }) => address)).toEqual([counter.address]);
  expect([(await node.oracleHistory()).price.usd, await node.warnings()]).toEqual([0.25, []]);
  expect(await upstream.warnings()).toEqual([]);
  expect(proxy.requests.filter(({ body }) => body && !body.startsWith('{"query":"query {'))).toEqual([]);
});

test("a prefunded account has its own UCO, and the network's chain and tokens", async () => {
  const { upstream, fork } = await upstreamNode();
  const gold = await upstream.accounts[0].mint({ supply: 7 });
  const theirs = await upstream.accounts[0].deploy(COUNTER);
  const [alice, bob] = (await fork({}, { balance: 50 })).accounts;
  await alice.transfer(bob, 2, { token: gold });
  expect([await alice.balance(), await alice.balance(gold)]).toEqual([49, 5]);
  expect((await alice.deploy(COUNTER)).address).not.toBe(theirs.address);
});

test("a contract fetches what it reads, and calls what it was forked with", async () => {
  const { fork, person } = await upstreamNode();
  const ann = await person("ann");
  const counter = await ann.deploy(COUNTER);
  const relay = action(
    "relay()",
    `State.set("seen", [Contract.call_function(0x${counter}, "count", []), Chain.get_uco_balance(0x${ann})])`,
    "log(1)",
    `Contract.add_recipient(address: 0x${counter}, action: "add", args: [1])`,
  );
  const router = await ann.deploy(source(relay));
  await ann.call(counter, "add", [6]);
  const node = await fork();
  const { logs } = await node.accounts[1].call(router, "relay");
  expect([await node.contract(router).state(), await node.contract(counter).read("count")]).toEqual([
    { seen: [6, 95] },
    7,
  ]);
  expect(logs).toHaveLength(1);
});

test("timers run from the fork's instant once their contract is touched", async () => {
  const { upstream, fork, person } = await upstreamNode();
  const daily =
    'actions triggered_by: interval, at: "0 0 * * *" do\nState.set("count", State.get("count", 0) + 1)\nend';
  const contract = await (await person("ann")).deploy(COUNTER + daily, { uco: 20 });
  await upstream.advanceTime("2d");
  const node = await fork();
  const start = await node.snapshot();
  expect((await node.advanceTime("3d")).fired).toBe(0);
  expect(await node.contract(contract).read("count")).toBe(5);
  await node.revert(start);
  expect([await node.contract(contract).read("count"), (await node.advanceTime("1d")).fired]).toEqual([2, 1]);
});

test("a revert forgets nothing that was fetched, and brings back nothing that was spent before it", async () => {
  const { proxy, fork, person } = await upstreamNode();
  const [ann, ben] = [await person("ann"), await person("ben")];
  const node = await fork();
  await node.impersonate(ann).transfer(1, 9);
  const middle = await node.snapshot();
  await node.impersonate(ben).transfer(ann, 19);
  proxy.close();
  await node.revert(middle);
  expect([await node.balance(ann), await node.balance(ben)]).toEqual([90, 100]);
  await node.reset();
  expect([await node.balance(ann), await node.balance(ben)]).toEqual([100, 100]);
});

test("a restart and a dump keep the fork, and go on fetching", async () => {
  const { url, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const [counter, other] = [await ann.deploy(COUNTER), await ann.deploy(COUNTER, { uco: 3 })];
  const [file, dump] = ["chain", "dump"].map((name) => `${scratchFolder()}/${name}`);
  const first = await fork({}, { file });
  await first.accounts[0].call(counter, "add", [1]);
  await first.dump(dump);
  await first.close();
  expect((await errorOf(localNode({ file, fork: { url, time: 1 } }))).message).toContain("was forked at 2030-01-01");
  for (const options of [{ file, fork: { url } }, { from: dump }]) {
    const node = await localNode(options);
    await node.accounts[0].call(counter, "add", [1]);
    await node.setCode(other, COUNTER.replace('"count", 0)\nend', '"count", 9)\nend'));
    const seen = [
      await node.contract(counter).read("count"),
      await node.contract(other).read("count"),
      await node.balance(other),
    ];
    expect(seen).toEqual([2, 9, 3]);
  }
});

test("what cannot be the same warns where it matters", async () => {
  const { fork, person } = await upstreamNode();
  const ann = await person("ann");
  const code = source(
    action("put(key)", 'State.set("book", Map.set(Map.new(), key, "one"))'),
    'export fun look() do\n  key = 1\n  Map.get(State.get("book"), key)\nend',
    'export fun size() do\n  Map.size(State.get("book"))\nend',
    action("sign()", 'State.set("mac", Crypto.hmac("a"))'),
  );
  const contract = await ann.deploy(code);
  await ann.call(contract, "put", [1]);
  const node = await fork();
  const forked = node.contract(contract);
  expect([codesOf(await forked.traceRead("size")), codesOf(await forked.traceRead("look"))]).toEqual([
    ["fork-key-was-not-text"],
    ["fork-key-was-not-text"],
  ]);
  for (const _ of [1, 2])
    expect(codesOf(await node.accounts[0].call(contract, "sign"))).toContain("fork-secret-differs");
});
