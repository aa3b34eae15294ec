import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Long searches and stress tests, which `npm test` leaves to `npm run test:searches`. */
const SEARCHES = ["test/*/searches/*.test.ts", "data/contracts/invariants.test.ts"];

const project = (test: object) => ({
  // The examples import the package by its name, as a user's tests do.
  resolve: {
    alias: {
      "archethic-devnode/vitest": source("src/testing/vitest.ts"),
      "archethic-devnode": source("src/index.ts"),
    },
  },
  test: {
    // Files share a worker's modules, which then load and warm up once. So a test puts back any global that it changes.
    isolate: false,
    // Reading them would take a good part of each short command's time, and no test needs them.
    env: { NODE_EXTRA_CA_CERTS: "" },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    ...test,
  },
});

export default defineConfig({
  test: {
    // Twice the cores, since many tests wait for a process, a socket or a browser.
    maxWorkers: Math.min(2 * availableParallelism(), 8),
    globalSetup: "test/support/build.ts",
    experimental: { fsModuleCache: true, fsModuleCachePath: source(".cache/vitest") },
    projects: [
      project({
        name: "node",
        include: ["test/**/*.test.ts", "data/contracts/**/*.test.ts"],
        exclude: SEARCHES,
      }),
      // A search ends by its count of runs, however busy the machine is. The limit only ends one that hangs.
      project({ name: "searches", include: SEARCHES, testTimeout: 600_000 }),
    ],
  },
});
