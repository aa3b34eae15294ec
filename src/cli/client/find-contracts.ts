import { readdirSync, statSync } from "node:fs";
import { join, normalize } from "node:path";
import { DevnodeError } from "../../support/errors.js";
import { MODULE_EXTENSION, manifestOf, SCRIPT_EXTENSION } from "../../testing/inputs/read-code.js";

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will say what is wrong.
    return false;
  }
}

/** A module without a manifest is taken for some other program's. Links to folders are not followed. */
function contractsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return contractsIn(path);
    return SCRIPT_EXTENSION.test(path) || (MODULE_EXTENSION.test(path) && manifestOf(path)) ? path : [];
  });
}

/** A file itself, or the contracts in a folder and under it. */
export function findContracts(path: string): string[] {
  if (!isFolder(path)) return [normalize(path)];
  const found = contractsIn(path);
  if (found.length > 0) return found;
  throw new DevnodeError(
    "file_not_found",
    `There is no contract in ${path}: no .exs or .aesc file, and no .wasm file with a manifest`,
  );
}
