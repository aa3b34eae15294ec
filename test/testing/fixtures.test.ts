import { expect, test } from "vitest";
import { localNode } from "./nodes.js";

async function setting() {
  const node = await localNode({ balance: 100, fee: "none" });
  const [alice, bob] = node.accounts;
  const runs = [];
  const paying = (amount, first = () => {}) =>
    node.fixture(async () => {
      await first();
      runs.push(amount);
      return alice.transfer(bob, amount);
    });
  return { node, alice, bob, runs, paying };
}

test("a fixture is set up once, and reverts for each use", async () => {
  const { node, alice, bob, runs, paying } = await setting();
  const load = paying(1);
  const receipt = await load();
  const time = await node.now();
  await alice.transfer(bob, 50);
  await node.advanceTime("1d");
  expect(await load()).toBe(receipt);
  expect([runs, await bob.balance(), await node.now()]).toEqual([[1], 101, time]);
});

test("fixtures that undo each other never see each other, or what a test left", async () => {
  const { alice, bob, paying } = await setting();
  const loaders = { 1: paying(1), 2: paying(2) };
  for (const amount of [1, 2, 1, 1, 2, 2, 1]) {
    await loaders[amount]();
    expect(await bob.balance()).toBe(100 + amount);
    await alice.transfer(bob, 30);
  }
});

test("a fixture may build on another", async () => {
  const { bob, runs, paying } = await setting();
  const base = paying(1);
  const more = paying(10, base);
  for (const [load, balance] of [
    [more, 111],
    [base, 101],
    [more, 111],
    [more, 111],
  ]) {
    await load();
    expect(await bob.balance()).toBe(balance);
  }
  // Setting `more` up again starts from the clean chain, which undoes `base` too.
  expect(runs).toEqual([1, 10, 1, 10]);
});

test("a fixture outlives a reset and a failed set-up", async () => {
  const { node, alice, bob, paying } = await setting();
  const load = paying(1);
  await load();
  await node.reset();
  const broken = paying(1000, () => alice.transfer(bob, 20));
  await expect(broken()).rejects.toMatchObject({ code: "insufficient_funds" });
  await load();
  expect(await bob.balance()).toBe(101);
});
