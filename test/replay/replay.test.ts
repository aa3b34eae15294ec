import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { sqlite } from "../../src/chain/store/driver.js";
import { COUNTER, upstreamNode } from "../fork/setting.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode, WAYS } from "../testing/nodes.js";
import { assignedIn, BUYING_TWO, linesOf, SHOP, SHOP_FILE } from "./setting.js";

const FEED = source(
  'export fun price() do\n  price = State.get("price", 1)\n  price\nend',
  action("poke()", 'State.set("price", 9)'),
);
const READER = source(
  action(
    "look(feed, other, fails)",
    'price = Contract.call_function(feed, "price", [])',
    "funds = Chain.get_uco_balance(other)",
    "own = contract.balance.uco",
    "last = Chain.get_last_address(feed)",
    'seen = State.get("seen", 0)',
    "now = Time.now()",
    'if fails do\nthrow code: 1, message: "no"\nend',
    'State.set("seen", seen + 1)',
  ),
);

describe.each(WAYS)("through %s", (_, makeNode) => {
  test("a call gives each statement with its variables, changes and stack", async () => {
    const node = await makeNode();
    const shop = await node.accounts[0].deploy(new URL("shop.exs", import.meta.url));
    const replay = await node.replay(await node.accounts[1].call(shop, "buy", [2]));
    expect(linesOf(replay)).toEqual(BUYING_TWO);
    expect(replay).toMatchObject({ total: 16, next: null, logs: [{ message: "30", line: 14, step: 14 }] });
    expect(replay.steps[0]).toMatchObject({ function: "condition buy/1", depth: 0, variables: { count: 2 } });
    expect(replay.steps[11]).toMatchObject({
      index: 11,
      contract: shop.address,
      file: "test/replay/shop.exs",
      column: 3,
      function: "fun price_of/1",
      depth: 1,
      text: "base * item",
      stack: [{ line: 23 }, { function: "actions buy/1", line: 10 }],
    });
    expect(replay.steps[11].variables).toEqual({ item: 2, base: 10 });
    expect(replay.steps[8].assigned).toEqual([{ name: "price", value: "20" }]);
    expect(replay.steps[13].variables).toEqual({ count: 2, item: 2, total: 30 });
    expect(replay.steps[13].changes).toEqual([{ path: ['"sold"'], after: "2" }]);
    expect(replay.sources).toMatchObject([{ code: SHOP, lines: [4, 8, 9, 10, 11, 13, 14, 15, 19, 20, 23] }]);
  });

  test("a run ends with what became of its transaction", async () => {
    const node = await makeNode();
    const [alice] = node.accounts;
    const payer = await alice.deploy(
      source(
        action("pay(amount)", "Contract.add_uco_transfer(to: @TO, amount: amount)"),
        'actions triggered_by: interval, at: "0 0 * * *" do\n Contract.add_uco_transfer(to: @TO, amount: contract.balance.uco)\nend',
      ),
      { uco: 5, define: { TO: alice } },
    );
    const paid = await node.replay(await alice.call(payer, "pay", [1]));
    expect([paid.transaction.status, paid.failure]).toEqual(["accepted", undefined]);
    expect(await node.replay(await errorOf(node.advanceTime("1d")))).toMatchObject({
      run: { status: "succeeded", summary: expect.stringContaining("but its transaction was refused") },
      transaction: { status: "refused" },
      failure: { code: "insufficient_funds" },
    });
    const shops = [await alice.deploy(SHOP), await alice.deploy(SHOP)];
    const calls = [1, 5].map((count, at) => ({ contract: shops[at], action: "buy", args: [count] }));
    const { trace } = await errorOf(alice.send({ calls }));
    const first = await node.replay(trace.entries.find(({ kind }) => kind === "run"));
    expect([first.run.status, first.failure.thrown.code]).toEqual(["succeeded", 7]);
  });

  test("a failed read is a run, which writes nothing and goes with a revert", async () => {
    const node = await makeNode();
    const contract = await node.accounts[0].deploy(source("export fun half(n) do\n m = n\n 1 / m\nend"));
    const [start, before] = [await node.snapshot(), await node.activity()];
    const error = await errorOf(contract.read("half", [0]));
    const replay = await node.replay(error);
    expect([replay.run.trigger, linesOf(replay), replay.failure]).toEqual(["read", [3, 4], error.explanation]);
    expect([await node.replay(), await node.activity()]).toEqual([replay, before]);
    expect((await errorOf(contract.read("halve", [0]))).message).not.toContain("To step through");
    await node.revert(start);
    expect((await errorOf(node.replay(error))).message).toMatch(/was reverted/);
  });

  test("a refused call is replayed after another has taken its address", async () => {
    const node = await makeNode();
    const shop = await node.accounts[0].deploy(SHOP);
    const error = await errorOf(node.accounts[1].call(shop, "buy", [5]));
    const { address } = error.trace.entries[0];
    expect((await node.replay(address)).failure.thrown).toEqual({ code: 7, message: "sold out", data: 4 });
    expect((await node.accounts[1].call(shop, "buy", [2])).address).toBe(address);
    expect((await node.replay(error)).steps.at(-1)).toMatchObject({ line: 21, variables: { item: 4, base: 10 } });
    expect(linesOf(await node.replay(address))).toEqual(BUYING_TWO);
    expect(linesOf(await node.replay(shop))).toEqual(BUYING_TWO);
  });

  test("pages join up, with the effects of a statement that ends on a later page", async () => {
    const node = await makeNode();
    const receipt = await node.accounts[1].call(await node.accounts[0].deploy(SHOP), "buy", [3]);
    const steps = [];
    for (let cursor = 0; cursor !== null; ) {
      const page = await node.replay(receipt, { cursor, limit: 4 });
      steps.push(...page.steps);
      cursor = page.next;
    }
    expect(steps).toEqual((await node.replay(receipt)).steps);
    expect(await node.replay(receipt, { cursor: 999 })).toMatchObject({ steps: [], next: null });
  });
});

