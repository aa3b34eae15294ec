import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createDevNode } from "archethic-devnode";

export const source = readFileSync(new URL("poll.exs", import.meta.url), "utf8");

/** The steps that every release must keep working. */
export async function runExample() {
  const node = await createDevNode({ time: "2030-01-01T00:00:00Z" });
  const [alice, bob] = node.accounts;
  const poll = await alice.deploy(source, { uco: 100 });
  const receipt = await bob.call(poll, "vote", ["yes"], { uco: 2 });
  assert.equal(receipt.generated.length, 1);
  assert.deepEqual(await poll.read("tally"), { yes: 1 });
  assert.equal(await poll.balance(), 102);
  const id = await node.snapshot();
  await node.advanceTime("30d");
  assert.equal((await poll.state()).days, 30);
  await node.revert(id);
  const { url } = await node.listen();
  assert.equal((await (await fetch(`${url}/status`)).json()).accounts[0].address, alice.address);
  assert.match(await (await fetch(url)).text(), /<script/);
  const state = await poll.state();
  await node.close();
  return state;
}
