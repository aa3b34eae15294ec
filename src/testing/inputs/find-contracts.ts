import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, normalize } from "node:path";
import { DevnodeError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import { toFileName } from "./inputs.js";
import { MODULE_EXTENSION, manifestOf, SCRIPT_EXTENSION } from "./read-code.js";

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will say what is wrong.
    return false;
  }
}

/** A module without a manifest is taken for some other program's. */
const isContractFile = (path: string) =>
  SCRIPT_EXTENSION.test(path) || (MODULE_EXTENSION.test(path) && manifestOf(path) !== undefined);

/** Links to folders are followed last, so that a folder which is reached twice is searched under its own name. */
function contractsIn(root: string, onBrokenLink?: (path: string) => void): string[] {
  const searched = new Set<string>();
  const starts = [root];
  const found: string[] = [];
  function search(folder: string): void {
    const real = realpathSync(folder);
    if (searched.has(real)) return;
    searched.add(real);
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      if (entry.isDirectory()) search(path);
      else if (entry.isSymbolicLink() && isFolder(path)) starts.push(path);
      else if (isContractFile(path)) found.push(path);
      else if (entry.isSymbolicLink() && !existsSync(path)) onBrokenLink?.(path);
    }
  }
  for (const start of starts) search(start);
  return found;
}

/** A file itself, or the contracts in a folder and under it. */
export function findContracts(path: string, onBrokenLink?: (path: string) => void): string[] {
  if (!isFolder(path)) return [normalize(path)];
  const found = contractsIn(path, onBrokenLink);
  if (found.length > 0) return found;
  throw new DevnodeError(
    "file_not_found",
    `There is no contract in ${path}: no .exs or .aesc file, and no .wasm file with a manifest`,
  );
}

/** The scripts and templates among some files and folders. */
export function readScripts(paths: readonly string[]): { source: string; file: string }[] {
  const files = paths.flatMap((path) => findContracts(path)).filter((file) => !MODULE_EXTENSION.test(file));
  return files.map((file) => ({ source: readTextFile(file), file: toFileName(file) }));
}
