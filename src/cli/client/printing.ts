import { printable } from "../../engine/trace/format-trace.js";
import { type Diagnostic, formatDiagnostic } from "../../protocol/contract/diagnostic.js";
import { indentJson, printJson } from "../../protocol/value/print-json.js";

export function print(text: string): void {
  process.stdout.write(`${printable(text).replace(/\n$/, "")}\n`);
}

/** For what is no part of the result, which may be going to a file or a program. */
export function remark(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export const asJson = (data: unknown) => indentJson(printJson(data));

export const formatDiagnostics = (diagnostics: readonly Diagnostic[], file: string | undefined) =>
  diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, file)).join("\n\n");

/** The command did its work, and something that it set off failed. */
export function failIfAny(failures: readonly { readonly message: string }[], total = failures.length): void {
  const [first] = failures;
  if (!first) return;
  remark(`error: ${total > 1 ? `${total} failures. The first: ` : ""}${first.message}`);
  process.exitCode = 1;
}
