import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  // The examples import the package by its name, as a user's tests do.
  resolve: {
    alias: {
      "archethic-devnode/vitest": source("src/testing/vitest.ts"),
      "archethic-devnode": source("src/testing/index.ts"),
    },
  },
  test: { include: ["test/**/*.test.ts", "data/contracts/**/*.test.ts"], testTimeout: 60_000, hookTimeout: 60_000 },
});
