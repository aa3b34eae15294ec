// What a mutant costs beside one plain run of the tests. docs/mutation.md gives the method.
// Usage: node bench/run.mjs mutate
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { median, milliseconds, printTable, timed } from "./measure.js";

const DEVNODE = resolve("dist/cli/main.js");

async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd })).stdout;
}

/** Plain runs come before and after, so that a slow moment of the machine falls on both sides. */
async function measure(name: string, cwd: string): Promise<string[]> {
  const plain = () => timed(() => run(cwd, "npm", "test"));
  const samples = [await plain(), await plain()];
  let json = "";
  const whole = await timed(async () => {
    json = await run(cwd, process.execPath, DEVNODE, "mutate", "--json");
  });
  samples.push(await plain());
  const report: { files: Record<string, { mutants: { status: string }[] }> } = JSON.parse(json);
  const count = Object.values(report.files).flatMap(({ mutants }) =>
    mutants.filter(({ status }) => status !== "Ignored"),
  ).length;
  const [each, once] = [whole / count, median(samples)];
  return [name, String(count), milliseconds(once), milliseconds(each), (each / once).toFixed(2)];
}

async function inProject(work: (folder: string) => Promise<string[]>): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), "bench-mutate-"));
  try {
    await run(folder, process.execPath, DEVNODE, "init", ".");
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A project of one example, whose `npm test` is `vitest run`. */
const example = (name: string) =>
  inProject((folder) => {
    for (const own of ["contracts", "test"]) rmSync(join(folder, own), { recursive: true });
    for (const part of [name, "portable-node.ts", "received-funds.ts"])
      cpSync(join("data/contracts", part), join(folder, part), { recursive: true });
    symlinkSync(resolve("node_modules/vitest"), join(folder, "node_modules/vitest"), "junction");
    const test = "node node_modules/vitest/vitest.mjs run";
    writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module", scripts: { test } }));
    return measure(`${name}, under vitest`, folder);
  });

printTable(
  ["project", "mutants", "a plain run", "a mutant", "ratio"],
  [await inProject((folder) => measure("that of `init`, under node:test", folder)), await example("time-lock")],
);
