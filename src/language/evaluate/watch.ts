import { type Expression, flatten } from "../check/expression.js";
import type { Source } from "../syntax/source.js";
import { isComparison } from "./compile-operator.js";
import type { Unit } from "./unit.js";

/** The expressions that can be the last word on a value. The test of an `if` is, when no branch follows. */
function verdictsOf(expression: Expression): Expression[] {
  if (expression.kind === "block") return expression.statements.slice(-1).flatMap(verdictsOf);
  if (expression.kind === "if") {
    const { test, consequent, alternative } = expression;
    return [test, consequent, ...(alternative ? [alternative] : [])].flatMap(verdictsOf);
  }
  const isLogical = expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
  return isLogical ? [expression.left, expression.right].flatMap(verdictsOf) : [expression];
}

/** What an expression compares or tests. */
function evidenceOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "binary" && isComparison(expression.operator)) return [expression.left, expression.right];
  if (expression.kind === "library" && expression.name.endsWith("?")) return expression.args;
  return expression.kind === "unary" && expression.operator === "!" ? [expression.operand] : [];
}

function isWrittenOut(expression: Expression): boolean {
  return flatten(expression).every(({ kind }) => ["constant", "list", "map", "subject"].includes(kind));
}

/** Makes a condition record the values that it compares, each under its source text, and where it was decided. */
export function watchCondition(root: Expression, source: Source): Unit["decorate"] {
  let found: { verdicts: Set<Expression>; evidence: Set<Expression> } | undefined;
  return (expression, closure) => {
    found ??= { verdicts: new Set(verdictsOf(root)), evidence: new Set(flatten(root).flatMap(evidenceOf)) };
    const isVerdict = found.verdicts.has(expression);
    if (!isVerdict && !found.evidence.has(expression)) return closure;
    const label = isWrittenOut(expression) ? undefined : source.quote(expression);
    return (frame) => {
      const value = closure(frame);
      if (label) frame.run.watched.set(label, value);
      if (isVerdict) frame.run.verdictAt = expression;
      return value;
    };
  };
}