test("each run sees the chain of its own time, between cheats too, and after a restart", async () => {
  const file = join(scratchFolder(), "chain.sqlite");
  const node = await localNode({ file, balance: 567 });
  const [alice, bob, carol] = node.accounts;
  const [feed, reader] = [await alice.deploy(FEED), await alice.deploy(READER, { uco: 20 })];
  const runs = [];
  async function look(fails, price, seen) {
    const last = (await node.transactions(feed)).items[0].address;
    const [funds, own, now] = [await carol.balance(), await reader.balance(), await node.now()];
    const { trace } = await bob.call(reader, "look", [feed, carol, fails]).catch((error) => error);
    const wanted = {
      price: `${price}`,
      funds: `${funds}.0`,
      own: `${own}.0`,
      last: `"${last}"`,
      seen: `${seen}`,
      now: `${now}`,
    };
    runs.push([trace.entries[1].id, wanted]);
  }
  await look(false, 1, 0);
  // Refusals and cheats close no sequence number, so all of these share one.
  await look(true, 1, 1);
  for (const price of [2, 3]) {
    await node.setState(feed, { price });
    await node.setState(reader, { seen: 10 * price });
    await node.setBalance(carol, price);
    await node.setBalance(reader, 100 * price);
    await look(true, price, 10 * price);
  }
  await node.setBalance(carol, 0);
  await node.mockFunction(feed, "price", 42);
  await look(true, 42, 30);
  await node.clearFunctionMocks();
  await node.advanceTime("1d");
  await look(false, 3, 30);
  await alice.call(feed, "poke");
  await alice.transfer(carol, 7);
  await look(false, 9, 31);
  await node.setCode(feed, source("export fun price() do\n0\nend"));
  await node.setCode(reader, SHOP);
  await node.mockFunction(feed, "price", 43);
  for (const [id, wanted] of runs) expect(assignedIn(await node.replay(id))).toEqual(wanted);
  await node.close();
  const again = await localNode({ file });
  for (const [id, wanted] of runs) expect(assignedIn(await again.replay(id))).toEqual(wanted);
  const inFeed = (await again.replay(runs[0][0])).steps.filter(({ contract }) => contract === feed.address);
  expect(inFeed).toMatchObject([3, 4].map((line) => ({ line, depth: 1, source: 1, function: "fun price/0" })));
});

