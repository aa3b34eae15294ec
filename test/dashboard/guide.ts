import { exec } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { runCommand } from "../support/command.js";
import { scratchFolder } from "../support/engine.js";

const GUIDE = readFileSync("docs/guide.md", "utf8");
export const FILES = [...GUIDE.matchAll(/^`(\S+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, text]) => [name, text]);
export const COMMANDS = [...GUIDE.matchAll(/^```sh\n(.*?)\n```/gms)].flatMap(([, lines]) => lines.split("\n"));
export const DEPLOY = COMMANDS.findIndex((line) => line.startsWith("devnode deploy"));
export const CI_STEPS = [...GUIDE.matchAll(/- run: (?!npm ci)(.*)/g)].map(([, line]) => line);

/** The guide's project, and a shell in it. */
export async function project() {
  const cwd = scratchFolder();
  expect(COMMANDS[0]).toBe("devnode init");
  await runCommand(["init"], { cwd });
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  for (const [name, text] of FILES) write(name, text);
  const PATH = [join(cwd, "node_modules", ".bin"), dirname(process.execPath), process.env.PATH].join(delimiter);
  const run = async (line, env = {}) =>
    (await promisify(exec)(line, { cwd, env: { ...process.env, PATH, ...env } })).stdout;
  return { cwd, write, run };
}
