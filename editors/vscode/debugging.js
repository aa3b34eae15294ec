const { readdir, stat } = require("node:fs/promises");
const { dirname, join, resolve } = require("node:path");
const { DebugAdapterExecutable, Uri, commands, debug, window, workspace } = require("vscode");
const { foldersAbove, hasDevnode } = require("./find-devnode.js");
const { NOT_INSTALLED, launchOf, projectFolders, projectOf } = require("./projects.js");

const TYPE = "archethic";
const RUNS = join("data", "devnode", "runs");
/** As an error ends. */
const DEBUG_COMMAND = /(?:npx )?devnode debug (\d+) --(?:file (\S+\.devnode)|url (\S+))/;

const configurationOf = (name, fields) => ({ type: TYPE, request: "launch", name, ...fields });
const ofFailedTest = (file, fields) => configurationOf("The failed test's run", { file, ...fields });
const ofNode = (fields) => configurationOf("A run of the node", fields);

/** The files that failing tests saved, the latest first. */
async function savedRuns() {
  const runs = [];
  for await (const folder of projectFolders()) {
    for (const name of await readdir(join(folder, RUNS)).catch(() => [])) {
      const file = join(folder, RUNS, name);
      const stats = name.endsWith(".devnode") && (await stat(file).catch(() => undefined));
      if (stats) runs.push({ file, time: stats.mtimeMs });
    }
  }
  return runs.sort((a, b) => b.time - a.time).map(({ file }) => file);
}

function start(configuration) {
  const uri = configuration.file ? Uri.file(configuration.file) : window.activeTextEditor?.document.uri;
  return debug.startDebugging(
    (uri && workspace.getWorkspaceFolder(uri)) ?? workspace.workspaceFolders?.[0],
    configuration,
  );
}

async function debugFailedTest() {
  const [latest] = await savedRuns();
  if (latest) return start(ofFailedTest(latest));
  window.showInformationMessage("No test has saved a run. One does when it fails on a contract's error.");
}

async function followLink({ address, file, url }) {
  if (url) return start(ofNode({ address, url }));
  const found = (await savedRuns()).find((each) => each.endsWith(join(file)));
  if (found) return start(ofFailedTest(found, { address }));
  window.showErrorMessage(`There is no ${file} in the workspace. Run the test again.`);
}

const terminalLinks = {
  provideTerminalLinks({ line }) {
    const found = DEBUG_COMMAND.exec(line);
    if (!found) return [];
    const [{ length }, address, file, url] = found;
    return [{ startIndex: found.index, length, tooltip: "Step through this run", address, file, url }];
  },
  handleTerminalLink: followLink,
};

const configurations = {
  /** F5 without a launch.json gives an empty one. */
  async resolveDebugConfiguration(_folder, configuration) {
    if (configuration.type) return configuration;
    const [latest] = await savedRuns();
    return { ...configuration, ...(latest ? ofFailedTest(latest) : ofNode()) };
  },

  /** The adapter runs in the project, which may be far below the folder that a launch.json's paths start from. */
  async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    const base = resolve(folder?.uri.fsPath ?? "", configuration.cwd ?? "");
    const file = configuration.file ? resolve(base, configuration.file) : undefined;
    const project = foldersAbove(file && dirname(file)).find(hasDevnode) ?? (await projectOf());
    // VS Code shows the variables by itself only at a breakpoint, and a run without one stops on entry.
    if (!configuration.noDebug && workspace.getConfiguration("debug").get("openDebug") === "openOnDebugBreak")
      await commands.executeCommand("workbench.view.debug");
    return { ...configuration, file, cwd: configuration.cwd && base, project };
  },
};

const adapters = {
  createDebugAdapterDescriptor({ configuration }) {
    const launch = launchOf(["dap"], configuration.project);
    if (!launch) throw new Error(NOT_INSTALLED);
    return new DebugAdapterExecutable(launch.command, launch.args, launch.options);
  },
};

exports.activateDebugging = () => [
  debug.registerDebugConfigurationProvider(TYPE, configurations),
  debug.registerDebugAdapterDescriptorFactory(TYPE, adapters),
  window.registerTerminalLinkProvider(terminalLinks),
  commands.registerCommand("devnode.debugFailedTest", debugFailedTest),
  commands.registerCommand("devnode.debugNode", () => start(ofNode())),
];
