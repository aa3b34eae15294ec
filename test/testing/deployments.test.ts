import { describe, expect, test } from "vitest";
import { action, source } from "../support/engine.js";
import { errorOf, WAYS } from "./nodes.js";

const TEMPLATE = source("@NOTES", action("pay(n)", "Contract.add_uco_transfer(to: @OWNER, amount: @FEE / n)"));
const REGISTRY = source(action("register(name)", "State.set(name, Chain.get_previous_address(transaction))"));
const SUMMING = source(
  "export fun sum(n) do\n  total = 0\n  for i in 1..n do\n    total = total + i\n  end\n  total\nend",
  action("note(text)", 'State.set("t", text)'),
);

describe.each(WAYS)("through %s", (_, makeNode) => {
  test("a template is filled in, keeps its own lines, and is refused by name without a value", async () => {
    const node = await makeNode();
    const [alice, bob] = node.accounts;
    const define = { NOTES: "fun one() do\n  1\nend", OWNER: bob, FEE: 0.25 };
    const contract = await alice.deploy(TEMPLATE, { uco: 5, define });
    await alice.call(contract, "pay", [1]);
    expect([await contract.balance(), (await contract.details()).template]).toEqual([4.75, TEMPLATE]);
    expect((await errorOf(alice.call(contract, "pay", [0]))).location.line).toBe(5);
    expect((await errorOf(alice.deploy(TEMPLATE, { define: { ...define, FEE: undefined } }))).message).toContain(
      "@FEE",
    );
  });

  test("a deployment may mint and call", async () => {
    const [alice] = (await makeNode({ strict: true })).accounts;
    const registry = await alice.deploy(REGISTRY);
    const calls = [{ contract: registry, action: "register", args: ["coin"] }];
    const coin = await alice.deploy(SUMMING, { type: "token", content: { supply: 5e8, type: "fungible" }, calls });
    expect([await coin.balance(coin.receipt.address), await registry.state()]).toEqual([5, { coin: coin.address }]);
  });

  test("an account's index stands for the account", async () => {
    const node = await makeNode({ balance: 100 });
    const [alice, bob] = node.accounts;
    await alice.transfer(1, 5);
    await node.setBalance(2, 7);
    await node.impersonate(2).transfer(1, 1);
    const gold = await alice.mint({ supply: 9, recipients: [{ to: 1, amount: 2 }] });
    expect([await node.balance(1), await node.balance(1, gold), (await node.chain(0)).length]).toEqual([106, 2, 2]);
    expect((await node.wallet({ account: 1 })).current.address).toBe(bob.address);
    expect((await errorOf(node.balance(10))).message).toContain("no prefunded account 10");
  });

  test("costs give each run's steps and share of the real limit, and outlast a revert", async () => {
    const node = await makeNode();
    const [alice] = node.accounts;
    const contract = await alice.deploy(SUMMING, { file: "sum.exs" });
    await alice.call(contract, "note", ["x".repeat(1000)]);
    await contract.read("sum", [10]);
    const { steps } = await contract.traceRead("sum", [1000]);
    await node.reset();
    const costs = await node.costs({ clear: true });
    expect(costs.map(({ kind, name, runs, limitMs }) => [kind, name, runs, limitMs]).sort()).toEqual([
      ["action", "note/1", 1, 15_000],
      ["condition", "note/1", 1, 5000],
      ["function", "sum/1", 2, 500],
    ]);
    expect(costs[0]).toMatchObject({ name: "sum/1", file: "sum.exs", steps, stateSize: 1011 });
    expect(costs[0].share).toBeCloseTo(costs[0].estimatedMs / 500, 3);
    expect(await node.costs()).toEqual([]);
  });
});
