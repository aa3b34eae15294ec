import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startCommand } from "../support/command.js";
import { copyCheckout, installNodes, makeProject, manifestIn, pathWithoutCompiler, shell } from "./projects.js";

const LINES = ["20.19", "22", "24", "26"];
const { devDependencies } = manifestIn(".");
const TOOLS = [
  ...["vitest", "typescript", "@types/node", "@archethicjs/sdk"].map((name) => `${name}@${devDependencies[name]}`),
  ...["jest@30", "jest-environment-jsdom@30", "mocha@12", "sinon@21", "typescript-5@npm:typescript@5"],
];
const PASSES = (count) => new RegExp(`pass ${count}\n.*fail 0\n`);

const scratch = mkdtempSync(join(tmpdir(), "devnode-package-"));
const copy = join(scratch, "source");
const project = join(scratch, "project");
const run = shell(project);
const installed = (path) => join(project, "node_modules", path);
const node = (...args) => run(process.execPath, ...args);
const devnode = (...args) => node(installed("archethic-devnode/dist/cli/main.js"), ...args);
let nodeOf: (line: string) => string;

/** Compiling for Node.js 20 takes minutes, so a checkout that has done it lends its binary. */
async function buildSqlite() {
  const [own, theirs] = ["node_modules/better-sqlite3", installed("better-sqlite3")];
  const binary = "build/Release/better_sqlite3.node";
  const fits = process.version.startsWith("v20.") && manifestIn(own).version === manifestIn(theirs).version;
  if (fits) return cpSync(join(own, binary), join(theirs, binary));
  const PATH = [dirname(nodeOf("20.19")), process.env.PATH].join(delimiter);
  await shell(project, { PATH })("npm", "rebuild", "better-sqlite3");
}

async function installArchive() {
  await copyCheckout(copy);
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  const archive = (await shell(copy)("npm", "pack")).stdout.trim().split("\n").at(-1);
  makeProject(project);
  await run("npm", "install", "--save-dev", "--ignore-scripts", "--no-bin-links", join(copy, archive), ...TOOLS);
}

