const { readdir } = require("node:fs/promises");
const { dirname, join } = require("node:path");
const { window, workspace } = require("vscode");
const { findDevnode, foldersAbove, hasDevnode } = require("./find-devnode.js");

const MAX_FOLDERS = 5000;

const settings = () => workspace.getConfiguration("devnode");

const folderOf = (document) => (document?.uri.scheme === "file" ? dirname(document.uri.fsPath) : undefined);

/** Where a project may be: around the open file, and then anywhere in the workspace, from its top down. */
async function* projectFolders(document = window.activeTextEditor?.document) {
  yield* foldersAbove(folderOf(document));
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  for (const folder of folders) {
    yield folder;
    const entries = folders.length < MAX_FOLDERS ? await readdir(folder, { withFileTypes: true }).catch(() => []) : [];
    for (const entry of entries)
      if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(join(folder, entry.name));
  }
}

/** The nearest folder that has installed devnode. */
async function projectOf(document) {
  for await (const folder of projectFolders(document)) if (hasDevnode(folder)) return folder;
  return undefined;
}

/** The command, its arguments and its options; undefined if devnode is nowhere. */
function launchOf(args, folder = workspace.workspaceFolders?.[0]?.uri.fsPath) {
  const found = findDevnode(settings().get("command"), folder, args);
  return (
    found && {
      command: found.command,
      args: found.args,
      options: { cwd: folder, env: { ...process.env, ...found.env } },
    }
  );
}

const NOT_INSTALLED =
  "devnode is not installed. Add the package archethic-devnode to the project with npm, or set devnode.command.";

module.exports = { NOT_INSTALLED, launchOf, projectFolders, projectOf, settings };
