import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";

export const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

// What npm and vitest tell their children would steer the ones started here.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(VITEST|NODE_ENV|NODE$|npm_(package|config_local|lifecycle|node_execpath))/.test(name),
);
const ENVIRONMENT = { ...Object.fromEntries(inherited), NO_COLOR: "1", npm_config_prefer_offline: "true" };

/** Runs commands in a folder, and gives all that they print. */
export function shell(cwd, variables = {}) {
  return async (command, ...args) => {
    try {
      const options = { cwd, env: { ...ENVIRONMENT, ...variables }, maxBuffer: 1e8, timeout: 900_000 };
      return await promisify(execFile)(command, args, options);
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`);
    }
  };
}

/** A repository with this checkout's files as they are now, so that building leaves its dist/ alone. */
export async function copyCheckout(copy) {
  const { stdout } = await shell(".")("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of stdout.split("\0").filter(existsSync)) cpSync(file, join(copy, file));
  const git = (...args) => shell(copy)("git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  await git("init", "--quiet");
  await git("add", ".");
  await git("commit", "--quiet", "-m", "Copy");
}

export function makeProject(folder) {
  cpSync("test/package/consumer", folder, { recursive: true });
  cpSync("test/testing/contracts/poll.exs", join(folder, "poll.exs"));
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
}

/** Installs the latest Node.js of each line from npm. Gives a function from a line to its `node`. */
export async function installNodes(folder, lines) {
  mkdirSync(folder);
  const packages = lines.map((line) => `node-${line}@npm:node-${process.platform}-${process.arch}@${line}`);
  await shell(folder)("npm", "install", "--prefix", folder, "--no-bin-links", "--prefer-online", ...packages);
  return (line) => join(folder, "node_modules", `node-${line}`, "bin", "node");
}

/** A PATH with this `node`, and without Python, make or a compiler. */
export function pathWithoutCompiler(folder, node) {
  mkdirSync(folder);
  for (const name of ["npm", "git", "sh", "env", "sed", "basename", "uname"])
    symlinkSync(execFileSync("which", [name], { encoding: "utf8" }).trim(), join(folder, name));
  return [dirname(node), folder].join(delimiter);
}
