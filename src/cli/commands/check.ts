import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { checkSource, type SourceCheck } from "../../control/compiler/check-source.js";
import { hasVersion1Declarations, isContract, isSharedFunctions } from "../../language/assist/is-contract.js";
import { fillSome } from "../../language/template/fill-template.js";
import { findUses } from "../../language/template/placeholders.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { counted } from "../../support/count.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { fromHex } from "../../support/hex.js";
import { JS_MODULE_EXTENSION } from "../../support/import-module.js";
import { didYouMean } from "../../support/suggest.js";
import { findContracts } from "../../testing/inputs/find-contracts.js";
import { readCodeFile, SCRIPT_EXTENSION } from "../../testing/inputs/read-code.js";
import { DEFAULT_SET_UP } from "../../testing/set-up/load-set-up.js";
import { readSetUpFiles } from "../../testing/set-up/set-up-files.js";
import { carried } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { asJson, formatDiagnostics, print, remark } from "../client/printing.js";
import { logToStandardError } from "../output.js";

interface CheckOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly maxWarnings?: string;
  readonly manifest?: string;
  readonly define?: readonly string[];
}

interface Report extends Partial<SourceCheck> {
  readonly file: string;
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly unreadable?: boolean;
  readonly isPart?: boolean;
}

const FAILED = 1;
const NOT_CHECKED = 2;

/** Each file takes the values that it has placeholders for. `met` gathers the names of all placeholders. */
function checkFile(
  file: string,
  { strict, manifest }: CheckOptions,
  values: ValueMap,
  met: Set<string>,
  parts: ReadonlySet<string>,
): Report | [] {
  try {
    const code = carried(readCodeFile(file, SCRIPT_EXTENSION.test(file) ? undefined : manifest));
    const text = typeof code === "string" ? code : "";
    const isFilledIn = parts.has(resolve(file)) && !/^\s*@version/m.test(text);
    const isPart = isFilledIn ? hasVersion1Declarations(text) : isSharedFunctions(text);
    if (isFilledIn && !isPart) {
      remark(
        `Skipped ${file}: it is a part of other contracts, which \`devnode check ${DEFAULT_SET_UP}\` checks whole`,
      );
      return [];
    }
    const names = new Set<Value>(findUses(text).map(({ name }) => name));
    for (const name of names) met.add(String(name));
    const define = ValueMap.from(values.entries().filter(([name]) => names.has(name)));
    return { file, ...checkSource(code, { strict, define, isPart }), ...(isPart && { isPart }) };
  } catch (error) {
    if (error instanceof InvalidContract) return { file, valid: false, diagnostics: error.diagnostics };
    if (!(error instanceof DevnodeError)) throw error;
    const diagnostic = { severity: "error", code: error.code.replaceAll("_", "-"), message: error.message } as const;
    return { file, valid: false, unreadable: true, diagnostics: [diagnostic] };
  }
}

/** Each contract with the values that the set-up gives it, and each template that one hands out by itself. */
async function checkSetUp(module: string, options: CheckOptions): Promise<Report[]> {
  const { strict } = options;
  const { codes, failure } = await readSetUpFiles(module, strict);
  const reports = [...codes].flatMap(([name, code]): Report[] => {
    const given = "source" in code ? code.source : carried({ ...code, wasm: fromHex(code.wasm) });
    const own = { file: code.file ?? name, ...checkSource(given, { strict, define: code.define }) };
    const handedOut = own.valid && typeof given === "string" ? fillSome(given, code.define).origin?.handedOut : [];
    const children = (handedOut ?? []).filter(({ text }) => isContract(text));
    return [own, ...children.map(({ text, file = name }) => ({ file, ...checkSource(text, { strict }) }))];
  });
  if (!failure || reports.some(({ valid }) => !valid)) return reports;
  const diagnostic = { severity: "error", code: "set-up-failed", message: messageOf(failure.error) } as const;
  return [...reports, { file: module, valid: false, diagnostics: [diagnostic] }];
}

/** The files that the project's set-up fills into others. The set-up is not run for this. */
function filledInFiles(folders: readonly string[]): string[] {
  return folders.flatMap((folder) => {
    const module = join(folder, DEFAULT_SET_UP);
    const text = existsSync(module) ? readFileSync(module, "utf8") : "";
    return Array.from(text.matchAll(/\$file["']?\s*:\s*["'`]([^"'`\n]+)/g), ([, path = ""]) => resolve(folder, path));
  });
}

async function checkFiles(given: readonly string[], options: CheckOptions): Promise<Report[]> {
  const paths = given.filter((path) => !JS_MODULE_EXTENSION.test(path));
  const define = readDefine(options.define);
  const met = new Set<string>();
  const files = paths.flatMap((path) => findContracts(path, (link) => remark(`Skipped ${link}: it leads nowhere`)));
  const parts = new Set(filledInFiles([".", ...paths]));
  const reports = [...new Set(files)].flatMap((file) => checkFile(file, options, define, met, parts));
  for (const module of given.filter((path) => !paths.includes(path)))
    reports.push(...(await checkSetUp(module, options)));
  // A file with an error may hide its placeholders.
  const unknown = reports.every(({ valid }) => valid) && define.keys.map(String).find((name) => !met.has(name));
  if (unknown) throw new Error(`No contract has the placeholder @${unknown}.${didYouMean(unknown, met)}`);
  return reports;
}

function formatReport({ file, diagnostics, placeholders = [], isPart }: Report): string[] {
  const names = placeholders.map((name) => `@${name}`).join(", ");
  const kind = isPart ? "a part for other contracts, as it has no @version" : names && "a template";
  return [kind && `${file} is ${kind}${names && `, with ${names}`}`, formatDiagnostics(diagnostics, file)].filter(
    Boolean,
  );
}

export async function check(paths: readonly string[], options: CheckOptions): Promise<void> {
  const { maxWarnings } = options;
  if (options.json) logToStandardError();
  let reports: Report[];
  try {
    if (maxWarnings !== undefined && !/^\d+$/.test(maxWarnings))
      throw new Error(`--max-warnings takes a whole number, not "${maxWarnings}"`);
    reports = await checkFiles(paths, options);
  } catch (error) {
    remark(`error: ${messageOf(error)}`);
    process.exitCode = NOT_CHECKED;
    return;
  }
  const all = reports.flatMap(({ diagnostics }) => diagnostics);
  const errors = all.filter(({ severity }) => severity === "error").length;
  const warnings = all.length - errors;
  const hasTooMany = maxWarnings !== undefined && warnings > Number(maxWarnings);
  const passed = errors === 0 && !hasTooMany;
  if (!passed) process.exitCode = reports.some(({ unreadable }) => unreadable) ? NOT_CHECKED : FAILED;
  const over = hasTooMany ? ` (over the ${maxWarnings} allowed)` : "";
  const sections = [
    ...reports.flatMap(formatReport),
    `Checked ${counted(reports.length, "contract")}: ${counted(errors, "error")}, ${counted(warnings, "warning")}${over}`,
  ];
  print(options.json ? asJson({ passed, errors, warnings, files: reports }) : sections.join("\n\n"));
}
