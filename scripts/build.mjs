// Builds dist/: the command and the library, their types, and the dashboard. `--code` builds only the first two.
import { existsSync, rmSync } from "node:fs";

// npm runs this again for a linked copy of the installed package, which is built already and has no source.
if (!existsSync("src")) process.exit(0);
const { buildCode } = await import("./build/code.mjs");
const { buildTypes } = await import("./build/types.mjs");
const { buildDashboard } = await import("./build/dashboard.mjs");

if (process.argv.includes("--code")) await buildCode();
else {
  rmSync("dist", { recursive: true, force: true });
  await Promise.all([buildCode(), buildTypes(), buildDashboard()]);
}
