import { buildCode } from "../../scripts/build/code.mjs";
import { buildDashboard } from "../../scripts/build/dashboard.mjs";

/** Tests in these folders never run what is in dist/. */
const SOURCE_ONLY =
  /\/(data\/contracts|test\/(compiler|conformance|control|engine|language|protocol|testing|wallet|wasm))\//;

/** Building takes longer than most test files do, so a run that needs no build has none. */
export async function setup({ vitest }) {
  const files = vitest.state.getPaths();
  const isNeeded = (needs) => files.length === 0 || files.some(needs);
  await Promise.all([
    isNeeded((file) => !SOURCE_ONLY.test(file)) && buildCode(),
    isNeeded((file) => /\/test\/dashboard\/[^/]+$/.test(file)) && buildDashboard(),
  ]);
}
