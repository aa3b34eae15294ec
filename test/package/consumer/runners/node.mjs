import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { mock, test } from "node:test";
import tour from "../tour.cjs";

test("the tour, with timers mocked before the library loads", async () => {
  mock.timers.enable();
  await tour(await import("archethic-devnode")).finally(() => mock.timers.reset());
});

test("import and require give the same library", async () => {
  assert.deepEqual(
    { ...(await import("archethic-devnode")) },
    { ...createRequire(import.meta.url)("archethic-devnode") },
  );
});
