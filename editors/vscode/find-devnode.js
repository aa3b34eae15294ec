const { existsSync, statSync } = require("node:fs");
const { delimiter, dirname, isAbsolute, join } = require("node:path");

const MAIN = join("node_modules", "archethic-devnode", "dist", "cli", "main.js");
const IS_WINDOWS = process.platform === "win32";

/** The folder and those above it, nearest first. */
function foldersAbove(folder) {
  if (!folder) return [];
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

function onPath(name) {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(isAbsolute);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path) && statSync(path).isFile());
}

/**
 * By its whole path: VS Code takes a bare "node" for its own runtime, for which the project's SQLite was not built.
 * That runtime is only the last resort.
 */
function withNode(args) {
  const command = onPath(IS_WINDOWS ? "node.exe" : "node");
  return command ? { command, args } : { command: process.execPath, args, env: { ELECTRON_RUN_AS_NODE: "1" } };
}

const hasDevnode = (folder) => existsSync(join(folder, MAIN));

/** How to run one of devnode's commands: as configured, from the project's packages, or else from the PATH, if at all. */
function findDevnode(configured, folder, args) {
  const [command, ...first] = configured;
  if (command) return command === "node" ? withNode([...first, ...args]) : { command, args: [...first, ...args] };
  const project = foldersAbove(folder).find(hasDevnode);
  if (project) return withNode([join(project, MAIN), ...args]);
  // On Windows, npm installs a command as a batch file.
  if (IS_WINDOWS) return onPath("devnode.cmd") && { command: "cmd", args: ["/c", "devnode", ...args] };
  const installed = onPath("devnode");
  return installed && { command: installed, args };
}

module.exports = { findDevnode, foldersAbove, hasDevnode };
