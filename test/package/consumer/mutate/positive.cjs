const { createDevNode } = require("archethic-devnode");

test("the sum is positive", async () => {
  const node = await createDevNode();
  const contract = await node.accounts[0].deploy("mutate/sum.exs");
  expect(await contract.read("sum")).toBeGreaterThan(0);
}, 60_000);
