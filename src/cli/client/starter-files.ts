const CONTRACT = `@version 1

# Anyone may call increment.
condition triggered_by: transaction, on: increment(by), as: []

actions triggered_by: transaction, on: increment(by) do
  if by <= 0 do
    throw code: 1, message: "the step must be above zero"
  end
  State.set("count", State.get("count", 0) + by)
end

# Every midnight, UTC.
actions triggered_by: interval, at: "0 0 * * *" do
  State.set("count", 0)
end

export fun count() do
  State.get("count", 0)
end
`;

const SET_UP = `// The same set-up serves the test, \`devnode start --apply deploy.mjs --watch\` and \`devnode apply --network URL\`.
export default async function ({ contract }) {
  const counter = await contract("Counter", "contracts/counter.exs", { uco: 100 });
  return { counter };
}
`;

const TEST = `import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertThrowsCode, createDevNode } from "archethic-devnode";

const node = await createDevNode({ time: "2030-01-01T12:00:00Z" });
const [alice, bob] = node.accounts;
after(() => node.close());

// Deploys once. After that, each test gets the chain back as it was.
const withCounter = node.fixture(() => node.apply(new URL("../deploy.mjs", import.meta.url)));

test("adds up the steps", async () => {
  const { counter } = await withCounter();
  await alice.call(counter, "increment", [2]);
  await bob.call(counter, "increment", [3]);
  assert.equal(await counter.read("count"), 5);
});

test("refuses a step of zero", async () => {
  const { counter } = await withCounter();
  await assertThrowsCode(bob.call(counter, "increment", [0]), 1);
});

test("starts again at midnight", async () => {
  const { counter } = await withCounter();
  await bob.call(counter, "increment", [3]);
  await node.advanceTime("12h");
  assert.equal(await counter.read("count"), 0);
});
`;

export const TEST_FILE = "test/counter.test.mjs";

export const STARTER_FILES = { "contracts/counter.exs": CONTRACT, "deploy.mjs": SET_UP, [TEST_FILE]: TEST };
