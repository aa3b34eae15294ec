import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { COMMAND } from "../support/command.js";
import { scratchFolder, source } from "../support/engine.js";

const GATE = source("export fun open?(amount) do", '  ["😀", amuont > @LIMIT, Math.trunc(amount)]', "end");
const MIX = 'defmodule App.MixProject do\n  @version "1.0.0"\n  def project, do: Map.new()\nend\n';

async function startServer({ command = process.execPath, args = [COMMAND, "lsp", "--stdio"], options } = {}) {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => child.kill());
  const connection = createMessageConnection(child.stdout, child.stdin);
  let onDiagnostics = (_) => {};
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => onDiagnostics(diagnostics));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    capabilities: {},
    initializationOptions: options,
  });
  /** Gives the diagnostics that follow. */
  const tell = (method, parameters) =>
    new Promise((resolve) => {
      onDiagnostics = resolve;
      connection.sendNotification(`textDocument/${method}`, parameters);
    });
  return {
    child,
    connection,
    tell,
    open: (uri, text) => tell("didOpen", { textDocument: { uri, languageId: "elixir", version: 1, text } }),
    ask: (method, uri, line, character, more) =>
      connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri },
        position: { line, character },
        ...more,
      }),
  };
}

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

test.each(["\n", "\r\n"])("marks follow the typing in a template with lines ending in %j", async (ending) => {
  const { open, tell } = await startServer();
  const uri = "file:///gate.exs";
  const edit = (version, at, text) =>
    tell("didChange", { textDocument: { uri, version }, contentChanges: [{ range: at, text }] });
  expect(await open(uri, GATE.replaceAll("\n", ending))).toMatchObject([
    {
      severity: 2,
      code: "unassigned-variable",
      range: range(2, 9, 15),
      message: expect.stringContaining('mean "amount"'),
    },
  ]);
  expect(await edit(2, range(2, 9, 15), "amount")).toEqual([]);
  expect(await edit(3, range(2, 9, 15), "Lst.size()")).toMatchObject([{ severity: 1, code: "unknown-module" }]);
  expect(await tell("didClose", { textDocument: { uri } })).toEqual([]);
});

test("it answers about a contract, and not about ordinary Elixir", async () => {
  const { open, ask } = await startServer();
  const [gate, mix] = ["file:///gate.exs", "file:///mix.exs"];
  await open(gate, GATE);
  expect(await ask("completion", gate, 2, 33)).toContainEqual(
    expect.objectContaining({ label: "trunc", textEdit: { range: range(2, 31, 33), newText: "trunc" } }),
  );
  expect((await ask("signatureHelp", gate, 2, 37)).signatures[0].label).toBe("Math.trunc(number: number): integer");
  expect((await ask("hover", gate, 2, 38)).contents.value).toContain("amount: number");
  expect(await ask("definition", gate, 2, 38)).toEqual([{ uri: gate, range: range(1, 17, 23) }]);
  expect(await ask("documentSymbol", gate)).toMatchObject([
    { name: "open?(amount)", selectionRange: range(1, 11, 16) },
  ]);

  expect(await open(mix, MIX)).toEqual([]);
  for (const method of ["completion", "signatureHelp", "hover", "definition", "documentSymbol"]) {
    expect(await ask(method, mix, 2, 23)).toBeNull();
    expect(await ask(method, "file:///never-opened.exs", 0, 0)).toBeNull();
  }
});

test("it renames, finds references, mends a line and offers snippets", async () => {
  const { open, ask } = await startServer();
  const uri = "file:///gate.exs";
  await open(uri, GATE);
  const uses = [range(1, 17, 23), range(2, 37, 43)];
  expect(await ask("references", uri, 2, 38, { context: { includeDeclaration: true } })).toEqual(
    uses.map((range) => ({ uri, range })),
  );
  expect(await ask("references", uri, 2, 38, { context: { includeDeclaration: false } })).toHaveLength(1);
  expect(await ask("prepareRename", uri, 2, 18)).toEqual(range(2, 19, 24));
  expect(await ask("rename", uri, 2, 38, { newName: "sum" })).toEqual({
    changes: { [uri]: uses.map((range) => ({ range, newText: "sum" })) },
  });
  await expect(ask("rename", uri, 2, 38, { newName: "end" })).rejects.toThrow("end is a word of the language");
  expect(await ask("codeAction", uri, 0, 0, { range: range(2, 0, 0), context: { diagnostics: [] } })).toMatchObject([
    { title: "Change to amount", edit: { changes: { [uri]: [{ range: range(2, 9, 15), newText: "amount" }] } } },
  ]);
  const interval = (await ask("completion", uri, 4, 0)).find(({ label }) => label === "interval");
  expect(interval.textEdit.newText).toBe('actions triggered_by: interval, at: "0 0 * * *" do\n  \nend');
});