beforeAll(async () => {
  [nodeOf] = await Promise.all([installNodes(join(scratch, "nodes"), LINES), installArchive()]);
  await buildSqlite();
  writeFileSync(join(project, "poll.ts"), (await devnode("aci", "poll.exs", "--format", "typescript")).stdout);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.concurrent("the installed package", () => {
  test("installs from git on Node.js 24 with no compiler, and again from the lock file", async () => {
    const folder = join(scratch, "from-git");
    makeProject(folder);
    const bare = shell(folder, { PATH: pathWithoutCompiler(join(scratch, "path"), nodeOf("24")) });
    await bare("npm", "install", "--save-dev", `git+${pathToFileURL(copy)}`);
    await bare("npm", "ci");
    expect((await bare("node", "--expose-gc", "main-job.mjs")).stdout).toMatch(/^24\./);

    mkdirSync(join(folder, "fresh"));
    expect((await bare("node_modules/.bin/devnode", "init", "fresh")).stdout).not.toContain("Linked");
    expect((await bare("npm", "test", "--prefix", "fresh")).stdout).toMatch(PASSES(3));
  }, 900_000);

  describe.each(LINES)("on Node.js %s", (line) => {
    test("the library does its job, and warns of nothing", async () => {
      const { stdout, stderr } = await run(nodeOf(line), "--expose-gc", "main-job.mjs");
      expect([stdout.slice(0, line.length + 1), stderr]).toEqual([`${line}.`, ""]);
    });

    test("close leaves nothing open", async () => {
      expect((await run(nodeOf(line), "closes.mjs")).stdout).toBe("closed\n");
    });

    test("the command keeps a contract's state over a restart", async () => {
      const command = [nodeOf(line), installed("archethic-devnode/dist/cli/main.js")];
      const start = () => startCommand(["--prefunded", "10", "--workspace", `on-${line}`], { cwd: project, command });
      const first = await start();
      const client = async (...args) =>
        JSON.parse((await run(...command, ...args, "--json", "--url", first.url)).stdout);
      let contract: string;
      try {
        ({ address: contract } = await client("deploy", "poll.exs", "--uco", "10"));
        await client("call", contract, "vote", "yes");
      } finally {
        expect(await first.stop()).toBe(0);
      }
      const second = await start();
      const { state } = await second.request(`/state/${contract}`).finally(() => second.stop());
      expect(state.votes).toEqual({ yes: 1 });
    });
  });

  describe.each(["20.19", "26"])("on Node.js %s, runs under", (line) => {
    const jest = installed("jest/bin/jest.js");
    const under = (...args) => run(nodeOf(line), ...args);

    test("node:test", async () => {
      expect((await under("--test", "under-node.mjs", "runners/node.mjs")).stdout).toMatch(PASSES(4));
    });

    test.each([
      ["no configuration", [jest], 2],
      ["fake timers from the start", [jest, "--config", '{"fakeTimers":{"enableGlobally":true}}'], 2],
      ["jsdom, without a port", [jest, "--env", "jsdom", "--testNamePattern", "matchers"], 1],
      ["modules", ["--experimental-vm-modules", jest, "--transform", "{}", "--testMatch", "**/jest-module.mjs"], 1],
    ])("Jest with %s", async (_name, args, count) => {
      expect((await under(...args)).stderr).toMatch(new RegExp(`Tests: .*${count} passed`));
    });

    test("Mocha with Sinon's fake timers", async () => {
      const { stdout } = await under(installed("mocha/bin/mocha.js"), "--timeout", "0", "runners/mocha.cjs");
      expect(stdout).toMatch("1 passing");
    });

    test.each(["forks", "threads", "vmForks", "vmThreads"])("vitest's %s", async (pool) => {
      const { stdout } = await under(installed("vitest/vitest.mjs"), "run", "--pool", pool, "--maxWorkers", "1");
      expect(stdout).toMatch(/Tests +4 passed \(4\)/);
    });
  });

  test("mutate runs Jest, and finds its page's viewer", async () => {
    const jest = [process.execPath, installed("jest/bin/jest.js"), "--testMatch", "**/mutate/positive.cjs"];
    const { stdout } = await devnode("mutate", "mutate", "--html", "mutate/report.html", "--", ...jest);
    expect(stdout).toMatch(/\+ 2 \+ 3 \/ 4\n.*sum\.exs +1 +1 +0 +0 +50%/s);
  });

  test("a test that sent with the SDK can end", async () => {
    const disconnecting = shell(project, { DISCONNECT: "1" });
    expect((await disconnecting(process.execPath, "--test", "runners/sdk.mjs")).stdout).toMatch(PASSES(1));
    expect((await node("--test", "--test-force-exit", "runners/sdk.mjs")).stdout).toMatch(PASSES(1));
  });

  describe("its types", () => {
    const strict = "--noEmit --strict --noUncheckedIndexedAccess --target es2022 --lib es2022 --types node".split(" ");
    const compile = async (compiler, flags) =>
      (await node(installed(`${compiler}/bin/tsc`), ...strict, ...flags.split(" "))).stdout;

    beforeAll(() => {
      for (const extension of ["cts", "mts"])
        cpSync(join(project, "resolves.ts"), join(project, `resolves.${extension}`));
    });

    test.each([
      ["typescript", "--module nodenext --skipLibCheck false typed.ts resolves.cts"],
      ["typescript", "--module nodenext --skipLibCheck --allowJs under-vitest.ts"],
      ["typescript", "--module preserve --skipLibCheck --allowJs resolves.ts under-vitest.ts"],
      ["typescript-5", "--module commonjs resolves.ts"],
      ["typescript-5", "--module node16 --skipLibCheck resolves.cts resolves.mts"],
      ["typescript-5", "--module esnext --moduleResolution bundler --skipLibCheck typed.ts"],
    ])("check with %s %s", async (compiler, flags) => expect(await compile(compiler, flags)).toBe(""));
  });
});
