import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, runCommand } from "../../support/command.js";
import { action } from "../../support/engine.js";
import { contractOf, PLANTED_BUGS } from "../planted-bugs.js";
import { invariant } from "../setting.js";
import { runTest, scratchProject } from "./project.js";

const bugNamed = (wanted) => PLANTED_BUGS.find(({ name }) => name === wanted);

function projectWith(source) {
  const cwd = scratchProject();
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  write("contract.exs", source);
  return { cwd, write, fuzz: (...flags) => runCommand(["fuzz", "contract.exs", ...flags], { cwd }) };
}

test("prints a story and exits with 1, and tries the failure first the next time", async () => {
  const { fuzz, write } = projectWith(bugNamed("batch-twice").buggy);

  const { status, stdout, stderr } = await fuzz("--seed", "1", "--runs", "10");
  expect(status).toBe(1);
  expect(stdout).toContain("2. account 0 calls redeem([the address of step 1, the address of step 1])");
  expect(stdout).toMatch(/redeem\/1 +\d+ +\d+/);
  expect(stdout).toContain("Coverage of contract.exs");
  expect(stderr).toMatch(/^\d+s: 1 run, \d+ steps/);

  expect((await fuzz("--runs", "0")).stdout).toMatch(/saved failure data.devnode.fuzz.* still fails/);
  write("contract.exs", bugNamed("batch-twice").mended);
  expect(await fuzz("--runs", "1")).toMatchObject({ status: 0, stdout: expect.stringContaining("no longer fails") });
});

test("the report is the same with any number of threads", async () => {
  const { fuzz } = projectWith(bugNamed("self-transfer").buggy);
  const report = async (threads) =>
    (await fuzz("--seed", "3", "--runs", "14", "--json", "--no-save", "--threads", threads)).stdout;
  const alone = await report("1");

  expect(JSON.parse(alone)).toMatchObject({
    runs: 14,
    findings: [{ kind: "invariant", steps: [{}, { kind: "call" }] }],
  });
  expect(await report("3")).toBe(alone);
});

test.for(["batch-twice", "burnt-ticket", "last-seat", "wrong-token", "price-band", "slow-loop"])(
  "the test that it prints for %s fails, and passes once the contract is mended",
  async (name) => {
    const { buggy, mended, uco } = bugNamed(name);
    const { cwd, fuzz, write } = projectWith(buggy);
    const { stdout } = await fuzz("--seed", "1", "--uco", String(uco), "--json");
    const [{ test: printed }] = JSON.parse(stdout).findings;

    expect(await runTest(cwd, printed)).toContain("ERR_ASSERTION");
    write("contract.exs", mended);
    expect(await runTest(cwd, printed)).toMatch(/pass 1\n.*fail 0/);
  },
);

test.for(["vault", "it's `a` vault.txt"])("the test that it prints runs for a file called %s", async (file) => {
  const { cwd, write } = projectWith("");
  write(
    file,
    contractOf(
      action("go()", 'State.set("seen", contract.content)') + invariant("unseen", 'State.get("seen") != "hello"'),
    ),
  );
  const flags = ["--content", "hello", "--seed", "1", "--runs", "1", "--threads", "1", "--json"];
  const { stdout } = await runCommand(["fuzz", `./${file}`, ...flags], { cwd });

  expect(await runTest(cwd, JSON.parse(stdout).findings[0].test)).toContain("ERR_ASSERTION");
});

test("--fail-on makes a finding of a crash, and --ignore takes it back", async () => {
  const { fuzz } = projectWith(contractOf(action("go()", "log(1 / 0)")));
  const flags = ["--runs", "1", "--threads", "1", "--no-save", "--fail-on", "crash,untested"];

  expect(await fuzz(...flags)).toMatchObject({ status: 1, stdout: expect.stringMatching(/1, crash.*2, untested/s) });
  expect(await fuzz(...flags, "--ignore", "go")).toMatchObject({ status: 0 });
});

