import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { expect, onTestFinished, test, vi } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { COMMAND, runCommand } from "../../support/command.js";

const SCHEMA = createRequire(import.meta.url)("mutation-testing-report-schema/mutation-testing-report-schema.json");
const COUNTER = "contracts/counter.exs";
const SUM = "@version 1\nexport fun sum() do\n  2 + 3 * 4\nend\n";

function folderWith(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "mutate-command-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const path = (name) => join(cwd, name);
  for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);
  return { cwd, path, mutate: (...args) => runCommand(["mutate", ...args], { cwd }) };
}

async function starter(files) {
  const project = folderWith(files);
  await runCommand(["init", "."], project);
  return project;
}

/** A test without a runner, which does `ending` with the `sum` that it has read. */
const reading = (ending) => `import { appendFileSync, writeFileSync } from "node:fs";
import { createDevNode } from "archethic-devnode";
const node = await createDevNode();
const sum = await (await node.accounts[0].deploy("sum.exs")).read("sum");
${ending}`;

const statusesIn = (json) =>
  Object.values(JSON.parse(json).files).flatMap(({ mutants }) => mutants.map(({ status }) => status));

function isAlive(pid) {
  try {
    return process.kill(pid, 0) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("in the project of init, lists what a weakened test misses, fails under a score, and leaves no file", async () => {
  const { cwd, path, mutate } = await starter();
  const tests = path("test/counter.test.mjs");
  writeFileSync(tests, readFileSync(tests, "utf8").replace('"increment", [0]', '"increment", [-1]'));
  const [listing, code] = [readdirSync(cwd), readFileSync(path(COUNTER), "utf8")];
  const line = code.split("if by <= 0")[0].split("\n").length;

  const { status, stdout, stderr } = await mutate("--min-score", "100");

  expect(stdout).toContain(`${COUNTER}:${line}  edge\n  - if by <= 0 do\n  + if by < 0 do\n`);
  expect(stdout).toMatch(/contracts\/counter\.exs +\d+ +1 +0 +0 +[\d.]+%/);
  expect(stderr).toMatch(/Tested 0 of the \d+ that need a run.*is under the 100%/s);
  expect([status, readdirSync(cwd), readFileSync(path(COUNTER), "utf8")]).toEqual([1, listing, code]);
});

test("its JSON keeps the schema, and its page shows it offline, with the source as text", async () => {
  const { path, mutate } = await starter({ "sum.exs": SUM.replace("4", "4 # </script><script>document.title = 1") });
  appendFileSync(path("sum.exs"), "export fun less() do\n  1 - 1 # no-mutate: a reason\nend\n");
  writeFileSync(path("check.mjs"), reading("process.exit(sum > 0 ? 0 : 1)"));

  const { status, stdout } = await mutate(
    "sum.exs",
    "--json",
    "--html",
    "out/a.html",
    "--min-score",
    "50",
    "--",
    "node check.mjs",
  );

  const ajv = new Ajv({ validateFormats: false });
  expect([status, ajv.validate(SCHEMA, JSON.parse(stdout)), ajv.errors]).toEqual([0, true, null]);
  expect(JSON.parse(stdout).files["sum.exs"].mutants).toMatchObject([
    { status: "Killed", replacement: "-", location: { start: { line: 3, column: 5 }, end: { line: 3, column: 6 } } },
    { status: "Survived" },
    { status: "Ignored", statusReason: "a reason" },
  ]);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const seen = [];
  page.on("request", (request) => seen.push(request.url())).on("pageerror", (error) => seen.push(error));
  const url = pathToFileURL(path("out/a.html")).href;
  await page.goto(url);
  await page.getByRole("link", { name: "sum.exs" }).click();
  await page.getByText("</script><script>document.title = 1").waitFor();
  expect(seen).toEqual([url]);
});

test("runs under vitest", async () => {
  const { mutate } = await starter({
    "sum.exs": SUM,
    "sum.spec.mjs": reading('test("is positive", () => expect(sum).toBeGreaterThan(0));'),
  });
  const vitest = [process.execPath, resolve("node_modules/vitest/vitest.mjs"), "--globals", "sum.spec"];
  expect(statusesIn((await mutate("sum.exs", "--json", "--", ...vitest)).stdout)).toEqual(["Killed", "Survived"]);
});

test.skipIf(availableParallelism() < 2)("tests mutants side by side", async () => {
  // Each mutant's run ends only when it has seen the other's.
  const { mutate } = await starter({
    "sum.exs": SUM,
    "check.mjs": reading(`import { readFileSync } from "node:fs";
      if (sum !== 14) appendFileSync("seen", "x");
      setInterval(() => (sum === 14 || readFileSync("seen").length === 2) && process.exit(0), 10);`),
  });
  const { stdout } = await mutate("sum.exs", "--json", "--", "node", "check.mjs");
  expect(statusesIn(stdout)).toEqual(["Survived", "Survived"]);
});

const HANGS = reading('if (sum < 0) { writeFileSync("pid", String(process.pid)); for (;;); }');

test("ends a run that hangs, with all that it started, and counts it as noticed", async () => {
  const { path, mutate } = await starter({ "sum.exs": SUM.replace("3 * 4", "3"), "check.mjs": HANGS });
  const { stdout } = await mutate("sum.exs", "--json", "--time-limit", "10s", "--", "node check.mjs; exit $?");
  expect(statusesIn(stdout)).toEqual(["Timeout"]);
  await vi.waitFor(() => expect(isAlive(Number(readFileSync(path("pid"), "utf8")))).toBe(false), 10_000);
});

test("Ctrl-C ends the tests, and gives the report so far", async () => {
  const { cwd, path } = await starter({ "sum.exs": SUM, "check.mjs": HANGS });
  const args = [COMMAND, "mutate", "sum.exs", "--json", "--workers", "1", "--", "node", "check.mjs"];
  const child = spawn(process.execPath, args, { cwd, stdio: ["ignore", "pipe", "ignore"] });
  const output = child.stdout.toArray();
  await vi.waitUntil(() => existsSync(path("pid")) && readFileSync(path("pid"), "utf8"), 40_000);
  child.kill("SIGINT");
  expect([(await once(child, "close"))[0], statusesIn((await output).join(""))]).toEqual([130, ["Pending", "Pending"]]);
  expect(isAlive(Number(readFileSync(path("pid"), "utf8")))).toBe(false);
});

test.each([
  [["--", "echo out of order; exit 1"], /fail with no change made.*out of order/s],
  [["--", "./absent", "program"], /Cannot run \.\/absent/],
  [["absent.exs"], /Cannot read absent\.exs/],
  [["--html", "sum.exs"], /--html takes a file that ends in \.html/],
  [["--min-score", "most"], /--min-score takes a percentage/],
  [["--workers", "0"], /--workers takes a whole number from 1/],
  [["broken.exs", "--", "exit 0"], /Skipped broken\.exs.*None of the files is a valid contract/s],
])("%j cannot finish, and says why", async (args, message) => {
  const { status, stderr } = await folderWith({ "sum.exs": SUM, "broken.exs": "@version 1\nfun f( do" }).mutate(
    ...args,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
