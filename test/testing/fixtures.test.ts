import { describe, expect, onTestFinished, test } from "vitest";
import { connect, createDevNode } from "../../src/index.js";

const START = 1_000_000;

describe.each([
  ["in this process", (node) => node],
  ["over the wire", async (node) => connect((await node.listen()).url)],
])("%s", (_name, reach) => {
  async function setting(options) {
    const host = await createDevNode({ fee: "none", ...options });
    onTestFinished(() => host.close());
    const node = await reach(host);
    const [alice, bob, carol] = node.accounts;
    const load = node.fixture(() => alice.transfer(carol, 1));
    const gains = async () => [(await bob.balance()) - START, (await carol.balance()) - START];
    return { node, alice, bob, carol, load, gains };
  }

  test.each([
    ["reset", (node) => node.reset()],
    ["rollback", (node) => node.rollback({ height: 0 })],
    ["revert to an earlier snapshot", (node, id) => node.revert(id)],
  ])("a fixture takes in nothing that a test did after a %s", async (_name, goBack) => {
    const { node, alice, bob, load, gains } = await setting();
    const id = await node.snapshot();
    await node.advanceTime("1d");
    await load();
    const time = await node.now();
    for (let round = 0; round < 2; round++) {
      await goBack(node, id);
      await alice.transfer(bob, 500);
      await node.setBalance(bob, 7);
      await load();
      expect([await gains(), await node.now()]).toEqual([[0, 1], time]);
    }
  });

  test("a fixture keeps the steps before it, and says so when a test has lost them", async () => {
    const { node, alice, bob, load, gains } = await setting();
    await node.setBalance(bob, START + 5);
    const id = await node.snapshot();
    await load();
    await node.revert(id);
    await alice.transfer(bob, 500);
    await load();
    expect(await gains()).toEqual([5, 1]);
    await node.revert(id);

    await node.reset();
    await expect(load()).rejects.toMatchObject({ code: "fixture_base_lost" });
    await node.setBalance(bob, START + 5);
    await load();
    expect(await gains()).toEqual([5, 1]);
  });

  test("two loads at once set a fixture up once", async () => {
    const { load, gains } = await setting();
    await Promise.all([load(), load()]);
    expect(await gains()).toEqual([0, 1]);
  });

  test.each([
    [true, 0],
    [false, 1],
  ])("a rollback ends at its block, with auto-emit %s and %i in the pool", async (autoEmit, waiting) => {
    const { node, alice, bob, gains } = await setting({ autoEmit: false });
    await alice.transfer(bob, 1);
    await node.emitKeyBlocks(1);
    await node.emit();
    await node.setAutoEmit(autoEmit);
    await node.rollback({ height: 1 });
    expect([await node.status(), await gains()]).toMatchObject([{ height: 1, poolSize: waiting }, [0, 0]]);
    await node.setAutoEmit(true);
    await alice.transfer(bob, 2);
    expect(await gains()).toEqual([2 + waiting, 0]);
  });
});

test("a form may leave empty the fields that it does not use", async () => {
  await using node = await createDevNode();
  const { url } = await node.listen();
  await node.emitKeyBlocks(3);
  const start = await node.now();
  await fetch(`${url}/rollback?height=1&hash=`);
  await fetch(`${url}/advance_time?seconds=&by=1h&to=`);
  expect([(await node.status()).height, await node.now()]).toEqual([1, start + 3600]);
});
