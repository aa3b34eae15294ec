import { type Expression, type ExpressionOf, flatten } from "../check/expression.js";
import type { Report } from "../check/report.js";
import { isCountingRange } from "../evaluate/compile-operator.js";
import { Definitions } from "./definitions.js";

/**
 * Finds `0..List.size(list) - 1` and `1..List.size(list)` over a list that is plainly able to be empty, with no
 * earlier test of it. Other ranges are reported when they do run backwards. `inputs` are the names that callers fill.
 */
export function warnOfBackwardsRanges(root: Expression, inputs: readonly string[], report: Report): void {
  const expressions = flatten(root);
  const ranges = expressions.filter((each) => each.kind === "binary" && isCountingRange(each));
  if (ranges.length === 0) return;
  const definitions = new Definitions(root);
  const inputNames = new Set(inputs);
  const namesIn = (expression: Expression): string[] =>
    flatten(expression).flatMap((each) => (each.kind === "variable" ? [each.name] : []));
  const mayBeEmpty = (expression: Expression): boolean => {
    const list = definitions.resolve(expression);
    if (list.kind === "variable") return inputNames.has(list.name) && !definitions.has(list.name);
    if (list.kind === "list") return list.items.length === 0;
    const fallback = list.kind === "library" && /^(State|Map)\.get$/.test(list.name) && list.args.at(-1);
    return fallback ? fallback.kind === "list" && fallback.items.length === 0 : false;
  };
  const firstTests = new Map<string, number>();
  const searched = new Set<Expression>();
  for (const each of expressions) {
    if (each.kind !== "if") continue;
    for (const part of flatten(each.test)) {
      if (part.kind !== "variable") continue;
      const definition = definitions.resolve(part);
      const names = searched.has(definition) ? [part.name] : [part.name, ...namesIn(definition)];
      searched.add(definition);
      for (const name of names) if (!firstTests.has(name)) firstTests.set(name, each.start);
    }
  }

  for (const range of ranges as ExpressionOf<"binary">[]) {
    const size = sizeCounted(range, definitions);
    const list = size?.kind === "library" && size.name === "List.size" ? size.args[0] : undefined;
    if (!list || report.isFull || !mayBeEmpty(list)) continue;
    if ([list, range].flatMap(namesIn).some((name) => (firstTests.get(name) ?? range.start) < range.start)) continue;
    report.warn(
      range,
      "backwards-range",
      `When ${report.source.quote(list)} is empty this range is not: it runs backwards, for two turns`,
      "Loop over the list itself, or put the loop in an if that tests for an empty list.",
    );
  }
}

/** The `n` of `1..n` or `0..n - 1`. */
function sizeCounted({ left, right }: ExpressionOf<"binary">, definitions: Definitions): Expression | undefined {
  const isOne = (expression: Expression) => expression.kind === "constant" && expression.value === 1n;
  const last = definitions.resolve(right);
  if (isOne(left)) return last;
  return last.kind === "binary" && last.operator === "-" && isOne(last.right)
    ? definitions.resolve(last.left)
    : undefined;
}
