import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { copyCheckout, manifestIn, shell } from "../package/projects.js";

const VERSION = "4.139.1";
const FOLDER = resolve(".cache", `code-server-${VERSION}`);
const NPM_INSTALL = ["npm", "install", "--ignore-scripts", "--no-audit", "--no-fund"];
/** The built-in extensions that would sign in somewhere, or call a service. */
const ONLINE_EXTENSIONS = [
  "copilot",
  "github",
  "github-authentication",
  "microsoft-authentication",
  "tunnel-forwarding",
];

/** Installs code-server, once, with the Node.js that it needs. Gives the command that runs it. */
export async function installCodeServer() {
  const root = join(FOLDER, "node_modules/code-server");
  const marker = join(FOLDER, "installed");
  if (!existsSync(marker)) {
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(join(FOLDER, "package.json"), "{}");
    const node = `node@npm:node-${process.platform}-${process.arch}@24`;
    await shell(FOLDER)(...NPM_INSTALL, "--no-bin-links", `code-server@${VERSION}`, node);
    for (const part of ["lib/vscode", "lib/vscode/extensions"])
      await shell(join(root, part))(...NPM_INSTALL, "--omit=dev");
    for (const name of ONLINE_EXTENSIONS) rmSync(join(root, "lib/vscode/extensions", name), { recursive: true });
    writeFileSync(marker, "");
  }
  return [join(FOLDER, "node_modules/node/bin/node"), join(root, "out/node/entry.js")];
}

/** Packs the package and the extension as a user would, from a copy of this checkout. */
export async function pack(copy) {
  await copyCheckout(copy);
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  const archive = (await shell(copy)("npm", "pack")).stdout.trim().split("\n").at(-1);
  await shell(copy)("npm", "run", "package:vscode");
  return { archive: join(copy, archive), extension: join(copy, "editors/vscode/dist/archethic-devnode.vsix") };
}

/** A project that has installed the archive. Compiling SQLite for Node.js 20 takes minutes, so this checkout lends it. */
export async function installProject(folder, archive) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "package.json"),
    '{ "private": true, "type": "module", "scripts": { "test": "node --test" } }',
  );
  const sqlite = "node_modules/better-sqlite3";
  const isBuilt = existsSync(join(sqlite, "build"));
  const same = isBuilt ? [`better-sqlite3@${manifestIn(sqlite).version}`] : [];
  await shell(folder)(...NPM_INSTALL, "--save-dev", archive, ...same);
  const binary = join(sqlite, "build/Release/better_sqlite3.node");
  if (isBuilt) cpSync(binary, join(folder, binary));
}
