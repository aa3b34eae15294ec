import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Setting up may compile better-sqlite3 for Node.js 20, which takes minutes.
export default defineConfig({
  test: {
    include: ["test/package/*.package.ts"],
    maxConcurrency: availableParallelism(),
    testTimeout: 180_000,
    hookTimeout: 1_200_000,
  },
});
