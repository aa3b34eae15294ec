import { type Expression, flatten } from "../check/expression.js";
import type { Report } from "../check/report.js";

/** They read as if they changed their first argument. */
const UPDATES = /^(Map\.(set|delete)|List\.(append|prepend|set_at|delete_at|sort|sort_by|reverse|uniq))$/;

/** The expressions that give a statement its value. */
function resultsOf(statement: Expression): Expression[] {
  if (statement.kind === "block") return statement.statements.slice(-1).flatMap(resultsOf);
  if (statement.kind !== "if") return [statement];
  return [statement.consequent, ...(statement.alternative ? [statement.alternative] : [])].flatMap(resultsOf);
}

/** Finds a changed list or map that is thrown away. */
export function warnOfUnusedResults(root: Expression, report: Report): void {
  for (const parent of flatten(root)) {
    const dropped =
      parent.kind === "block" ? parent.statements.slice(0, -1) : parent.kind === "for" ? [parent.body] : [];
    for (const call of dropped.flatMap(resultsOf)) {
      if (call.kind !== "library" || !UPDATES.test(call.name)) continue;
      const name = call.args[0]?.kind === "variable" ? call.args[0].name : "result";
      const message = `${call.name} gives a new value and changes nothing, and here that value is not used`;
      report.warn(call, "unused-result", message, `Assign it: ${name} = ${call.name}(…).`);
    }
  }
}
