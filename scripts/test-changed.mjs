// Runs the tests nearest to the files that differ from HEAD, or from the commit that is given.
// vitest's own --changed follows imports, and nearly every test imports the whole engine.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname } from "node:path";

/** The first prefix that matches counts. Any other src/NAME is tested in test/NAME. */
const TESTED_IN = [
  ["src/chain/store/", ["test/engine", "test/durability"]],
  ["src/chain/", ["test/engine"]],
  ["src/control/compiler/", ["test/compiler"]],
  ["src/control/wallet/", ["test/wallet"]],
  ["src/engine/workspace/", ["test/engine", "test/durability"]],
  ["src/language/interface/", ["test/compiler"]],
  ["src/language/", ["test/language", "test/conformance"]],
  ["src/server/compiler/", ["test/compiler"]],
  ["src/server/node-api/", ["test/node-api"]],
  ["src/server/wallet/", ["test/wallet"]],
  ["src/server/", ["test/control"]],
  ["src/support/", ["test/platform"]],
  ["web/", ["test/dashboard"]],
];

function testsOf(file) {
  if (file.endsWith(".test.ts")) return [file];
  const [top, folder] = file.split("/");
  if (top === "test") return [`test/${folder}`];
  if (top === "data") return [dirname(file)];
  const listed = TESTED_IN.find(([prefix]) => file.startsWith(prefix))?.[1];
  return top === "src" ? ["test/architecture.test.ts", ...(listed ?? [`test/${folder}`])] : (listed ?? []);
}

const git = (...args) => execFileSync("git", args, { encoding: "utf8" }).split("\0");
const changed = [
  ...git("diff", "-z", "--name-only", process.argv[2] ?? "HEAD", "--"),
  ...git("ls-files", "-z", "--others", "--exclude-standard"),
];
const tests = [...new Set(changed.flatMap(testsOf))].filter(existsSync);
if (tests.length === 0) console.log("No changed file has tests near it. `npm test` runs them all.");
else {
  const vitest = ["node_modules/vitest/vitest.mjs", "run", ...tests];
  process.exitCode = spawnSync(process.execPath, vitest, { stdio: "inherit" }).status ?? 1;
}
