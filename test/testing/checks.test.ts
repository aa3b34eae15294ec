import { AssertionError } from "node:assert";
import { expect, test } from "vitest";
import {
  assertChangesBalances,
  assertFailsCondition,
  assertFailsInherit,
  assertThrowsCode,
} from "../../src/testing/index.js";
import "../../src/testing/vitest.js";
import { errorOf, localNode, POLL, VAULT } from "./nodes.js";

async function setting() {
  const [alice, bob] = (await localNode()).accounts;
  const poll = await alice.deploy(POLL);
  const vault = await alice.deploy(VAULT, { uco: 50 });
  return {
    alice,
    bob,
    vote: (choice, options?) => bob.call(poll, "vote", [choice], options),
    drain: (options?) => bob.call(vault, "drain", [bob], options),
  };
}

test("the matchers take a promise, a function, an error or a result", async () => {
  const { alice, bob, vote, drain } = await setting();
  await expect(vote("maybe")).toThrowCode(1, "unknown choice");
  await expect(() => vote("maybe")).toThrowCode(1, /^unknown/);
  await expect(vote("maybe")).rejects.toThrowCode("call_refused");
  await expect(alice.transfer(bob, -1)).toThrowCode("invalid_amount");
  await expect(vote("yes", { content: "spoiled" })).toFailCondition("content");
  await expect(drain()).toFailInherit("uco_transfers");
  await expect(await drain({ allowFailures: true })).toFailInherit();
  await expect(vote("yes")).not.toThrowCode(1);
  await expect(() => alice.transfer(bob, 0.1)).toChangeBalances([
    [alice, -1.1],
    [bob.address, "+0.1"],
  ]);
  await expect(expect(vote("yes")).toThrowCode(1)).rejects.toThrow("Expected it to throw the code 1, but it succeeded");
  await expect(expect(drain()).not.toFailInherit()).rejects.toThrow("Expected it not to fail an inherit condition");
});

test("the assertions hold where they should", async () => {
  const { alice, bob, vote, drain } = await setting();
  const gold = await alice.mint({ supply: 9 });
  await assertThrowsCode(vote("maybe"), 1);
  await assertFailsCondition(vote("yes", { content: "spoiled" }));
  await assertFailsInherit(drain, "uco_transfers");
  await assertChangesBalances(() => alice.transfer(bob, 2, { token: gold }), [[bob, 2]], { token: gold });
  expect(await bob.balance(gold)).toBe(2);
});

test("each check fails when it should, and says what happened", async () => {
  const { alice, bob, vote, drain } = await setting();
  const misses = [
    [() => assertThrowsCode(vote("maybe"), 2), "throw the code 2, but it failed with"],
    [() => assertThrowsCode(vote("maybe"), 1, "closed"), "unknown choice"],
    [() => assertThrowsCode(vote("maybe"), "insufficient_funds"), '"call_refused"'],
    [() => assertFailsInherit(drain(), "content"), "on content, but it failed with"],
    [() => assertFailsInherit(vote("yes", { content: "spoiled" }), "content"), "The condition of vote/1 failed"],
    [() => assertFailsCondition(drain()), '"inherit_condition"'],
    [() => assertFailsCondition(vote("maybe")), "unknown choice"],
    [
      () =>
        assertChangesBalances(
          () => alice.transfer(bob, 5),
          [
            [alice, -5],
            [bob, 5],
          ],
        ),
      "account 0 changed by -6, not by -5",
    ],
  ];
  for (const [miss, message] of misses) {
    const error = await errorOf(miss());
    expect(error).toBeInstanceOf(AssertionError);
    expect(error.message).toContain(message);
  }
});

test("a fault of the test is not taken for the contract's", async () => {
  const { alice, bob } = await setting();
  await expect(expect(() => alice.missing()).not.toThrowCode(1)).rejects.toThrow(TypeError);
  await expect(assertChangesBalances(alice.transfer(bob, 1), [[bob, 1]])).rejects.toThrow("Give a function");
  await expect(assertChangesBalances(() => {}, [])).rejects.toThrow("an account or a contract among the holders");
});
