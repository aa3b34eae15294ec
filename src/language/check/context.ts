import type { Span } from "../syntax/tree.js";
import { type Expression, type ExpressionOf, spanOf, unknown } from "./expression.js";
import type { Report } from "./report.js";

/** What all of a contract's declarations are checked against. */
export interface Setting {
  readonly report: Report;
  /** Whether each `name/arity` is exported. */
  readonly functions: ReadonlyMap<string, boolean>;
}

/** Where an expression stands, which decides what it may call. */
export interface Context extends Setting {
  readonly place: "action" | "condition" | "private function" | "exported function";
  /** In the list form of a condition, the field that fills a missing first argument. */
  readonly subject?: { readonly holder: string; readonly field: string };
  readonly defects: ExpressionOf<"defect">[];
}

/** Reports an error, and gives a stand-in so that the checks can go on. */
export function refuse(context: Context, ...error: Parameters<Report["error"]>): Expression {
  context.report.error(...error);
  return unknown(error[0]);
}

/** Code that the real node deploys, and that then makes its whole body raise. */
export function defect(context: Context, span: Span, code: string, problem: string, hint: string): Expression {
  const found = { kind: "defect", message: problem, hint, ...spanOf(span) } as const;
  context.report.warn(span, code, `${problem}. The contract deploys, but this ${context.place} always raises`, hint);
  context.defects.push(found);
  return found;
}
