import { expect, test } from "vitest";
import { Player } from "../../../src/fuzz/play/player.js";
import { shrink } from "../../../src/fuzz/shrink/shrink.js";
import { openWorld } from "../../../src/fuzz/world/world.js";
import { action } from "../../support/engine.js";
import { contractOf, deploying } from "../planted-bugs.js";
import { guarded, invariant } from "../setting.js";

test("many small steps shrink to a few large ones, and an id stays as it is", async ({ onTestFinished }) => {
  const buy = guarded(
    "buy(id, count)",
    "id == 7 && count <= 250 && sent() >= count",
    'State.set("sold", State.get("sold", 0) + count)',
  );
  const source = `${buy}\n${action("close()", 'State.set("final", State.get("sold", 0))')}${invariant("few", 'State.get("final", 0) < 1000')}`;
  const world = await openWorld(deploying(contractOf(source)));
  onTestFinished(() => world.node.close());
  const player = await Player.open(world);
  const call = { kind: "call", uco: 0, content: "", from: world.senders.usual[0], contract: "contract", tokens: [] };
  const steps = [
    ...Array(40).fill({ ...call, action: "buy", args: [7n, 25n], uco: 25 }),
    { ...call, action: "close", args: [] },
  ];
  const [{ key }] = (await player.play(steps)).at(-1).after.failures;

  expect((await shrink(player, key, steps)).map(({ args }) => args)).toEqual([...Array(4).fill([7n, 250n]), []]);
});
