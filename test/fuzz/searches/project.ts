import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../support/engine.js";

/** A folder in which this package is installed. */
export function scratchProject() {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(process.cwd(), join(cwd, "node_modules/archethic-devnode"), "junction");
  return cwd;
}

/** Gives what the test prints. */
export function runTest(cwd, source) {
  writeFileSync(join(cwd, "found.test.mjs"), source);
  return new Promise((resolve) =>
    execFile(process.execPath, ["found.test.mjs"], { cwd }, (_, output) => resolve(output)),
  );
}
