// Shows fixtures that build on each other, and coverage: the file fails if a line of the contract never ran.
import { createHash } from "node:crypto";
import { type Account, type Contract, createDevNode } from "archethic-devnode";
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";

const node = await portableNode({ coverage: true });
const [alice, bob] = node.accounts;
const source = new URL("name-registry.exs", import.meta.url);
const NAME = "alice.test";
const DAY = 86_400;

const commitment = (account: Account, salt: string) =>
  createHash("sha256").update(`${account.address}:${NAME}:${salt}`).digest("hex");

async function register(account: Account, registry: Contract) {
  await account.call(registry, "pre_claim", [commitment(account, "salt")]);
  await node.advanceTime("10m");
  return account.call(registry, "claim", [NAME, "salt"]);
}

const withRegistry = node.fixture(() => alice.deploy(source));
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

test("a claim uses up its pre-claim", async () => {
  const registry = await withName();

  await expect(alice.call(registry, "claim", [NAME, "salt"])).toThrowCode(404);
});

// The node's own check, after each test, finds a call that is left unspent.
test("a call that changes nothing is spent all the same", async () => {
  const registry = await withName();

  await alice.call(registry, "transfer", [NAME, alice]);
  expect((await registry.details()).content).toBe(`Transferred ${NAME}`);
  await bob.call(registry, "pre_claim", [commitment(bob, "salt")]);
  await bob.call(registry, "pre_claim", [commitment(bob, "salt")]);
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
  for (const name of ["alice", "Alice.test", "alice.test\n", `${"a".repeat(64)}.test`]) {
    await expect(alice.call(registry, "claim", [name, "salt"])).toThrowCode(400);
  }
});

test("a name has up to 32 pointers, in up to 4096 characters", async () => {
  const registry = await withName();
  const many = (length: number) => Object.fromEntries(Array.from({ length }, (_, at) => [`key${at}`, at]));
  const long = (length: number) => ({ bio: "x".repeat(length - '{"bio":""}'.length) });

  for (const pointers of [many(32), long(4096)]) await alice.call(registry, "update", [NAME, pointers]);
  await expect(alice.call(registry, "update", [NAME, long(4097)])).toThrowCode(400);

  // A strict node refuses the signature of a map with over 32 keys, before the contract sees it.
  const lenient = await createDevNode();
  const [carol] = lenient.accounts;
  const other = await carol.deploy(source);
  await expect(carol.call(other, "update", [NAME, many(33)]).finally(() => lenient.close())).toThrowCode(400);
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

test("a call from before its sender got the name has no right to it", async () => {
  const registry = await withName();
  const record = (await registry.read("lookup", [NAME])) as { since: number };
  // As a failed call finds things, when it is tried again at its own time.
  await node.setState(registry, { [`name:${NAME}`]: { ...record, since: record.since + 1 } });

  await expect(alice.call(registry, "revoke", [NAME])).toThrowCode(403);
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
