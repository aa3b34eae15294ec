export default { test: { include: ["under-vitest.ts", "runners/vitest.mjs"], testTimeout: 100_000 } };
