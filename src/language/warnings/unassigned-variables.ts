import { type Expression, type ExpressionOf, flatten, isUnknown, operandsOf } from "../check/expression.js";
import type { Program } from "../check/program.js";
import type { Report } from "../check/report.js";

const GLOBAL_HINTS = new Map([
  ["transaction", "Only a call or an oracle brings a transaction. An inherit condition has previous and next."],
  ["contract", "In an inherit condition, the contract's last transaction is previous."],
  ["previous", "Only an inherit condition has previous. Elsewhere it is contract."],
  ["next", "Only an inherit condition has next."],
  ["null", "Write nil."],
  ["undefined", "Write nil."],
  ["return", "A block gives the value of its last expression."],
]);

/** Follows the scopes as a run would, and finds the reads that can only give nil. */
export function warnOfUnassignedVariables(
  root: Expression,
  parameters: readonly string[],
  globals: readonly ReadonlySet<string>[],
  { functions }: Program,
  report: Report,
): void {
  const visible = new Set(parameters);
  const isVisible = (name: string) => visible.has(name) || globals.some((names) => names.has(name));
  /** Whether a placeholder for statements has been passed, which may assign anything. */
  let followsUnknownCode = false;
  /** The names that each open scope has added. */
  const scopes: string[][] = [];
  const declare = (name: string) => {
    if (!visible.has(name)) scopes.at(-1)?.push(name);
    visible.add(name);
  };
  const reported = new Set<string>();
  let assignments: Map<string, Expression> | undefined;

  const warn = (variable: ExpressionOf<"variable">) => {
    const { name } = variable;
    reported.add(name);
    assignments ??= new Map(
      flatten(root)
        .reverse()
        .flatMap((each) => (each.kind === "assign" || each.kind === "for" ? [[each.name, each]] : [])),
    );
    const assignment = assignments.get(name);
    if (assignment) {
      const line = report.source.lineOf(assignment.start);
      const [reason, hint] =
        assignment.end <= variable.start
          ? [
              `its assignment on line ${line} is in a block that has ended`,
              `Assign it before that block: ${name} = nil.`,
            ]
          : [`it is not assigned until line ${line}`, "Give it a first value earlier, and outside any loop."];
      report.warn(variable, "unassigned-variable", `"${name}" is nil here, because ${reason}`, hint);
      return;
    }
    const hint =
      (functions.has(`${name}/0`) ? `To call the function, write ${name}().` : GLOBAL_HINTS.get(name)) ??
      report.closest(name, [...globals.flatMap((names) => [...names]), ...visible, "true", "false"]) ??
      "Assign it first. A condition, an action and a function share no variables.";
    report.warn(variable, "unassigned-variable", `The variable "${name}" is never assigned, so it is nil`, hint);
  };

  const visit = (expression: Expression): void => {
    if (expression.kind === "variable") {
      if (followsUnknownCode || report.isFull) return;
      if (!isVisible(expression.name) && !reported.has(expression.name)) warn(expression);
    } else if (expression.kind === "for") {
      visit(expression.over);
      declare(expression.name);
      visit(expression.body);
    } else if (expression.kind === "block") {
      scopes.push([]);
      for (const statement of expression.statements) {
        visit(statement);
        followsUnknownCode ||= isUnknown(statement) && statement !== expression.statements.at(-1);
      }
      if (!expression.leaks) for (const name of scopes.pop() ?? []) visible.delete(name);
    } else {
      for (const operand of operandsOf(expression)) visit(operand);
      if (expression.kind === "assign") declare(expression.name);
    }
  };
  visit(root);
}
