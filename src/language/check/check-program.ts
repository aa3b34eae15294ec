import type { Call, Node } from "../syntax/tree.js";
import { checkAction } from "./check-action.js";
import { checkCondition, isOracleList } from "./check-condition.js";
import { checkBody } from "./check-expression.js";
import type { Setting } from "./context.js";
import { optionsOf, refuseParameter, soleBlockOf } from "./header.js";
import {
  type ActionDeclaration,
  type ConditionDeclaration,
  type Declaration,
  type FunctionDeclaration,
  type Program,
  triggerKey,
} from "./program.js";
import type { Report } from "./report.js";

const FUNCTION_HINT = "Write: fun name(parameters) do … end, with export before it to let clients call it.";

/** Checks the declarations that follow `@version 1`. Throws `InvalidContract`. */
export function checkProgram(statements: readonly Node[], report: Report): Program {
  const program = readDeclarations(statements, report);
  // A condition that did not parse would be reported a second time, as missing.
  report.throwIfInvalid();
  if (!report.hasUnknownDeclarations) requireConditions(program, report);
  report.throwIfInvalid();
  return program;
}

/** As much of the program as can be read. What is wrong goes to the report. */
export function readDeclarations(statements: readonly Node[], report: Report): Program {
  const calls = statements.filter((statement) => statement.kind === "call");
  report.hasUnknownDeclarations = report.isPart || statements.some(({ kind }) => kind === "placeholder");
  const setting = { report, functions: listFunctions(calls, report) };
  const hasOracleAction = calls.some((call) => call.name === "actions" && optionsOf(call).triggeredBy === "oracle");
  const oracleNeedsBlock = hasOracleAction && !calls.some(isOracleList);
  const functions = new Map<string, FunctionDeclaration>();
  const actions = new Map<string, ActionDeclaration>();
  const conditions = new Map<string, ConditionDeclaration>();
  for (const node of statements) {
    if (node.kind === "call" && node.name === "actions") {
      const action = checkAction(node, setting);
      if (action) declare(actions, triggerKey(action.trigger), action, report);
    } else if (node.kind === "call" && node.name === "condition") {
      const condition = checkCondition(node, setting, oracleNeedsBlock);
      if (condition) declare(conditions, condition.key, condition, report);
    } else if (node.kind === "call" && (node.name === "fun" || node.name === "export")) {
      const declared = checkFunction(node, setting);
      if (declared) declare(functions, ...declared, report);
    } else if (node.kind === "placeholder") report.requireKnown(node);
    else refuseStatement(node, report);
  }
  return { functions, actions, conditions };
}

function declare<T extends Declaration>(declared: Map<string, T>, key: string, declaration: T, report: Report): void {
  const earlier = declared.get(key);
  if (earlier) {
    const { line, file } = report.source.locate(earlier.span);
    const where =
      file === report.source.locate(declaration.span).file ? "" : ` of ${file ?? "the contract's own file"}`;
    const message = `"${declaration.title}" is declared twice, so the one on line ${line}${where} is ignored`;
    report.warn(declaration.span, "duplicate-declaration", message, "Merge the two, or remove or rename one.");
  }
  declared.set(key, declaration);
}

function refuseStatement(node: Node, report: Report): void {
  const word = node.kind === "call" ? node.name : "";
  const hint = /^(defp?|function)$/.test(word)
    ? FUNCTION_HINT
    : (report.closest(word, ["actions", "condition", "fun", "export"]) ??
      "Put code inside one of them. For a constant, return it from an exported function.");
  const message = "Only conditions, actions and functions can stand at the top of a contract";
  report.error(node.kind === "call" ? node.nameSpan : node, "invalid-declaration", message, { hint });
}

/** The `total(a, b)` of `fun total(a, b)` or `export fun total(a, b)`. */
export function signatureOf(node: Call): Node | undefined {
  const [first] = node.args;
  if (node.name === "fun") return first;
  return node.name === "export" && first?.kind === "call" && first.name === "fun" ? first.args[0] : undefined;
}

/** Functions may be called before they are declared. */
function listFunctions(calls: readonly Call[], report: Report): Map<string, boolean> {
  const functions = new Map<string, boolean>();
  for (const call of calls) {
    const signature = signatureOf(call);
    if (signature?.kind === "call") functions.set(`${signature.name}/${signature.args.length}`, call.name === "export");
    else if (signature?.kind === "variable") {
      const options = { hint: `Write ${signature.name}().`, crashes: true };
      report.error(signature, "invalid-declaration", "A function's name needs parentheses after it", options);
    }
  }
  return functions;
}

function checkFunction(node: Call, setting: Setting): [key: string, FunctionDeclaration] | undefined {
  const signature = signatureOf(node);
  if (signature?.kind === "variable") return undefined;
  const block = soleBlockOf(node);
  const isExported = node.name === "export";
  const [first] = node.args;
  const hasExtras = node.args.length !== 1 || (isExported && first?.kind === "call" && first.args.length !== 1);
  if (signature?.kind !== "call" || signature.name === "if" || !block || hasExtras) {
    const message = "A function needs a name, parameters and a do block";
    setting.report.error(node.nameSpan, "invalid-declaration", message, { hint: FUNCTION_HINT });
    return undefined;
  }
  const body = checkBody(block, setting, isExported ? "exported function" : "private function");
  const parameters = signature.args.map((parameter) =>
    parameter.kind === "variable" || parameter.kind === "call"
      ? parameter.name
      : refuseParameter(parameter, setting.report),
  );
  const key = `${signature.name}/${parameters.length}`;
  return [key, { title: `fun ${key}`, span: node.nameSpan, parameters, isExported, body }];
}

function requireConditions({ actions, conditions }: Program, report: Report): void {
  const unused = [...conditions.keys()].filter((other) => !actions.has(other));
  for (const [key, { trigger, parameters, span, title }] of actions) {
    if (conditions.has(key) || (trigger.kind !== "oracle" && trigger.kind !== "transaction")) continue;
    const name = trigger.kind === "transaction" ? trigger.action : null;
    const on = name === null ? "" : `, on: ${name}(${parameters.join(", ")})`;
    const closest = report.closest(key, unused)?.replace("Did you mean", "Is it meant to be the condition of");
    report.error(span, "missing-condition", `"${title}" has no condition`, {
      hint: `Add: condition triggered_by: ${trigger.kind}${on}, as: []${closest ? `. ${closest}` : ""}`,
      wire: `missing 'condition triggered_by: ${trigger.kind}${name === null ? "" : `, on: ${key}`}' block`,
    });
  }
}