test("two files with the same code are two sources of a run", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const feeds = [await alice.deploy(FEED, { file: "a.exs" }), await alice.deploy(FEED, { file: "b.exs" })];
  const code = source(action("ask(feeds)", "for feed in feeds do", 'Contract.call_function(feed, "price", [])', "end"));
  const { sources } = await node.replay(await alice.call(await alice.deploy(code), "ask", [feeds]), { limit: 0 });
  expect(sources.slice(1).map(({ file, lines }) => [file, lines])).toEqual([
    ["a.exs", [3, 4]],
    ["b.exs", [3, 4]],
  ]);
});

test("a transaction that came later is unknown to the replay", async () => {
  const node = await localNode();
  const [alice, bob] = node.accounts;
  const start = await node.snapshot();
  const { address } = await bob.transfer(alice, 1);
  await node.revert(start);
  const lines = [
    "found = Chain.get_transaction(at)",
    "genesis = Chain.get_genesis_address(at)",
    "first = Chain.get_first_transaction_address(of)",
  ];
  const receipt = await alice.call(await alice.deploy(source(action("find(at, of)", ...lines))), "find", [
    address,
    bob,
  ]);
  await bob.transfer(alice, 1);
  expect(assignedIn(await node.replay(receipt))).toEqual({ found: "nil", genesis: `"${address}"`, first: "nil" });
});

test("a replay gets the run's HTTP answers, and asks, counts and stores nothing", async () => {
  const node = await localNode({ coverage: true });
  const code = source(
    action("ask()", 'body = Http.request("https://a.test/").body', 'State.set("size", String.size(body))'),
  );
  const contract = await node.accounts[0].deploy(code);
  let asked = 0;
  await node.mockHttp({ url: "https://a.test/", respond: () => ({ body: `${++asked}`.repeat(3000) }) });
  const receipt = await node.accounts[0].call(contract, "ask");
  const looks = () => Promise.all([node.status(), node.coverage(), node.costs(), node.activity(), node.httpMocks()]);
  const before = JSON.stringify(await looks());
  expect((await node.replay(receipt)).steps[1].variables).toEqual({ body: "1".repeat(3000) });
  expect([JSON.stringify(await looks()), asked]).toEqual([before, 1]);
  expect(JSON.stringify(await node.trace(receipt))).not.toContain("1".repeat(600));
});

test("interval, datetime and oracle triggers are replayed at their own time, with the calls that they read", async () => {
  const node = await localNode({ time: "2030-01-01" });
  const start = await node.now();
  const contract = await node.accounts[0].deploy(
    source(
      'actions triggered_by: interval, at: "0 * * * *" do\n  now = Time.now()\n  calls = List.size(Contract.get_calls())\n  State.set("at", now)\nend',
      `actions triggered_by: datetime, at: ${start + 60} do\n  now = Time.now()\nend`,
      'condition triggered_by: oracle do\n  usd = Json.path_extract(transaction.content, "$.uco.usd")\n  usd > 1\nend',
      'actions triggered_by: oracle do\n  State.set("high", true)\nend',
    ),
    { uco: 50 },
  );
  await node.accounts[1].call(contract, null);
  const { firings } = await node.advanceTime("2h");
  const seen = await Promise.all(firings.map(async (firing) => assignedIn(await node.replay(firing))));
  expect(seen).toEqual([
    { now: `${start + 60}` },
    { now: `${start + 3600}`, calls: "1" },
    { now: `${start + 7200}`, calls: "0" },
  ]);
  await node.oracle({ usd: 0.5 });
  expect(await node.replay()).toMatchObject({ run: { status: "declined" }, total: 2 });
  await node.oracle({ usd: 2.5 });
  expect((await node.replay()).steps.map(({ function: name }) => name).at(-1)).toBe("actions oracle");
});

