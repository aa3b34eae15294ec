import { type Amount, ChainError, type Contract, createDevNode, float, type Receipt } from "archethic-devnode";
import type { Poll } from "./poll.js";

// Compiled, never run.

interface Shop {
  actions: { close: []; sell: [to: string, items: readonly { price: number | bigint }[]] };
  functions: { price: { args: [item: string]; returns: number } };
  state: { open?: boolean };
}

const node = await createDevNode({ time: new Date(0), fee: "none" });
const [alice, bob] = node.accounts;

const poll = await alice.deploy<Poll>(new URL("poll.exs", import.meta.url), { uco: 100 });
export const receipt: Receipt = await bob.call(poll, "vote", ["yes"], { uco: 2 });
export const share: number = await poll.read("share", [1, float(2)]);
export const days: number | undefined = (await poll.state()).days;
export const left: number = (await alice.balance()) - 1;
export const large: Amount = await alice.balance<Amount>();
// @ts-expect-error: no such action
await bob.call(poll, "veto", ["yes"]);
// @ts-expect-error: the arguments are missing
await bob.call(poll, "vote");
// @ts-expect-error: one argument too many
await bob.call(poll, "vote", ["yes", "no"]);
// @ts-expect-error: no such function
await poll.read("total");
// @ts-expect-error: not a number
await poll.read("share", ["1", 2]);
// @ts-expect-error: no such key
(await poll.state()).nights;

const shop: Contract<Shop> = node.contract<Shop>(poll);
await alice.call(shop, "close");
await alice.call(shop, "sell", [bob, [{ price: float(2) }, { price: 3n }]]);
await alice.call(shop, null, [], { uco: 1 });
// @ts-expect-error: not an address
await alice.call(shop, "sell", [1, []]);
// @ts-expect-error: the result is a number
export const price: string = await shop.read("price", ["hat"]);

const untyped = await alice.deploy("@version 1");
await alice.call(untyped, "anything");
await alice.call(untyped, "anything", { by: "name" });
await node.impersonate(bob).call(untyped.address, "anything", [1, bob, { list: [null] }], { uco: "0.5" });
await untyped.read("anything", [1]).catch((error) => error instanceof ChainError && error.thrown?.code);
export const anyContract: Contract = node.contract(poll);
export const fixed: Contract<Poll> = await node.fixture(() => alice.deploy<Poll>("poll.exs"))();
