import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const TOOLS = ["vitest", "typescript", "@types/node"].map((name) => `${name}@${devDependencies[name]}`);
const scratch = mkdtempSync(join(tmpdir(), "devnode-package-"));
const copy = join(scratch, "source");

// What npm and vitest tell their children would steer the ones started here.
const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|npm_(package|config_local))/.test(name));
const env = { ...Object.fromEntries(inherited), NO_COLOR: "1" };

async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e8 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

// A copy, so that building leaves this checkout's dist/ alone.
beforeAll(async () => {
  const files = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(copy, file));
  await run(copy, "git", "init", "--quiet");
  await run(copy, "git", "add", ".");
  await run(
    copy,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "-m",
    "Copy",
  );
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function archive() {
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  return join(copy, (await run(copy, "npm", "pack")).trim().split("\n").at(-1));
}

describe.each([
  ["npm pack", archive],
  ["a git URL", () => `git+${pathToFileURL(copy)}`],
])("installed from %s", (name, specify) => {
  const project = join(scratch, name.replaceAll(" ", "-"));
  const tool = (command, ...args) => run(project, join(project, "node_modules", ".bin", command), ...args);

  beforeAll(async () => {
    cpSync("test/package/consumer", project, { recursive: true });
    cpSync("test/testing/contracts/poll.exs", join(project, "poll.exs"));
    writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
    writeFileSync(
      join(project, "vitest.config.js"),
      'export default { test: { include: ["under-vitest.ts"], testTimeout: 60000 } };',
    );
    await run(project, "npm", "install", "--save-dev", "--no-audit", "--prefer-offline", await specify(), ...TOOLS);
    writeFileSync(join(project, "poll.ts"), await tool("devnode", "aci", "poll.exs", "--format", "typescript"));
  });

  test("runs under node:test", async () => {
    expect(await run(project, "node", "--test", "under-node.mjs")).toMatch(/pass 2\n.*fail 0\n/);
  });

  test("runs under vitest", async () => {
    expect(await tool("vitest", "run")).toMatch(/Tests +2 passed \(2\)/);
  });

  test("its types check, declarations included", async () => {
    const strict = "--noEmit --strict --noUncheckedIndexedAccess --module nodenext --target es2022 --types node".split(
      " ",
    );
    expect(await tool("tsc", ...strict, "--skipLibCheck", "false", "--lib", "es2022", "typed.ts")).toBe("");
    expect(await tool("tsc", ...strict, "--skipLibCheck", "--allowJs", "under-vitest.ts")).toBe("");
  });

  test("close leaves nothing open", async () => {
    expect(await run(project, "node", "closes.mjs")).toBe("closed\n");
  });

  test("init writes a test that passes", async () => {
    mkdirSync(join(project, "fresh"));
    expect(await tool("devnode", "init", "fresh")).not.toContain("Linked");
    expect(await run(join(project, "fresh"), "npm", "test")).toMatch(/pass 3\n.*fail 0\n/);
  });
});
