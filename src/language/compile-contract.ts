import type { Contract } from "../protocol/contract/contract.js";
import { InvalidContract } from "../protocol/contract/failure.js";
import { checkProgram } from "./check/check-program.js";
import { Report } from "./check/report.js";
import { ScriptContract } from "./evaluate/script-contract.js";
import { checkLegacyProgram } from "./legacy/check-program.js";
import { compileLegacy } from "./legacy/compile-legacy.js";
import { parse } from "./syntax/parse.js";
import { Source } from "./syntax/source.js";
import { type Node, statementsOf } from "./syntax/tree.js";
import { findTraps } from "./warnings/index.js";

export interface CompileOptions {
  /** Refuses the forms that Archethic's documents describe and its node refuses. */
  readonly strict?: boolean;
  /** Counts how often each line, branch and function runs. */
  readonly coverage?: boolean;
}

/** Checks a contract as the real node does at deployment, and makes it ready to run. Throws `InvalidContract`. */
export function compileContract(source: string, options: CompileOptions = {}): Contract {
  return checkContract(source, options)();
}

/** The checks alone. It gives the rest of the work, which cannot fail. */
export function checkContract(source: string, options: CompileOptions): () => Contract {
  if (source === "") {
    throw new InvalidContract([{ severity: "error", code: "empty", message: "The code is empty" }], "Not a contract");
  }
  const tree = parse(source);
  const [first, ...declarations] = statementsOf(tree);
  const version = first && versionOf(first);
  const report = new Report(new Source(source), options.strict);
  if (!version) {
    checkLegacyProgram(tree, report);
    return () => compileLegacy(tree, source, options);
  }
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
  const program = checkProgram(declarations, report);
  return () => {
    findTraps(program, report);
    return new ScriptContract(program, report.source, report.warnings, options.coverage ?? false);
  };
}

function versionOf(node: Node): Node | undefined {
  if (node.kind !== "unary" || node.operator !== "@") return undefined;
  const { operand } = node;
  return operand.kind === "call" && operand.name === "version" && operand.args.length === 1
    ? operand.args[0]
    : undefined;
}
