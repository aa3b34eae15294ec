// Shows a protocol with two halves: the parties' side is plain TypeScript here, and the contract checks its results.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [alice, bob, stranger] = node.accounts;
const DAY = 86_400;

/** Item n proves that n units were paid in all, and item 0 is the anchor. A real secret is 32 random bytes. */
function hashChain(id: string, secret: string) {
  const links = [Buffer.from(secret).toString("hex")];
  while (links.length <= 1000) links.unshift(createHash("sha256").update(`${id}${links[0]}`, "hex").digest("hex"));
  return links;
}

// A unit is 0.25 UCO. Alice deposits 100 UCO and Bob 50.
const withChannel = node.fixture(async () => {
  const hub = await alice.deploy(new URL("payment-channel.exs", import.meta.url));
  const { address: id } = await alice.call(hub, "open", [bob, 0.25]);
  const [fromAlice, fromBob] = [hashChain(id, "Alice's secret"), hashChain(id, "Bob's secret")];
  await alice.call(hub, "join", [id, fromAlice[0]], { uco: 100 });
  await bob.call(hub, "join", [id, fromBob[0]], { uco: 50 });
  return { hub, id, fromAlice, fromBob };
});

/** Settles as Alice, who pays the fee, and checks what each party gets. */
async function expectSettlement({ hub, id }: Awaited<ReturnType<typeof withChannel>>, toAlice: number, toBob: number) {
  await expect(() => alice.call(hub, "settle", [id])).toChangeBalances([
    [alice, toAlice - 1],
    [bob, toBob],
  ]);
}

test("a mutual close pays at once, when the two shares add up", async () => {
  const { hub, id } = await withChannel();

  // Off the chain, Alice has paid 120 units and Bob 40: 20 UCO to Bob in all.
  await alice.call(hub, "close_mutual", [id, 80]);
  await expect(() => alice.call(hub, "close_mutual", [id, 70])).toChangeBalances([[hub, 0]]);
  await expect(() => bob.call(hub, "close_mutual", [id, 81])).toChangeBalances([[hub, 0]]);
  await alice.call(hub, "close_mutual", [id, 80]);

  await expect(() => bob.call(hub, "close_mutual", [id, 70])).toChangeBalances([
    [alice, 80],
    [bob, 70 - 1],
    [hub, -150],
  ]);
  await expect(bob.call(hub, "close_mutual", [id, 70])).toThrowCode(403);
});

test("a share may be nothing or everything, and an offer may be made twice", async () => {
  const { hub, id } = await withChannel();
  await expect(alice.call(hub, "close_mutual", [id, -1])).toThrowCode(400);

  await alice.call(hub, "close_mutual", [id, 0]);
  const again = await alice.call(hub, "close_mutual", [id, 0]);

  expect(again.generated).toHaveLength(1);
  await expect(() => bob.call(hub, "close_mutual", [id, 150])).toChangeBalances([[bob, 150 - 1]]);
});

test("Bob closes alone with his best link, and is paid after the dispute period", async () => {
  const channel = await withChannel();
  const { hub, id, fromAlice } = channel;
  await expect(bob.call(hub, "settle", [id])).toThrowCode(425);

  await bob.call(hub, "close_solo", [id, 120, fromAlice[120]]);
  await node.advanceTime(DAY - 1);
  await expect(bob.call(hub, "settle", [id])).toThrowCode(425);
  await node.advanceTime(1);

  await expectSettlement(channel, 100 - 120 * 0.25, 50 + 120 * 0.25);
  await expect(bob.call(hub, "settle", [id])).toThrowCode(403);
});

test("Alice closes as if she had paid nothing, and Bob disputes it in time", async () => {
  const channel = await withChannel();
  const { hub, id, fromAlice, fromBob } = channel;
  await alice.call(hub, "close_solo", [id, 40, fromBob[40]]);
  await node.advanceTime(DAY - 1);

  await bob.call(hub, "close_solo", [id, 120, fromAlice[120]]);
  // An older link undoes nothing.
  await bob.call(hub, "close_solo", [id, 7, fromAlice[7]]);
  await node.advanceTime(1);

  await expect(bob.call(hub, "close_solo", [id, 121, fromAlice[121]])).toThrowCode(410);
  await expectSettlement(channel, 100 - (120 - 40) * 0.25, 50 + (120 - 40) * 0.25);
});

