import { lstatSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { PACKAGE_ROOT } from "../../support/package-root.js";
import { print } from "../client/printing.js";
import { STARTER_FILES, TEST_FILE } from "../client/starter-files.js";

const PACKAGE = "archethic-devnode";
const SCRIPTS = {
  test: "node --test",
  "test:watch": "node --test --watch",
  check: "devnode check deploy.mjs --strict",
};
const NPM_PLACEHOLDER = 'echo "Error: no test specified" && exit 1';

/** A link counts, even one that leads nowhere. */
const isTaken = (path: string) => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

function isInstalledFor(folder: string): boolean {
  return (
    isTaken(join(folder, "node_modules", PACKAGE)) || (dirname(folder) !== folder && isInstalledFor(dirname(folder)))
  );
}

/** As `npm link` would, so that the test runs at once, on the copy of devnode that wrote it. */
function linkPackage(folder: string): void {
  const commands = join(folder, "node_modules", ".bin");
  mkdirSync(commands, { recursive: true });
  symlinkSync(resolve(PACKAGE_ROOT), join(folder, "node_modules", PACKAGE), "junction");
  if (process.platform !== "win32" && !isTaken(join(commands, "devnode")))
    symlinkSync(join("..", PACKAGE, "dist", "cli", "main.js"), join(commands, "devnode"));
}

function projectFiles(isInstalled: boolean): Record<string, string> {
  const manifest = {
    private: true,
    type: "module",
    scripts: SCRIPTS,
    devDependencies: isInstalled ? undefined : { [PACKAGE]: `file:${resolve(PACKAGE_ROOT)}` },
  };
  return {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    ".gitignore": "node_modules/\ndata/devnode/\n",
    ".editorconfig": "[*.{exs,aesc}]\nindent_style = space\nindent_size = 2\n",
  };
}

/** Only where the test script is still the one of `npm init`, which always fails. Other scripts and the layout stay. */
function addScripts(file: string): boolean {
  let text: string;
  let manifest: { scripts?: Record<string, string> } | null;
  try {
    text = readFileSync(file, "utf8");
    manifest = JSON.parse(text);
  } catch {
    return false;
  }
  if (manifest?.scripts?.test !== NPM_PLACEHOLDER) return false;
  manifest.scripts = { ...SCRIPTS, ...manifest.scripts, test: SCRIPTS.test };
  const written = `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(text)?.[0])}\n`;
  writeFileSync(file, text.includes("\r\n") ? written.replaceAll("\n", "\r\n") : written);
  return true;
}

function scaffold(folder: string): void {
  const taken = Object.keys(STARTER_FILES).find((name) => isTaken(join(folder, name)));
  if (taken) throw new DevnodeError("file_exists", `${join(folder, taken)} exists already. Nothing was written.`);
  const isInstalled = isInstalledFor(resolve(folder));
  const manifest = join(folder, "package.json");
  const gotScripts = addScripts(manifest);
  const hasScripts = gotScripts || !isTaken(manifest);
  for (const [name, text] of Object.entries({ ...STARTER_FILES, ...projectFiles(isInstalled) })) {
    const file = join(folder, name);
    const isKept = isTaken(file);
    if (!isKept) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: "wx" });
    }
    print(file === manifest && gotScripts ? `Added scripts to ${file}` : `${isKept ? "Kept " : "Wrote"} ${file}`);
  }
  if (!isInstalled) {
    linkPackage(folder);
    print(`Linked ${PACKAGE} to ${resolve(PACKAGE_ROOT)}`);
  }
  const where = resolve(folder) === process.cwd() ? "" : ` in ${folder}`;
  print(`\nRun the test${where} with: ${hasScripts ? "npm test" : `node --test ${TEST_FILE}`}`);
  print(`Run it at each save with: ${hasScripts ? "npm run test:watch" : `node --test --watch ${TEST_FILE}`}`);
}

export function init(folder: string): void {
  try {
    scaffold(folder);
  } catch (error) {
    const isSystemError = error instanceof Error && "syscall" in error;
    throw isSystemError ? new DevnodeError("storage_failure", `Cannot write in ${folder}: ${messageOf(error)}`) : error;
  }
}
