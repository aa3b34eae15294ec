import assert from "node:assert/strict";
import { test } from "node:test";
import { assertThrowsCode, connect, createDevNode } from "archethic-devnode";
import { runExample, source } from "./design-example.mjs";

test("the example", async () => assert.deepEqual(await runExample(), { votes: { yes: 1 } }));

test("a connected node", async () => {
  const host = await createDevNode();
  const [alice] = (await connect((await host.listen()).url)).accounts;
  await assertThrowsCode(alice.call(await alice.deploy(source), "vote", ["maybe"]), 1);
  await host.close();
});
