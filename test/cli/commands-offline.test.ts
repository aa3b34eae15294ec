import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runCommand } from "../support/command.js";
import { scratchFolder, source } from "../support/engine.js";
import { POLL } from "../testing/nodes.js";
import * as wasm from "../wasm/modules.js";

const CLEAN = readFileSync(POLL, "utf8");
const BROKEN = source("export fun f() do", "  Lst.size([])", "end");
const WARNED = source("export fun f() do", "  missing", "end");
const UNPORTABLE = source(
  "condition triggered_by: oracle do\n true\nend",
  'actions triggered_by: oracle do\n Contract.set_content("go")\nend',
);

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return { cwd, run: (...args) => runCommand(args, { cwd }) };
}

test("check searches folders, and reports each fault with its file and line", async () => {
  const { bytecode, manifest } = wasm.build({ greet: wasm.action(wasm.logs("hello")) });
  const { run } = folderWith({
    "a/poll.exs": CLEAN,
    "a/b/broken.exs": BROKEN,
    "w/dist/contract.wasm": bytecode,
    "w/manifest.json": JSON.stringify(manifest),
    "other/program.wasm": bytecode,
    "node_modules/x/broken.exs": BROKEN,
    ".hidden/broken.exs": BROKEN,
  });
  const { status, stdout } = await run("check");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^a\/b\/broken\.exs:3:3: error: .*3 \| +Lst\.size.*Checked 3 contracts: 1 error, 0 warnings\n$/s,
  );
  const report = JSON.parse((await run("check", "a", "./a/poll.exs", "w", "--json")).stdout);
  expect(report).toMatchObject({
    passed: false,
    errors: 1,
    files: [
      { file: "a/b/broken.exs", valid: false, diagnostics: [{ location: { line: 3 } }] },
      { file: "a/poll.exs", valid: true, kind: "script" },
      { file: "w/dist/contract.wasm", valid: true, kind: "wasm" },
    ],
  });
});

test("check follows links to folders, searches each folder once, and names a link that leads nowhere", async () => {
  const { cwd, run } = folderWith({ "contracts/own/poll.exs": CLEAN, "library/broken.exs": BROKEN });
  const links = { shared: "../library", again: "own", "own/ring": "..", gone: "../missing" };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, "contracts", name));
  const { status, stdout, stderr } = await run("check", "contracts", "--json");
  expect(JSON.parse(stdout).files.map(({ file }) => file)).toEqual([
    "contracts/own/poll.exs",
    "contracts/shared/broken.exs",
  ]);
  expect([status, stderr]).toEqual([1, "Skipped contracts/gone: it leads nowhere\n"]);
});

test("check's exit code tells passing, failing and unchecked apart", async () => {
  const { run } = folderWith({
    "warned.exs": WARNED,
    "unportable.exs": UNPORTABLE,
    "empty/readme.txt": "",
    "latin.exs": Buffer.from("@version 1\n# caf\xe9\n", "latin1"),
    "bad.wasm": "text",
    "bad.manifest.json": "{}",
  });
  const cases = [
    ["warned.exs", 0],
    ["warned.exs --max-warnings 0", 1],
    ["unportable.exs", 0],
    ["unportable.exs --strict", 1],
    ["bad.wasm", 1],
    ["missing.exs", 2],
    ["latin.exs", 2],
    ["empty", 2],
    ["warned.exs --max-warnings few", 2],
  ];
  const statuses = [];
  for (const [args] of cases) statuses.push([args, (await run("check", ...args.split(" "))).status]);
  expect(statuses).toEqual(cases);
});

test("a contract saved on Windows is the same contract", async () => {
  const windows = `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`;
  const { run } = folderWith({ "a.exs": CLEAN, "b.exs": windows, "c.exs": Buffer.from(windows, "utf16le") });
  const hashes = JSON.parse((await run("check", "--json")).stdout).files.map(({ hash }) => hash);
  expect(hashes).toEqual(Array(3).fill(hashes[0]));
  expect(hashes[0]).toMatch(/^[0-9A-F]{64}$/);
});

