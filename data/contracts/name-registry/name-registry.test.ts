// Shows fixtures that build on each other, and coverage: the file fails if a line of the contract never ran.
import { createHash } from "node:crypto";
import type { Account, Contract } from "archethic-devnode";
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";

const node = await portableNode({ coverage: true });
const [alice, bob] = node.accounts;
const NAME = "alice.test";
const DAY = 86_400;

const commitment = (account: Account, salt: string) =>
  createHash("sha256").update(`${account.address}:${NAME}:${salt}`).digest("hex");

async function register(account: Account, registry: Contract) {
  await account.call(registry, "pre_claim", [commitment(account, "salt")]);
  await node.advanceTime("10m");
  return account.call(registry, "claim", [NAME, "salt"]);
}

const withRegistry = node.fixture(() => alice.deploy(new URL("name-registry.exs", import.meta.url)));
const withName = node.fixture(async () => {
  const registry = await withRegistry();
  await register(alice, registry);
  return registry;
});

test("a claim needs its own pre-claim, from ten minutes to a day old", async () => {
  const registry = await withRegistry();
  await expect(alice.call(registry, "claim", [NAME, "salt"])).toThrowCode(404);

  await alice.call(registry, "pre_claim", [commitment(alice, "salt")]);
  await node.advanceTime(599);
  await expect(alice.call(registry, "claim", [NAME, "pepper"])).toThrowCode(404);
  await expect(alice.call(registry, "claim", [NAME, "salt"])).toThrowCode(425);

  await node.advanceTime(DAY - 599);
  await expect(alice.call(registry, "claim", [NAME, "salt"])).toThrowCode(410);
});

test("copying someone's pre-claim and claim gains nothing", async () => {
  const registry = await withRegistry();
  await bob.call(registry, "pre_claim", [commitment(alice, "salt")]);
  await node.advanceTime("10m");

  await expect(bob.call(registry, "claim", [NAME, "salt"])).toThrowCode(404);
});

test("refuses what is malformed", async () => {
  const registry = await withName();

  await expect(alice.call(registry, "transfer", [NAME, "bob.test"])).toThrowCode(400, "address");
  await expect(alice.call(registry, "pre_claim", [NAME])).toThrowCode(400);
  await expect(alice.call(registry, "update", [NAME, { bio: "x".repeat(4096) }])).toThrowCode(400);
  for (const name of ["alice", "Alice.test", "alice.test\n", `${"a".repeat(64)}.test`]) {
    await expect(alice.call(registry, "claim", [name, "salt"])).toThrowCode(400);
  }
});

test("an update points the name somewhere and renews it", async () => {
  const registry = await withName();
  await node.advanceTime("100d");

  await expect(bob.call(registry, "update", [NAME, { account: bob }])).toThrowCode(403);
  await alice.call(registry, "update", [NAME, { account: alice }]);
  // The same again changes nothing, and must still be spent.
  await alice.call(registry, "update", [NAME, { account: alice }]);

  expect(await registry.read("lookup", [NAME])).toMatchObject({
    pointers: { account: alice.address },
    expires: (await node.now()) + 180 * DAY,
  });
});

test("a transfer hands over every right", async () => {
  const registry = await withName();
  await expect(bob.call(registry, "transfer", [NAME, bob])).toThrowCode(403);

  await alice.call(registry, "transfer", [NAME, bob]);

  await expect(alice.call(registry, "revoke", [NAME])).toThrowCode(403);
  await bob.call(registry, "update", [NAME, { account: bob }]);
  expect(await registry.read("lookup", [NAME])).toMatchObject({ owner: bob.address });
});

test("a revoked name is nobody's for a week", async () => {
  const registry = await withName();
  await alice.call(registry, "revoke", [NAME]);

  expect(await registry.read("lookup", [NAME])).toBeNull();
  await expect(register(bob, registry)).toThrowCode(409);
  await node.advanceTime("7d");
  await register(bob, registry);
  expect(await registry.read("lookup", [NAME])).toMatchObject({ owner: bob.address });
});

test("a name expires after 180 days, and is then anyone's", async () => {
  const registry = await withName();
  await node.advanceTime(180 * DAY - 601);
  await expect(register(bob, registry)).toThrowCode(409);

  await node.advanceTime(1);

  await expect(alice.call(registry, "update", [NAME, {}])).toThrowCode(404);
  await bob.call(registry, "claim", [NAME, "salt"]);
  expect(await registry.read("lookup", [NAME])).toMatchObject({ owner: bob.address, pointers: {} });
});

// Counts outlast the fixtures' reverts. `coverage()` also has `table` for a terminal, and `lcov` for other tools.
test("the tests above run every line", async () => {
  const { sources } = await node.coverage();

  expect(sources).toMatchObject([{ file: expect.stringContaining("name-registry.exs") }]);
  expect(sources[0].counts.lines.filter(({ hits }) => hits === 0)).toEqual([]);
});
