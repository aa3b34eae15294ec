// Shows impersonation, which sends as an address whose seed nobody has, and snapshots.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [parent, stranger] = node.accounts;
const heir = node.impersonate(`0000${"AB".repeat(32)}`);
const birthday = new Date("2048-06-01T00:00:00Z");

const withLock = node.fixture(async () => {
  await node.setBalance(heir, 10); // For its fees.
  const vault = await parent.deploy(new URL("time-lock.exs", import.meta.url));
  // A Date among the arguments stands for Unix seconds.
  const { address } = await parent.call(vault, "lock", [heir, birthday], { uco: 5000 });
  return { vault, id: address };
});

test("opens on the very second", async () => {
  const { vault, id } = await withLock();

  await node.advanceTo("2048-05-31T23:59:59Z");
  await expect(heir.call(vault, "withdraw", [id])).rejects.toMatchObject({
    thrown: { code: 425, data: { seconds_left: 1 } },
  });

  await node.advanceTo(birthday);
  await heir.call(vault, "withdraw", [id]);
  expect(await heir.balance()).toBe(10 + 5000 - 1);
  expect(await vault.balance()).toBe(0);
});

test("pays only the beneficiary, and only once", async () => {
  const { vault, id } = await withLock();
  await stranger.call(vault, "lock", [stranger, birthday], { uco: 9000 });
  await node.advanceTo(birthday);

  await expect(parent.call(vault, "withdraw", [id])).toThrowCode(403);
  await heir.call(vault, "withdraw", [id]);
  await expect(heir.call(vault, "withdraw", [id])).toThrowCode(404);
  expect(await vault.balance()).toBe(9000);
});

test("a revert takes back the time as well as the withdrawal", async () => {
  const { vault, id } = await withLock();
  const snapshot = await node.snapshot();
  await node.advanceTo(birthday);
  await heir.call(vault, "withdraw", [id]);

  await node.revert(snapshot);

  expect(await vault.read("get_lock", [id])).toMatchObject({ beneficiary: heir.address, amount: 5000 });
  await expect(heir.call(vault, "withdraw", [id])).toThrowCode(425);
});

test("not even the seed of the contract's chain can move the funds", async () => {
  const { vault } = await withLock();

  await expect(node.account(vault.seed).transfer(parent, 100)).toThrowCode("contract_execution", "not been triggered");
});

test("a lock needs funds, an address and a time to come", async () => {
  const { vault } = await withLock();

  await expect(parent.call(vault, "lock", [heir, birthday])).toThrowCode(402);
  await expect(parent.call(vault, "lock", ["my heir", birthday], { uco: 1 })).toThrowCode(400, "address");
  // The last is in milliseconds.
  for (const until of [await node.now(), "2048-06-01", birthday.getTime()]) {
    await expect(parent.call(vault, "lock", [heir, until], { uco: 1 })).toThrowCode(400);
  }
});

test("takes a lock of up to 100 years and ten million UCO", async () => {
  const { vault } = await withLock();
  const latest = (await node.now()) + 100 * 365 * 86_400;

  await expect(parent.call(vault, "lock", [heir, latest + 1], { uco: 1 })).toThrowCode(400);
  await checkReceivedFunds(node, parent, { contract: vault, action: "lock", args: [heir, latest] });
});
