import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { shell } from "../package/projects.js";
import { startVsCode } from "./code-server.js";
import { installCodeServer, installProject, pack } from "./install.js";
import { eventually } from "./window.js";

const CONTRACT = `# Adds up the tips.
@version 1

condition triggered_by: transaction, on: tip(count) do
  true
end

actions triggered_by: transaction, on: tip(count) do
  total = 0
  for item in 1..count do
    total = total + item
  end
  State.set("total", totl + @BONUS)
end
`;
const MENDED = CONTRACT.replace("totl", "total");

const TEST = `import assert from "node:assert/strict";
import { test } from "node:test";
import { createDevNode } from "archethic-devnode";

test("adds up the tips", async () => {
  const [alice] = (await createDevNode()).accounts;
  const jar = await alice.deploy("contracts/tips.exs", { uco: 10, define: { BONUS: 100 } });
  await alice.call(jar, "tip", [3]);
  assert.deepEqual(await jar.state(), { total: 106 });
});
`;

const RUN_TESTS = "npm test | grep -E ' (pass|fail) [0-9]'";
const NOTICES = ".notification-list-item-message";

const scratch = mkdtempSync(join(tmpdir(), "devnode-vscode-"));
const installed = join(scratch, "installed");
let vscode: Awaited<ReturnType<typeof startVsCode>>;

function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

function projectWith(contract, ...path) {
  const folder = join(scratch, ...path);
  cpSync(installed, folder, { recursive: true, verbatimSymlinks: true });
  write(folder, { "contracts/tips.exs": contract, "test/tips.test.mjs": TEST });
  return folder;
}

beforeAll(async () => {
  const [command, { archive, extension }] = await Promise.all([installCodeServer(), pack(join(scratch, "source"))]);
  await installProject(installed, archive);
  vscode = await startVsCode(command, join(scratch, "home"), extension);
});

afterAll(async () => {
  await vscode?.stop();
  rmSync(scratch, { recursive: true, force: true });
});

test("in a subfolder with a space: type a contract, see its test fail, step through the run, and mend it", async () => {
  const project = projectWith("", "my work", "tip jar");
  const saved = () => readFileSync(join(project, "contracts/tips.exs"), "utf8");
  const editor = await vscode.open(dirname(project));
  await editor.openFile("tip jar", "contracts", "tips.exs");
  await editor.showsStatus("editor.mode", "Archethic");

  // The offers are open when Enter is pressed, and the editor does all the indenting.
  const [beforeOffer, afterOffer] = CONTRACT.replace(/^ +/gm, "").split(/(?<=total \+ ite)/);
  await editor.awaitLanguage();
  await editor.typeCode(beforeOffer);
  // The mark of the missing `end` shows that the server has started, and can be asked.
  await editor.showsStatus("problems", /^[1-9]/);
  await editor.press("Control+Space");
  await editor.shows(".suggest-widget.visible .monaco-list-row", "item");
  await editor.typeCode(afterOffer);
  await editor.press("Control+s");
  await eventually(saved).toBe(CONTRACT);
  await editor.showsStatus("problems", "0 1");

  await editor.inTerminal(`cd 'tip jar'; ${RUN_TESTS}`, /pass 0.*fail 1/);

  await editor.goTo(11);
  await editor.press("F9");
  await editor.page.locator(".codicon-debug-breakpoint").first().waitFor();
  await editor.run("Archethic: Debug the Last Failed Test");
  await editor.stopsAt(11);
  await editor.showsVariable("item = 1");
  await editor.press("F5");
  await editor.showsVariable("item = 2");
  await editor.hoverShows(10, "count", /^3\b/);
  await editor.click("Step Back");
  await editor.showsVariable("item = 1");

  await editor.run("Remove All Breakpoints");
  await editor.page.locator(".debug-breakpoints .monaco-list-row").waitFor({ state: "hidden" });
  await editor.click("Continue");
  await editor.shows(".exception-widget", "totl");
  await editor.hoverShows(13, "@BONUS", /^100\b/);
  await editor.screenshot("at the failure");
  await editor.stop();

  await editor.goTo(13, 24);
  await editor.press("Control+.");
  await editor.shows(".action-widget .monaco-list-row.focused", "Change to total");
  await editor.press("Enter");
  await editor.showsStatus("problems", "0 0");
  await editor.press("Control+s");
  await eventually(saved).toBe(MENDED);
  await editor.inTerminal(RUN_TESTS, /pass 1.*fail 0/);
  expect(await editor.textsOf(NOTICES)).toEqual([]);
});

test("F5 opens the failed run, as a copy with breakpoints if the file has changed since", async () => {
  const project = projectWith(CONTRACT, "at the root");
  const failure = await shell(project)("npm", "test").catch((error) => error.message);
  write(project, { "contracts/tips.exs": MENDED });
  const editor = await vscode.open(project);
  await editor.openFile("contracts", "tips.exs");
  await editor.showsStatus("editor.mode", "Archethic");
  await editor.press("F5");
  await editor.stopsAt(5);
  await editor.shows(".editor-instance .view-lines", "totl");
  await editor.showsStatus("editor.mode", "Archethic");
  await editor.goTo(11);
  await editor.run("Debug: Add Conditional Breakpoint...");
  await editor.page.locator(".breakpoint-widget .monaco-editor.focused").waitFor();
  await editor.type("total > 2 \n");
  await editor.page.locator(".codicon-debug-breakpoint-conditional").first().waitFor();
  await editor.click("Continue");
  await editor.stopsAt(11);
  await editor.showsVariable("item = 3");
  await editor.screenshot("at a conditional breakpoint");
  await editor.stop();

  // The command at the end of an error is a link.
  await editor.inTerminal(`echo ${/npx devnode debug .*\.devnode/.exec(failure)[0]}`, /^npx devnode debug/);
  await editor.followLink();
  await editor.stopsAt(11);
});

test("ordinary Elixir is left alone, and a contract without devnode says what to install", async () => {
  const folder = join(scratch, "elixir");
  write(folder, { "mix.exs": "defmodule App.MixProject do\nend\n", "tips.exs": CONTRACT });
  const editor = await vscode.open(folder);
  await editor.openFile("mix.exs");
  // Its answer shows that the extension is active, and has seen the file.
  await editor.run("Archethic: Debug the Last Failed Test");
  await eventually(() => editor.textsOf(NOTICES)).toEqual([expect.stringContaining("No test has saved a run")]);
  await editor.showsStatus("editor.mode", "Plain Text");
  await editor.openFile("tips.exs");
  await editor.shows(NOTICES, "devnode is not installed");
});
