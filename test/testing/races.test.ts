import { describe, expect, test } from "vitest";
import { action, source } from "../support/engine.js";
import { errorOf, localNode, WAYS } from "./nodes.js";

const BY_CONDITION = source(
  'condition triggered_by: transaction, on: buy() do\n  State.get("owner") == nil\nend',
  'actions triggered_by: transaction, on: buy() do\n  State.set("owner", transaction.address)\nend',
);
const BY_IF = source(
  action("buy()", 'if State.get("owner") == nil do', 'State.set("owner", transaction.address)', "end"),
);
const REFUNDING = source(
  action(
    "buy()",
    'if State.get("owner") == nil do\nState.set("owner", transaction.address)\nelse',
    "Contract.add_uco_transfer(to: transaction.address, amount: 10)\nend",
  ),
);

async function threeBuyers(node, code, options = { uco: 10 }) {
  const seat = await node.accounts[0].deploy(code);
  await node.setAutoEmit(false);
  const calls = [];
  for (const buyer of node.accounts.slice(1, 4)) calls.push(await buyer.call(seat, "buy", [], options));
  return { seat, calls };
}

describe.each(WAYS)("a race, through %s", (_, makeNode) => {
  test.each([
    ["a condition", BY_CONDITION, /is false/],
    ["an if", BY_IF, /generated nothing/],
  ])("strands the funds of those whom %s then turns away", async (_, code, cause) => {
    const node = await makeNode();
    const { seat, calls } = await threeBuyers(node, code);
    const { failures, transactions, traces } = await node.emit({ race: true, allowFailures: true });
    expect(transactions.map(({ source }) => source)).toEqual(["sent", "generated", "sent", "sent"]);
    expect([await seat.balance(), (await seat.state()).owner]).toEqual([30, calls[0].address]);
    expect(failures.map(({ code }) => code)).toEqual(["funds_stranded", "funds_stranded"]);
    expect(failures[0].message).toContain("keeps the 10 UCO that came with buy/0");
    expect(failures[0].message).toMatch(cause);
    for (const [at, { address }] of calls.entries()) {
      expect((await node.trace(address)).entries).toEqual(traces[at].entries);
    }
  });

  test("throws unless failures are allowed", async () => {
    const node = await makeNode();
    await threeBuyers(node, BY_CONDITION);
    expect((await errorOf(node.emit({ race: true }))).code).toBe("funds_stranded");
  });

  test("drop takes a transaction and its successors out of the pool", async () => {
    const node = await makeNode({ autoEmit: false });
    const [alice, bob] = node.accounts;
    const sent = [];
    for (const [from, uco] of [
      [alice, 1],
      [alice, 2],
      [bob, 3],
      [alice, 4],
    ])
      sent.push((await from.transfer(bob, uco)).address);
    expect(await node.drop(sent[1])).toEqual([sent[1], sent[3]]);
    expect((await node.emit()).transactions.map(({ address }) => address)).toEqual([sent[0], sent[2]]);
    expect((await errorOf(node.drop(sent[0]))).message).toContain("it was emitted already");
  });
});

test("without a race, the later buyers are refused and keep their funds", async () => {
  const node = await localNode();
  const { seat } = await threeBuyers(node, BY_CONDITION);
  const { failures } = await node.emit({ allowFailures: true });
  expect([failures.map(({ code }) => code), await seat.balance()]).toEqual([["call_refused", "call_refused"], 10]);
});

test("a contract that refunds strands nothing, and a call without funds fails in its own way", async () => {
  const node = await localNode();
  const { seat } = await threeBuyers(node, REFUNDING);
  expect([(await node.emit({ race: true })).failures, await seat.balance()]).toEqual([[], 10]);
  await node.reset();
  await threeBuyers(node, BY_CONDITION, {});
  const { failures } = await node.emit({ race: true, allowFailures: true });
  expect(failures.map(({ code }) => code)).toEqual(["condition_rejected", "condition_rejected"]);
});

test("a race of more calls than one cause may generate answers them all", async () => {
  const node = await localNode();
  const counter = await node.accounts[0].deploy(source(action("add()", 'State.set("n", State.get("n", 0) + 1)')));
  await node.setAutoEmit(false);
  for (let count = 0; count < 1010; count++) await node.accounts[count % 10].call(counter, "add");
  await node.emit({ race: true });
  expect(await counter.state()).toEqual({ n: 1010 });
});

test("a refused generated transaction warns that the real contract stalls, as does each later run", async () => {
  const node = await localNode({ allowFailures: true, strict: true });
  const [alice] = node.accounts;
  const guarded = 'condition inherit: [content: "fine"]';
  const contract = await alice.deploy(source(guarded, action("say(text)", "Contract.set_content(text)")));
  const say = async (text) => (await alice.call(contract, "say", [text])).warnings.map(({ code }) => code);
  expect(await say("fine")).toEqual([]);
  const before = await node.snapshot();
  expect(await say("wrong")).toEqual(["contract-stalls"]);
  expect(await say("fine")).toContain("contract-stalls");
  await node.revert(before);
  expect(await say("fine")).toEqual([]);
});

test("a refusal for want of funds says why the rest of them cannot be spent", async () => {
  const node = await localNode();
  const [alice, bob, carol] = node.accounts;
  const code = source(
    action("pass()", 'Contract.add_recipient(address: contract.address, action: "pay", args: [])'),
    action("pay()", `Contract.add_uco_transfer(to: 0x${alice.address}, amount: 1)`),
  );
  const contract = await alice.deploy(code, { uco: 1 });
  await node.setAutoEmit(false);
  await carol.call(contract, "pass", [], { uco: 1 });
  await bob.call(contract, "pass");
  expect((await errorOf(node.emit({ race: true }))).message).toMatch(
    /needs 1 UCO and can spend 0 UCO. It holds another 2 UCO, which only its answer to a waiting call can spend/,
  );
});
