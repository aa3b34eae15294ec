import { readdirSync, statSync } from "node:fs";
import { join, normalize } from "node:path";
import { checkSource, type SourceCheck } from "../../control/compiler/check-source.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { MODULE_EXTENSION, manifestOf, readCodeFile, SCRIPT_EXTENSION } from "../../testing/read-code.js";
import { carried } from "../client/contract-file.js";
import { asJson, count, formatDiagnostics, print, remark } from "../client/printing.js";

interface CheckOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly maxWarnings?: string;
  readonly manifest?: string;
}

interface Report extends Partial<SourceCheck> {
  readonly file: string;
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly unreadable?: boolean;
}

const FAILED = 1;
const NOT_CHECKED = 2;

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

function findContracts(path: string): string[] {
  if (!isFolder(path)) return [normalize(path)];
  const found = contractsIn(path);
  if (found.length > 0) return found;
  throw new Error(`There is no contract in ${path}: no .exs or .aesc file, and no .wasm file with a manifest`);
}

function checkFile(file: string, { strict, manifest }: CheckOptions): Report {
  try {
    const code = readCodeFile(file, SCRIPT_EXTENSION.test(file) ? undefined : manifest);
    return { file, ...checkSource(carried(code), { strict }) };
  } catch (error) {
    if (error instanceof InvalidContract) return { file, valid: false, diagnostics: error.diagnostics };
    if (!(error instanceof DevnodeError)) throw error;
    const diagnostic = { severity: "error", code: error.code.replaceAll("_", "-"), message: error.message } as const;
    return { file, valid: false, unreadable: true, diagnostics: [diagnostic] };
  }
}

export function check(paths: readonly string[], options: CheckOptions): void {
  const { maxWarnings } = options;
  let files: string[];
  try {
    if (maxWarnings !== undefined && !/^\d+$/.test(maxWarnings))
      throw new Error(`--max-warnings takes a whole number, not "${maxWarnings}"`);
    files = [...new Set(paths.flatMap(findContracts))];
  } catch (error) {
    remark(`error: ${messageOf(error)}`);
    process.exitCode = NOT_CHECKED;
    return;
  }
  const reports = files.map((file) => checkFile(file, options));
  const all = reports.flatMap(({ diagnostics }) => diagnostics);
  const errors = all.filter(({ severity }) => severity === "error").length;
  const warnings = all.length - errors;
  const hasTooMany = maxWarnings !== undefined && warnings > Number(maxWarnings);
  const passed = errors === 0 && !hasTooMany;
  if (!passed) process.exitCode = reports.some(({ unreadable }) => unreadable) ? NOT_CHECKED : FAILED;
  const over = hasTooMany ? ` (over the ${maxWarnings} allowed)` : "";
  const sections = [
    ...reports.map(({ file, diagnostics }) => formatDiagnostics(diagnostics, file)).filter(Boolean),
    `Checked ${count(files.length, "contract")}: ${count(errors, "error")}, ${count(warnings, "warning")}${over}`,
  ];
  print(options.json ? asJson({ passed, errors, warnings, files: reports }) : sections.join("\n\n"));
}