test("strict turns what the real node refuses into an error", async () => {
  const text = source('export fun f() do\n  String.to_int("1")\nend');
  expect(await (await startServer()).open("file:///a.exs", text)).toMatchObject([{ severity: 2 }]);
  expect(await (await startServer({ options: { strict: true } })).open("file:///a.exs", text)).toMatchObject([
    { severity: 1 },
  ]);
});

test("it ends when it is told to, and when the editor goes away", async () => {
  const { child, connection } = await startServer();
  await connection.sendRequest("shutdown");
  connection.sendNotification("exit");
  expect((await once(child, "exit"))[0]).toBe(0);
  const orphan = (await startServer()).child;
  orphan.stdin.end();
  expect((await once(orphan, "exit"))[0]).toBe(1);
});

test("the VS Code extension starts the devnode of a project, from a folder under it", async () => {
  const { findDevnode } = createRequire(import.meta.url)("../../editors/vscode/find-devnode.js");
  const project = scratchFolder();
  const main = join(project, "node_modules/archethic-devnode/dist/cli/main.js");
  mkdirSync(dirname(main), { recursive: true });
  writeFileSync(main, `require(${JSON.stringify(COMMAND)});`);
  const { open } = await startServer(findDevnode([], join(project, "contracts"), ["lsp", "--stdio"]));
  expect(await open("file:///gate.exs", GATE)).toHaveLength(1);
  // VS Code would take a bare "node" for its own runtime.
  for (const configured of [[], ["node", main]])
    expect(findDevnode(configured, project, []).command).toMatch(/^\/.*node$/);
  expect(findDevnode(["npx", "devnode"], project, ["dap"])).toEqual({ command: "npx", args: ["devnode", "dap"] });
});

const hasNeovim = spawnSync("nvim", ["--version"]).status === 0;

test.runIf(hasNeovim)(
  "Neovim, set up as the docs say, shows marks, hover and definitions",
  async () => {
    const cwd = scratchFolder();
    const [, setUp] = /```lua\n(.*?)```/s.exec(readFileSync(new URL("../../docs/editors.md", import.meta.url), "utf8"));
    const command = [process.execPath, COMMAND].map((part) => JSON.stringify(part)).join(", ");
    writeFileSync(join(cwd, "init.lua"), setUp.replace('"npx", "devnode"', command));
    writeFileSync(join(cwd, "gate.exs"), GATE);
    writeFileSync(join(cwd, "mix.exs"), MIX);
    const session = fileURLToPath(new URL("neovim-session.lua", import.meta.url));
    const env = { ...process.env, HOME: cwd, XDG_CACHE_HOME: cwd, XDG_STATE_HOME: cwd, SESSION: session };
    const args = ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile $SESSION"];
    await promisify(execFile)("nvim", args, { cwd, env, timeout: 50_000 });
    expect(JSON.parse(readFileSync(join(cwd, "seen.json"), "utf8"))).toEqual({
      marked: "amuont",
      hover: expect.stringContaining("Math.trunc(number: number): integer"),
      definition: [2, 17],
      completed: expect.arrayContaining(["sqrt", "trunc"]),
      marks_after_fix: 0,
      marks_in_elixir: 0,
    });
  },
  60_000,
);

test("a file of shared functions is checked as version 1, and may call those of other files", async () => {
  const { open } = await startServer();
  expect(await open("file:///limits.exs", "export fun minimum() do\n  @MIN\nend")).toEqual([]);
  expect(
    await open("file:///shared.exs", "fun paid() do\n  Map.gett(minimum())\nend\nfun f() do\n  g()\nend"),
  ).toMatchObject([{ code: "unknown-function", range: range(1, 2, 10) }]);
});