const SET_UP = `export default async function ({ contract }) {
  console.log("Setting up");
  const log = await contract("Log", "contracts/log.exs");
  await contract("Front", "contracts/front.exs", { define: { LOG: log } });
  return { log };
}
export const invariants = { short: async ({ log }) => ((await log.state()).length ?? 0) < 2 };
export const transitions = { lasts: { observe: ({ log }) => log.state(), holds: (before, after) => !before.length || after.length > 0 } };
`;

test("searches all the contracts of a set-up module, with the module's checks, alike on any number of threads", async () => {
  const { cwd, write } = projectWith("");
  mkdirSync(join(cwd, "app/contracts"), { recursive: true });
  write("app/deploy.mjs", SET_UP);
  write(
    "app/contracts/log.exs",
    contractOf(action("note(entry)", 'State.set("length", State.get("length", 0) + Map.size(entry))')),
  );
  write(
    "app/contracts/front.exs",
    contractOf(action("go()", 'Contract.add_recipient(address: @LOG, action: "note", args: [[a: 1]])')),
  );
  const fuzz = (...flags) =>
    runCommand(["fuzz", "app/deploy.mjs", "--seed", "1", "--runs", "8", "--no-save", "--json", ...flags], { cwd });
  const { status, stdout } = await fuzz("--threads", "2");
  const { findings, invariants, actions } = JSON.parse(stdout);

  expect(status).toBe(1);
  expect(findings).toMatchObject([{ name: "short" }]);
  expect(invariants).toEqual(["short", "lasts"]);
  expect(actions.map(({ contract, action }) => `${contract} ${action}`)).toEqual(["log note/1", "front.exs go/0"]);
  expect((await fuzz("--threads", "1")).stdout).toBe(stdout);
  expect(await runTest(cwd, findings[0].test)).toContain("ERR_ASSERTION");
  expect(await fuzz("--uco", "5")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--uco is for one contract"),
  });

  write("app/deploy.mjs", SET_UP.replace("short: async", "short: 1, other: async"));
  expect(await fuzz()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("invariants to be an object of functions"),
  });
});

test("Ctrl-C prints the report so far", async () => {
  const { cwd } = projectWith(bugNamed("self-transfer").mended);
  const child = spawn(process.execPath, [COMMAND, "fuzz", "contract.exs", "--time-limit", "1h"], { cwd });
  let stdout = "";
  child.stdout.on("data", (text) => {
    stdout += text;
  });
  await once(child.stderr, "data");
  child.kill("SIGINT");

  expect((await once(child, "close"))[0]).toBe(130);
  expect(stdout).toMatch(/Nothing found in \d+ runs? .* until it was interrupted/);
});

test("fills in a template, and ends at its time limit", async () => {
  const { fuzz } = projectWith(
    contractOf(
      `${action("go()", 'State.set("n", @LEVEL)')}\nexport fun invariant_low() do\nState.get("n", 0) < 5\nend`,
    ),
  );

  expect((await fuzz("--define", "LEVEL=5", "--runs", "1")).stdout).toContain("{ define: { LEVEL: 5 } }");
  expect(await fuzz("--define", "LEVEL=4", "--time-limit", "1s")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("until the time limit"),
  });
  expect(await fuzz()).toMatchObject({ status: 2, stderr: expect.stringContaining("@LEVEL") });
});

test("what cannot be searched exits with 2, and says why", async () => {
  const { cwd, fuzz } = projectWith(contractOf("export fun f() do\nLst.size([])\nend"));
  const refusal = (text) => ({ status: 2, stdout: "", stderr: expect.stringContaining(text) });

  expect(await fuzz()).toMatchObject(refusal("contract.exs:3"));
  expect(await fuzz("--seed", "x")).toMatchObject(refusal('--seed takes a whole number, not "x"'));
  expect(await runCommand(["fuzz", "missing.exs"], { cwd })).toMatchObject(refusal("missing.exs"));
});
