import type { Value } from "../../protocol/value/value.js";
import type { LibraryFunction } from "../library/definition.js";
import type { Span } from "../syntax/tree.js";

// What is left of the syntax tree once version 1's checks have passed, with every call resolved.

export type Comparison = "==" | "!=" | "<" | ">" | "<=" | ">=";
type Operator = Comparison | "+" | "-" | "*" | "/" | "&&" | "||" | "++" | "..";

type Form =
  | { kind: "constant"; value: Value }
  | { kind: "text"; parts: readonly Expression[] }
  | { kind: "bytes"; parts: readonly Expression[] }
  | { kind: "list"; items: readonly Expression[] }
  | { kind: "map"; keys: readonly string[]; values: readonly Expression[] }
  /** `{"key", value}`, and an atom, which the real node holds as a pair too. */
  | { kind: "tuple"; items: readonly Expression[] }
  | { kind: "variable"; name: string }
  | { kind: "assign"; name: string; value: Expression }
  /** `target.key` and `target[key]`. */
  | { kind: "lookup"; target: Expression; key: Expression }
  /** The field of a condition, standing in for a call's first argument. */
  | { kind: "subject"; holder: string; field: string }
  | { kind: "unary"; operator: "!" | "-" | "+"; operand: Expression }
  | { kind: "binary"; operator: Operator; operatorSpan: Span; left: Expression; right: Expression }
  /** The real node opens a scope for a parenthesised block and never closes it: such a block `leaks`. */
  | { kind: "block"; statements: readonly Expression[]; leaks: boolean }
  | { kind: "if"; test: Expression; consequent: Expression; alternative: Expression | undefined }
  | { kind: "for"; name: string; over: Expression; body: Expression }
  /** `name` is `List.at`. */
  | { kind: "library"; name: string; definition: LibraryFunction; args: readonly Expression[] }
  /** `name` is `total/2`. */
  | { kind: "call"; name: string; args: readonly Expression[] }
  | { kind: "log"; value: Expression }
  | { kind: "throw"; code: bigint; message: string; data: Expression | undefined }
  /** Code that deploys but cannot run. */
  | { kind: "defect"; message: string; hint: string };

export type Expression = Span & Readonly<Form>;
export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export function spanOf({ start, end }: Span): Span {
  return { start, end };
}

export function constant(value: Value, span: Span): Expression {
  return { kind: "constant", value, ...spanOf(span) };
}

const UNKNOWN = "@";

/** What stands in for a placeholder or for refused code: the call of a function of which nothing is known. */
export function unknown(span: Span): Expression {
  return { kind: "call", name: UNKNOWN, args: [], ...spanOf(span) };
}

export function isUnknown(expression: Expression): boolean {
  return expression.kind === "call" && expression.name === UNKNOWN;
}

/** The expressions directly under one, in the order in which they run. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "constant":
    case "variable":
    case "subject":
    case "defect":
      return [];
    case "text":
    case "bytes":
      return expression.parts;
    case "list":
    case "tuple":
      return expression.items;
    case "map":
      return expression.values;
    case "assign":
    case "log":
      return [expression.value];
    case "lookup":
      return [expression.target, expression.key];
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "block":
      return expression.statements;
    case "if":
      return [expression.test, expression.consequent, ...(expression.alternative ? [expression.alternative] : [])];
    case "for":
      return [expression.over, expression.body];
    case "library":
    case "call":
      return expression.args;
    case "throw":
      return expression.data ? [expression.data] : [];
  }
}

/** An expression and all under it, parents first. */
export function flatten(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  for (const operand of operandsOf(expression)) flatten(operand, found);
  return found;
}
