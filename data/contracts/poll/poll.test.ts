// Start here: deploying, calling, reading and being refused.
import { beforeEach, expect, test } from "vitest";
import { portableNode } from "../portable-node.js";

const node = await portableNode();
const [alice, bob, carol] = node.accounts;
const source = new URL("poll.exs", import.meta.url);

beforeEach(() => node.reset());

test("counts one vote from each account", async () => {
  const poll = await alice.deploy(source);

  // A call resolves when the contract has answered it, so there is nothing to wait for.
  await alice.call(poll, "vote", ["yes"]);
  await bob.call(poll, "vote", ["no"]);
  await carol.call(poll, "vote", ["yes"]);

  expect(await poll.read("tally")).toEqual({ yes: 2, no: 1 });
  // An account among the arguments stands for its address.
  expect(await poll.read("vote_of", [bob])).toBe("no");
});

test("costs the voter one fee, and the contract nothing", async () => {
  const poll = await alice.deploy(source);
  const receipt = await bob.call(poll, "vote", ["yes"]);

  expect(receipt.fee).toBe(1);
  expect(receipt.generated).toMatchObject([{ chain: poll.address, status: "accepted", fee: 0 }]);
});

test("refuses a second vote, though each transaction of an account has a new address", async () => {
  const poll = await alice.deploy(source);
  await bob.call(poll, "vote", ["yes"]);
  await bob.transfer(carol, 1);

  await expect(bob.call(poll, "vote", ["no"])).toThrowCode(409, "has voted");
  expect(await poll.read("tally")).toEqual({ yes: 1, no: 0 });
});

test("a refusal says what was thrown, and where", async () => {
  const poll = await alice.deploy(source);

  await expect(bob.call(poll, "vote", ["maybe"])).rejects.toMatchObject({
    code: "call_refused",
    thrown: { code: 400, message: "Vote yes or no", data: "maybe" },
    location: { sourceLine: expect.stringContaining("throw code: 400") },
  });
});

test("closes a week after its deployment, whenever the votes came", async () => {
  const poll = await alice.deploy(source);
  await node.advanceTime("3d");
  await alice.call(poll, "vote", ["yes"]);

  await node.advanceTo("2030-01-07T23:59:59Z");
  await bob.call(poll, "vote", ["yes"]);

  await node.advanceTime(1);
  await expect(carol.call(poll, "vote", ["no"])).toThrowCode(410);
});