test("a link proves only its own amount, from the partner, in its own channel", async () => {
  const { hub, id, fromAlice, fromBob } = await withChannel();
  await expect(bob.call(hub, "close_solo", [id, 121, fromAlice[120]])).toThrowCode(401);
  await expect(bob.call(hub, "close_solo", [id, 120, fromBob[120]])).toThrowCode(401);
  for (const count of [-1, 1001])
    await expect(bob.call(hub, "close_solo", [id, count, fromAlice[120]])).toThrowCode(400);
  await expect(stranger.call(hub, "close_solo", [id, 120, fromAlice[120]])).toThrowCode(403);

  // Not even if Alice is careless enough to use the same anchor again.
  const { address: second } = await alice.call(hub, "open", [bob, 0.25]);
  await alice.call(hub, "join", [second, fromAlice[0]], { uco: 100 });
  await expect(bob.call(hub, "close_solo", [second, 120, fromAlice[120]])).toThrowCode(401);
});

test("a channel pays out no more than it holds", async () => {
  const channel = await withChannel();
  const { hub, id, fromAlice } = channel;
  const { address: other } = await stranger.call(hub, "open", [bob, 1]);
  await stranger.call(hub, "join", [other, hashChain(other, "a third secret")[0]], { uco: 500 });

  await expect(bob.call(hub, "close_mutual", [id, 151])).toThrowCode(400);
  await bob.call(hub, "close_solo", [id, 1000, fromAlice[1000]]);
  await node.advanceTime("1d");

  const due = await node.snapshot();
  await expectSettlement(channel, 0, 150);
  expect(await hub.balance()).toBe(500);

  // The same if Bob settles.
  await node.revert(due);
  await expect(() => bob.call(hub, "settle", [id])).toChangeBalances([[bob, 150 - 1]]);
});

test("Alice gets her deposit back if Bob does not join in time", async () => {
  const channel = await withChannel();
  const { hub } = channel;
  const { address: id } = await alice.call(hub, "open", [bob, 1]);
  await alice.call(hub, "join", [id, hashChain(id, "a new secret")[0]], { uco: 30 });

  await alice.call(hub, "close_solo", [id, 0, ""]);
  await expect(() => bob.call(hub, "join", [id, channel.fromBob[0]], { uco: 10 })).toChangeBalances([[bob, -1]]);
  expect((await hub.details()).content).toContain("Refunded");
  await node.advanceTime("1d");

  await expectSettlement({ ...channel, id }, 30, 0);
});

test("pays back a stranger's deposit, and a second one that would change an anchor", async () => {
  const { hub, id, fromBob } = await withChannel();

  for (const account of [stranger, alice]) {
    await expect(() => account.call(hub, "join", [id, fromBob[0]], { uco: 10 })).toChangeBalances([[account, -1]]);
  }
});

test("refuses what is malformed", async () => {
  const { hub, id, fromBob } = await withChannel();

  await expect(alice.call(hub, "open", [alice, 1])).toThrowCode(400, "two parties");
  await expect(alice.call(hub, "open", ["Bob", 1])).toThrowCode(400, "address");
  await expect(alice.call(hub, "join", [id, "anchor"], { uco: 1 })).toThrowCode(400, "anchor");
  await expect(alice.call(hub, "join", [id, fromBob[0]])).toThrowCode(402);
  for (const unit of [0, "1"]) await expect(alice.call(hub, "open", [bob, unit])).toThrowCode(400, "unit");
});

test("takes the least and the greatest unit, and up to ten million UCO", async () => {
  const { hub, fromAlice } = await withChannel();

  await alice.call(hub, "open", [bob, 1e-8]);
  const { address: id } = await alice.call(hub, "open", [bob, 10_000]);
  await checkReceivedFunds(node, alice, { contract: hub, action: "join", args: [id, fromAlice[0]] });
});
