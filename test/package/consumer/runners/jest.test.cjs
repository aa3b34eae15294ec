const library = require("archethic-devnode");
const tour = require("../tour.cjs");

expect.extend(library.matchers);

test("the tour", () => tour(library), 100_000);

test("the matchers and results are at home in Jest's realm", async () => {
  const node = await library.createDevNode();
  const [alice, bob] = node.accounts;
  const poll = await alice.deploy("poll.exs");
  await expect(bob.call(poll, "vote", ["maybe"])).toThrowCode(1);
  await bob.call(poll, "vote", ["yes"]);
  expect(await poll.state()).toStrictEqual({ votes: { yes: 1 } });
  await node.close();
}, 100_000);
