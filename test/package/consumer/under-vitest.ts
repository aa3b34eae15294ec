import { createDevNode } from "archethic-devnode";
import "archethic-devnode/vitest";
import { expect, test } from "vitest";
import { runExample, source } from "./design-example.mjs";
import type { Poll } from "./poll.js";

test("the example", async () => expect(await runExample()).toEqual({ votes: { yes: 1 } }));

test("the matchers", async () => {
  const node = await createDevNode();
  const [alice, bob] = node.accounts;
  const poll = await alice.deploy<Poll>(source);
  await expect(bob.call(poll, "vote", ["maybe"])).toThrowCode(1);
  await expect(() => bob.call(poll, "vote", ["yes"], { uco: 2 })).toChangeBalances([[poll, 2]]);
  // @ts-expect-error: a code is a number or text
  await expect(expect(1).toThrowCode(true)).rejects.toThrow("Expected a code");
  await node.close();
});