test("aci prints a file's interface in three forms", async () => {
  const { run } = folderWith({ "town-poll.exs": CLEAN, "broken.exs": BROKEN });
  expect((await run("aci", "town-poll.exs")).stdout).toMatch(/^contract TownPoll do.*action vote\(choice: /s);
  expect(JSON.parse((await run("aci", "town-poll.exs", "--format", "json")).stdout).actions[0].name).toBe("vote");
  const typed = await run("aci", "town-poll.exs", "--format", "typescript", "--name", "Vote");
  expect(typed.stdout).toMatch(/^export interface Vote \{/);
  expect(await run("aci", "broken.exs")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("broken.exs:3:3"),
  });
});

test("init writes a project whose test passes at once, and whose contract is clean", async () => {
  const { cwd, run } = folderWith({});
  expect((await run("init", "my dapp")).stdout).toContain("with: npm test");
  const inProject = { cwd: join(cwd, "my dapp"), encoding: "utf8" };
  expect(execFileSync("npm", ["test"], inProject)).toMatch(/pass 3\n.*fail 0\n/);
  expect(execFileSync("npm", ["run", "check"], inProject)).toContain("1 contract: 0 errors, 0 warnings");
});

test("in the project that init writes, saving the contract runs its test again", async () => {
  const { cwd, run } = folderWith({});
  await run("init");
  const [, ...args] = JSON.parse(readFileSync(join(cwd, "package.json"), "utf8")).scripts["test:watch"].split(" ");
  const watcher = spawn(process.execPath, [...args, "--test-reporter", "tap"], { cwd });
  onTestFinished(() => watcher.kill());
  let output = "";
  watcher.stdout.on("data", (text) => (output += text));
  const prints = (text) => expect.poll(() => output, { timeout: 40_000 }).toContain(text);
  await prints("ok 3 - starts again at midnight");
  const contract = join(cwd, "contracts/counter.exs");
  writeFileSync(contract, readFileSync(contract, "utf8").replace("+ by", "- by"));
  await prints("-5 !== 5");
});

test("init replaces the test script of npm init, and keeps the user's own scripts", async () => {
  const scripts = { test: 'echo "Error: no test specified" && exit 1', check: "tsc" };
  const { cwd, run } = folderWith({ "package.json": JSON.stringify({ name: "mine", scripts }) });
  expect((await run("init")).stdout).toContain("with: npm test");
  expect(JSON.parse(readFileSync(join(cwd, "package.json"), "utf8"))).toEqual({
    name: "mine",
    scripts: { test: "node --test", "test:watch": "node --test --watch", check: "tsc" },
  });
});

test("init overwrites nothing", async () => {
  const project = folderWith({ "package.json": "{}" });
  expect((await project.run("init")).stdout).toMatch(/Kept +package\.json.*node --test test\/counter/s);
  expect(readFileSync(join(project.cwd, "package.json"), "utf8")).toBe("{}");
  const taken = folderWith({ "test/counter.test.mjs": "mine" });
  expect(await taken.run("init")).toMatchObject({ status: 1, stderr: expect.stringContaining("Nothing was written") });
  expect(readdirSync(taken.cwd)).toEqual(["test"]);
  expect((await taken.run("init", "test/counter.test.mjs")).stderr).toMatch(/^error: Cannot write in/);
});

const OWN_PAGES = {
  start: "configuration",
  dump: "configuration",
  load: "configuration",
  fuzz: "fuzzing",
  mutate: "mutation",
  apply: "deploying",
};

test("every command has help with an example, and is in the manual", async () => {
  const listed = (await runCommand(["--help"])).stdout.split("Commands:")[1];
  const names = [...listed.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name).filter((name) => name !== "help");
  expect(names.join(" ")).toBe(
    "start init check aci deploy call read accounts emit advance trace costs coverage apply debug dap fuzz mutate dump load lsp",
  );
  const manual = readFileSync("docs/commands.md", "utf8");
  for (const name of names) {
    const { stdout } = await runCommand([name, "--help"]);
    expect(stdout).toContain(`Example:\n  devnode ${name}`);
    expect(manual).toContain(`devnode ${name}`);
    const pages = manual + (OWN_PAGES[name] ? readFileSync(`docs/${OWN_PAGES[name]}.md`, "utf8") : "");
    for (const flag of stdout.match(/(?<=^ {2})--[\w-]+/gm) ?? []) expect(pages).toContain(flag);
  }
});

test("aci renders the JSON that it wrote", async () => {
  const { cwd, run } = folderWith({ "poll.exs": CLEAN, "cut.json": '{\n"kind": ', "other.json": "{}" });
  writeFileSync(join(cwd, "poll.json"), (await run("aci", "poll.exs", "--format", "json")).stdout);
  expect(await run("aci", "poll.json", "--format", "typescript")).toEqual(
    await run("aci", "poll.exs", "--format", "typescript"),
  );
  expect((await run("aci", "cut.json")).stderr).toMatch(/cut\.json, line 2/);
  expect((await run("aci", "other.json")).stderr).toMatch(
    /other\.json is not a contract's interface: "kind" is missing/,
  );
});

test("check and aci list a template's placeholders, and take values for them", async () => {
  const { run } = folderWith({
    "gate.exs": source("export fun f() do", "  [@LIMIT, @RATE]", "end"),
    "poll.exs": CLEAN,
  });
  expect(await run("check")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("gate.exs is a template, with @LIMIT, @RATE"),
  });
  expect((await run("check", "--define", "LIMIT=1")).stdout).toContain("gate.exs is a template, with @RATE\n");
  expect(await run("check", "--define", "LIMT=1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('mean "LIMIT"'),
  });
  expect((await run("check", "--define", "LIMIT")).stderr).toContain("takes NAME=value");
  expect((await run("aci", "gate.exs")).stdout).toContain("placeholder @RATE");
  expect((await run("aci", "gate.exs", "--define", "LIMIT=1", "--define", "RATE=0.5")).stdout).toContain(
    "f(): list(number)",
  );
});
