import { type Expression, type ExpressionOf, flatten, operandsOf } from "../check/expression.js";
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
  globals: ReadonlySet<string>,
  { functions }: Program,
  report: Report,
): void {
  const scopes = [new Set([...globals, ...parameters])];
  const isVisible = (name: string) => scopes.some((scope) => scope.has(name));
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
      report.closest(name, [...scopes.flatMap((scope) => [...scope]), "true", "false"]) ??
      "Assign it first. A condition, an action and a function share no variables.";
    report.warn(variable, "unassigned-variable", `The variable "${name}" is never assigned, so it is nil`, hint);
  };

  const visit = (expression: Expression): void => {
    if (expression.kind === "variable" && !isVisible(expression.name) && !reported.has(expression.name))
      warn(expression);
    if (expression.kind === "for") {
      visit(expression.over);
      scopes.at(-1)?.add(expression.name);
      visit(expression.body);
      return;
    }
    if (expression.kind === "block") scopes.push(new Set());
    for (const operand of operandsOf(expression)) visit(operand);
    if (expression.kind === "block" && !expression.leaks) scopes.pop();
    if (expression.kind === "assign" && !isVisible(expression.name)) scopes.at(-1)?.add(expression.name);
  };
  visit(root);
}
