const { commands, languages, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { isContract, isSharedFunctions } = require("../../src/language/assist/is-contract.ts");
const { NOT_INSTALLED, launchOf, projectOf, settings } = require("./projects.js");

const LANGUAGE = "archethic";

/** Each is taken once, so that the user's own choice of a language stands. */
const taken = new WeakSet();

/** Elixir's scripts end in .exs too. An empty one is a contract in a project that has devnode. */
async function takeIfContract(document) {
  if (taken.has(document) || !/\.exs$/i.test(document.uri.path)) return;
  if (document.languageId === LANGUAGE) return void taken.add(document);
  const text = document.getText();
  const isNew = text.trim() === "" && (await projectOf(document)) !== undefined;
  if (document.isClosed || !(isNew || isContract(text) || isSharedFunctions(text))) return;
  taken.add(document);
  await languages.setTextDocumentLanguage(document, LANGUAGE);
}

/** One server for the window. It starts with the first contract, so that an Elixir project never hears of devnode. */
class Server {
  #client;
  #wasMissed = false;
  #latest = Promise.resolve();

  startFor(document) {
    if (document?.languageId === LANGUAGE) this.#inTurn(() => this.#start(document));
  }

  stop() {
    return this.#inTurn(async () => {
      const client = this.#client;
      [this.#client, this.#wasMissed] = [undefined, false];
      if (client?.isRunning()) await client.dispose();
    });
  }

  #inTurn(work) {
    this.#latest = this.#latest.then(work).catch((error) => void window.showErrorMessage(error.message));
    return this.#latest;
  }

  async #start(document) {
    if (this.#client) return;
    const launch = launchOf(["lsp", "--stdio"], await projectOf(document));
    if (!launch) {
      if (!this.#wasMissed) window.showWarningMessage(NOT_INSTALLED);
      this.#wasMissed = true;
      return;
    }
    this.#client = new LanguageClient("devnode", "Archethic devnode", launch, {
      // Not the debugger's copy, whose faults would be listed twice and cannot be mended.
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
      initializationOptions: { strict: settings().get("strict") },
    });
    await this.#client.start().catch((error) => {
      throw new Error(`"${[launch.command, ...launch.args].join(" ")}" did not start: ${error.message ?? error}`);
    });
  }
}

function activateLanguage(server) {
  const meet = (document) => takeIfContract(document).then(() => server.startFor(document));
  const restart = () => server.stop().then(() => workspace.textDocuments.forEach(meet));
  workspace.textDocuments.forEach(meet);
  return [
    workspace.onDidOpenTextDocument(meet),
    workspace.onDidChangeTextDocument(({ document }) => takeIfContract(document)),
    // devnode may have been installed in the meantime.
    workspace.onDidSaveTextDocument(meet),
    window.onDidChangeActiveTextEditor((editor) => server.startFor(editor?.document)),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("devnode") && restart()),
    commands.registerCommand("devnode.restart", restart),
  ];
}

module.exports = { Server, activateLanguage };
