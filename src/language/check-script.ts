import { InvalidContract } from "../protocol/contract/failure.js";
import type { ValueMap } from "../protocol/value/value.js";
import { checkProgram } from "./check/check-program.js";
import type { Program } from "./check/program.js";
import { Report, type ReportOptions } from "./check/report.js";
import { checkLegacyProgram, type LegacyProgram } from "./legacy/check-program.js";
import { parse } from "./syntax/parse.js";
import { Source } from "./syntax/source.js";
import { type Node, statementsOf } from "./syntax/tree.js";
import { type Filled, fillSome } from "./template/fill-template.js";

export type CheckedScript = { readonly report: Report } & (
  | { readonly version: 0; readonly program: LegacyProgram }
  | { readonly version: 1; readonly program: Program }
);

/** A source with as much filled in as is known. */
export interface Draft extends Filled {
  readonly source: Source;
  /** The names that are left, in the order of the source. */
  readonly placeholders: readonly string[];
}

export function draftOf(text: string, define?: ValueMap): Draft {
  const filled = fillSome(text, define);
  const placeholders = filled.missing.map(({ name }) => name);
  return { ...filled, source: new Source(filled.code, filled.origin), placeholders };
}

/** Checks a script as the real node does at deployment. Throws `InvalidContract`. */
export function checkScript(source: Source, options: ReportOptions = {}): CheckedScript {
  if (source.text === "") {
    throw new InvalidContract([{ severity: "error", code: "empty", message: "The code is empty" }], "Not a contract");
  }
  const tree = parse(source);
  const [first, ...declarations] = statementsOf(tree);
  const version = first && versionOf(first);
  const report = new Report(source, options);
  if (options.isPart) return { version: 1, program: checkProgram(statementsOf(tree), report), report };
  if (!version) return { version: 0, program: checkLegacyProgram(tree, report), report };
  if (declarations.length === 0 || (tree.kind === "block" && tree.parenthesized)) {
    report.error(first, "empty", "A contract needs a condition, an action or a function after its version");
  } else if (version.kind !== "literal" || version.value !== 1n) {
    const hint = "Write @version 1. Version 0 has no @version line.";
    report.error(version, "unsupported-version", "This version does not exist", {
      hint,
      wire: "@version not supported",
    });
  }
  report.throwIfInvalid();
  return { version: 1, program: checkProgram(declarations, report), report };
}

function versionOf(node: Node): Node | undefined {
  if (node.kind !== "unary" || node.operator !== "@") return undefined;
  const { operand } = node;
  return operand.kind === "call" && operand.name === "version" && operand.args.length === 1
    ? operand.args[0]
    : undefined;
}
