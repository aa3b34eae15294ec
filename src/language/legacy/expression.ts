import type { Value } from "../../protocol/value/value.js";
import type { Span } from "../syntax/tree.js";

export const COMPARISONS = ["==", "<", "<=", ">", ">="] as const;
export const ARITHMETIC = ["+", "-", "*", "/"] as const;
export const OPERATORS = [...COMPARISONS, ...ARITHMETIC, "and", "or", "in"] as const;
export type Operator = (typeof OPERATORS)[number];

/** Version 0 code that has passed its checks. `parts` are an expression's operands, in the order of the source. */
export type Expression = { readonly span: Span; readonly parts: readonly Expression[] } & (
  | { readonly kind: "constant"; readonly value: Value }
  /** A variable, or a field of one. */
  | { readonly kind: "read"; readonly path: readonly string[] }
  | { readonly kind: "operator"; readonly operator: Operator }
  | { readonly kind: "sign"; readonly operator: "+" | "-" }
  | { readonly kind: "function" | "statement"; readonly name: string }
  /** Its parts are the list, the first result and the body, which has the item and the result so far by these names. */
  | { readonly kind: "reduce"; readonly names: readonly [item: string, result: string] }
  /** Deploys on the real node, but keeps the whole action or field from running. */
  | { readonly kind: "defect"; readonly message: string; readonly hint: string }
  /** The parts of a map are its pairs; those of an `if` are its test and both branches. */
  | { readonly kind: "list" | "pair" | "map" | "text" | "index" | "assign" | "if" | "block" }
);

export function constant(value: Value, span: Span): Expression {
  return { kind: "constant", value, span, parts: [] };
}

export function read(span: Span, ...path: string[]): Expression {
  return { kind: "read", path, span, parts: [] };
}

export function equality(left: Expression, right: Expression): Expression {
  return { kind: "operator", operator: "==", span: right.span, parts: [left, right] };
}

export function negation(operand: Expression, span: Span): Expression {
  return { kind: "if", span, parts: [operand, constant(false, span), constant(true, span)] };
}

export function findExpression(root: Expression, test: (expression: Expression) => boolean): Expression | undefined {
  if (test(root)) return root;
  for (const part of root.parts) {
    const found = findExpression(part, test);
    if (found) return found;
  }
  return undefined;
}
