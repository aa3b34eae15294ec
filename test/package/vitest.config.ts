import { defineConfig } from "vitest/config";

// Installing builds better-sqlite3 where no binary can be downloaded, which takes minutes.
export default defineConfig({
  test: { include: ["test/package/*.package.ts"], testTimeout: 120_000, hookTimeout: 1_200_000 },
});
