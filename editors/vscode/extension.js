const { DebugAdapterExecutable, debug, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { findDevnode } = require("./find-devnode.js");

const settings = () => workspace.getConfiguration("devnode");

function devnode(args, folder = workspace.workspaceFolders?.[0]) {
  const cwd = folder?.uri.fsPath;
  return { ...findDevnode(settings().get("command"), cwd, args), options: { cwd } };
}

let client;

exports.activate = async ({ subscriptions }) => {
  subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory("archethic", {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const { command, args, options } = devnode(["dap"], workspaceFolder);
        return new DebugAdapterExecutable(command, args, options);
      },
    }),
  );
  // The server itself tells contracts from ordinary Elixir.
  client = new LanguageClient("devnode", "Archethic devnode", devnode(["lsp", "--stdio"]), {
    documentSelector: [{ language: "archethic" }, { pattern: "**/*.exs" }],
    initializationOptions: () => ({ strict: settings().get("strict") }),
  });
  subscriptions.push(
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("devnode.strict") && client.restart()),
  );
  await client.start();
};

exports.deactivate = () => client?.stop();
