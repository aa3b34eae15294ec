import { COMPARISONS, constant, type Expression, equality, read } from "./expression.js";
import { FUNCTIONS } from "./functions.js";

/**
 * Makes a field's rule speak of the field. A function that lacks an argument gets the field as its first, and each
 * function or map is compared with the field, unless the left side of a comparison holds it.
 */
export function implySubject(rule: Expression, holder: string, field: string): Expression {
  const subject = read(rule.span, holder, field);

  function rewrite(original: Expression): Expression {
    const expression = { ...original, parts: original.parts.map(rewrite) };
    const { parts, span } = expression;
    if (expression.kind === "map") return equality(subject, expression);
    if (expression.kind === "function") {
      const isComplete = parts.length === FUNCTIONS.get(expression.name)?.arity;
      const call = isComplete ? expression : { ...expression, parts: [subject, ...parts] };
      return equality(expression.name.endsWith("?") ? constant(true, span) : subject, call);
    }
    const [left, right] = parts;
    const isComparison = expression.kind === "operator" && COMPARISONS.some((each) => each === expression.operator);
    if (isComparison && left?.kind === "operator" && left.operator === "==" && left.parts[0]?.kind === "read") {
      return { ...expression, parts: [left.parts[1], right] as Expression[] };
    }
    return expression;
  }

  // A list is taken as it stands. So is a constant, which the rewriting leaves alone.
  return rule.kind === "list" ? rule : rewrite(rule);
}