test("an inherit condition sees the same balances, whether it passed or refused", async () => {
  const node = await localNode({ allowFailures: true });
  const [alice, bob] = node.accounts;
  const inherit =
    "condition inherit do\n  had = previous.balance.uco\n  left = next.balance.uco\n  paid = Map.values(next.uco_movements)\n  left >= 50\nend";
  const code = source(
    inherit,
    action("pay(amount)", "Contract.add_uco_transfer(to: transaction.address, amount: amount)"),
  );
  const vault = await alice.deploy(code, { uco: 101 });
  const had = await vault.balance();
  const passed = await bob.call(vault, "pay", [30], { uco: 5 });
  const refused = await bob.call(vault, "pay", [60]);
  await node.setBalance(vault, 1000);
  const check = passed.trace.entries.find(({ trigger }) => trigger === "inherit");
  expect(assignedIn(await node.replay(check))).toEqual({ had: `${had}.0`, left: `${had - 25}.0`, paid: "[30.0]" });
  const replay = await node.replay(refused.failures[0]);
  expect(assignedIn(replay)).toEqual({ had: `${had - 25}.0`, left: `${had - 85}.0`, paid: "[60.0]" });
  expect(replay).toMatchObject({ run: { label: "inherit" }, failure: { code: "condition_rejected" } });
  expect((await node.replay(refused)).run.label).toBe("pay/1");
});

test("in a race, the run during validation and the one that stood each see their own state", async () => {
  const node = await localNode({ allowFailures: true });
  const seat = await node.accounts[0].deploy(
    source(action("buy()", 'taken = State.get("taken", false)', "if !taken do", 'State.set("taken", true)', "end")),
  );
  await node.setAutoEmit(false);
  await node.accounts[1].call(seat, "buy", [], { uco: 1 });
  const loser = await node.accounts[2].call(seat, "buy", [], { uco: 1 });
  expect((await errorOf(node.replay(loser))).code).toBe("transaction_pending");
  await node.emit({ race: true });
  const replay = await node.replay(loser);
  expect([assignedIn(replay), replay.failure.code]).toEqual([{ taken: "true" }, "funds_stranded"]);
  expect(assignedIn(await node.replay(replay.runs.find(({ status }) => status === "superseded")))).toEqual({
    taken: "false",
  });
});

test("a deployment's call is replayed, though its refusal undid the funding before it", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const shop = await alice.deploy(SHOP);
  const error = await errorOf(alice.deploy(FEED, { uco: 5, calls: [{ contract: shop, action: "buy", args: [4] }] }));
  await alice.call(shop, "buy", [1]);
  expect((await node.replay(error)).steps.at(-1)).toMatchObject({ line: 21, variables: { item: 4 } });
});

test("the lines of a template are its own, and version 0 has steps too", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const template = source(action("go()", "text = @TEXT", "size = String.size(text)"));
  const filled = await alice.deploy(template, { define: { TEXT: "a\nb" } });
  const replay = await node.replay(await alice.call(filled, "go"));
  expect([replay.sources[0].code, replay.steps[0].text]).toEqual([template, "text = @TEXT"]);
  const old = await alice.deploy(
    "condition transaction: []\nactions triggered_by: transaction do\n  a = 2\n  set_content a + 1\nend",
  );
  const legacy = await node.replay(await alice.call(old, null));
  expect([linesOf(legacy), assignedIn(legacy), legacy.steps[1].variables]).toEqual([[3, 4], { a: "2" }, { a: 2 }]);
});

