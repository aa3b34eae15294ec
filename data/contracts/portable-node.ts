import { createDevNode } from "archethic-devnode";
import "archethic-devnode/vitest";
import { afterAll, afterEach, expect } from "vitest";

/**
 * A node for one test file, which refuses what the real node refuses. A test fails if a contract gave a warning, at
 * deployment or in a run, or holds a call that generated nothing and so would run again.
 */
export async function portableNode(options: Parameters<typeof createDevNode>[0] = {}) {
  const node = await createDevNode({ time: "2030-01-01T00:00:00Z", strict: true, ...options });

  afterEach(async () => {
    const activity = await node.activity({ limit: 1000 });
    expect(activity.next, "more activity than one page").toBeNull();
    expect(activity.items.flatMap((entry) => (entry.kind === "note" ? [] : entry.warnings))).toEqual([]);
    for (const { address } of (await node.contracts()).items) {
      const { items } = await node.unspent(address, { limit: 1000 });
      expect(items.filter(({ type }) => type === "call")).toEqual([]);
    }
  });
  afterAll(() => node.close());
  return node;
}
