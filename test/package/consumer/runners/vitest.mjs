import * as library from "archethic-devnode";
import "archethic-devnode/vitest";
import { expect, test, vi } from "vitest";
import tour from "../tour.cjs";

test("the tour, under fake timers", async () => {
  vi.useFakeTimers();
  await tour(library).finally(() => vi.useRealTimers());
});

test("the matchers", async () => {
  const node = await library.createDevNode();
  const [alice] = node.accounts;
  await expect(alice.call(await alice.deploy("poll.exs"), "vote", ["maybe"])).toThrowCode(1);
  await node.close();
});