test("a run of a million steps is paged, and large values are cut", async () => {
  const node = await localNode();
  const lines = [
    "list = []",
    "for n in 1..500_000 do",
    "list = List.prepend(list, n)",
    "last = n",
    "end",
    "size = List.size(list)",
  ];
  const receipt = await node.accounts[0].call(await node.accounts[0].deploy(source(action("go()", ...lines))), "go");
  const { total, steps, next } = await node.replay(receipt, { cursor: 1_000_000 });
  expect([total, steps.length, next]).toEqual([1_000_003, 3, null]);
  expect(steps[2]).toMatchObject({
    cut: ["list"],
    variables: { list: expect.stringMatching(/^\[500000, 499999, .*…$/) },
  });
  const middle = await node.replay(receipt, { cursor: 10_000, limit: 10_000 });
  expect(middle.steps[0].variables.list).toHaveLength(4999);
  expect(middle.next).toBeLessThan(10_200);
});

test("a run that used up its budget ends at the same step under another limit", async () => {
  const file = join(scratchFolder(), "chain.sqlite");
  const node = await localNode({ file, maxSteps: 20_000 });
  const code = source(action("go()", "for a in 1..100 do", "for b in 1..100 do", "c = a * b", "end", "end"));
  await errorOf(node.accounts[0].call(await node.accounts[0].deploy(code), "go"));
  const { total } = await node.replay();
  await node.close();
  expect(await (await localNode({ file })).replay()).toMatchObject({ total, failure: { code: "execution_timeout" } });
});

test("a forked contract's run is replayed", async () => {
  const { upstream, fork } = await upstreamNode();
  const counter = await upstream.accounts[0].deploy(COUNTER, { uco: 10 });
  await upstream.accounts[0].call(counter, "add", [5]);
  const node = await fork();
  const receipt = await node.accounts[1].call(counter.address, "add", [2]);
  await node.accounts[1].call(counter.address, "add", [1]);
  const replay = await node.replay(receipt);
  expect(replay.steps[0].changes).toEqual([{ path: ['"count"'], before: "5", after: "7" }]);
  expect((await node.replay(replay.runs[1])).run.label).toBe("inherit");
  const from = join(scratchFolder(), "fork.devnode");
  await node.dump(from);
  expect((await (await localNode({ from })).replay(receipt)).steps).toEqual(replay.steps);
});

describe("what cannot be replayed says why", () => {
  test("a transaction that ran nothing, and a run that was reverted", async () => {
    const node = await localNode();
    const [alice, bob] = node.accounts;
    expect((await errorOf(node.replay())).message).toBe("No contract has run yet");
    expect((await errorOf(node.replay(await alice.transfer(bob, 1)))).message).toMatch(/ran no contract$/);
    const [shop, feed] = [await alice.deploy(new URL(`file://${SHOP_FILE}`)), await alice.deploy(FEED)];
    const start = await node.snapshot();
    const receipt = await alice.call(shop, "buy", [1]);
    await node.replay(receipt);
    await node.revert(start);
    expect((await errorOf(node.replay(receipt))).message).toMatch(/was reverted/);
    await alice.call(shop, "buy", [2]);
    expect((await errorOf(node.replay(receipt))).message).toMatch(/buy\/1 is gone/);
    await node.revert(start);
    await alice.call(feed, "poke");
    expect((await errorOf(node.replay(receipt))).message).toMatch(/buy\/1 is gone/);
    expect((await node.replay()).run.label).toBe("poke/0");
  });

  test("format 1, and WebAssembly", async () => {
    const file = join(scratchFolder(), "chain.sqlite");
    writeFileSync(file, gunzipSync(readFileSync("test/durability/fixtures/format-1.sqlite.gz")));
    const node = await localNode({ file });
    const runs = (await node.activity({ kinds: ["trigger"] })).items;
    const reasons = await Promise.all(
      runs.map(async (run) => (await errorOf(node.replay(run))).message.split(": ")[1]),
    );
    expect([...new Set(reasons)].sort()).toEqual([
      "an earlier devnode recorded it, without its inputs (format 1)",
      "the contract is WebAssembly, which has no statements to step through",
    ]);
  });

  test("a result that differs from the recorded one", async () => {
    const file = join(scratchFolder(), "chain.sqlite");
    const node = await localNode({ file });
    const code = source(action("ask()", 'Contract.set_content(Http.request("https://a.test/").body)'));
    await node.mockHttp({ url: "https://a.test/", body: "first" });
    const { address } = await node.accounts[0].call(await node.accounts[0].deploy(code), "ask");
    await node.close();
    new (sqlite())(file).exec("UPDATE activity SET value = replace(value, 'first', 'other')").close();
    const error = await errorOf((await localNode({ file })).replay(address));
    expect([error.code, error.message]).toEqual([
      "not_replayable",
      expect.stringMatching(/generates another transaction$/),
    ]);
  });
});
