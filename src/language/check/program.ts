import type { Trigger } from "../../protocol/contract/contract.js";
import type { Span } from "../syntax/tree.js";
import type { Expression, ExpressionOf } from "./expression.js";

/** Code that runs in a set of scopes of its own. */
export interface Body {
  readonly root: Expression;
  /** What Elixir refuses to compile. The real node compiles a body as it enters it, so none of the body runs. */
  readonly defect?: ExpressionOf<"defect">;
}

export interface Declaration {
  /** As a call stack shows it: `fun total/2`, `actions vote/1`, `condition inherit`. */
  readonly title: string;
  /** Its first word. */
  readonly span: Span;
  readonly parameters: readonly string[];
}

export interface FunctionDeclaration extends Declaration {
  readonly isExported: boolean;
  readonly body: Body;
}

export interface ActionDeclaration extends Declaration {
  readonly trigger: Trigger;
  readonly body: Body;
}

export interface FieldRule {
  readonly span: Span;
  readonly body: Body;
  /** A string or a number that is written out. */
  readonly isLiteral: boolean;
}

export type ConditionDeclaration = Declaration & {
  /** `inherit`, or the key of the trigger that it guards. */
  readonly key: string;
} & ({ readonly body: Body } | { readonly fields: ReadonlyMap<string, FieldRule> });

/** A version 1 contract that has passed its checks. Of two declarations of one thing it holds the last. */
export interface Program {
  /** By `name/arity`. */
  readonly functions: ReadonlyMap<string, FunctionDeclaration>;
  /** By `triggerKey`. */
  readonly actions: ReadonlyMap<string, ActionDeclaration>;
  readonly conditions: ReadonlyMap<string, ConditionDeclaration>;
}

/** In the order in which the real node checks them. */
export const CONDITION_FIELDS = [
  "address",
  "authorized_keys",
  "code",
  "content",
  "origin_family",
  "previous_public_key",
  "secrets",
  "timestamp",
  "token_transfers",
  "type",
  "uco_transfers",
] as const;

/** `vote/1`, `transaction`, `oracle`, `interval "0 * * * *"` or `datetime 1893456000`. */
export function triggerKey(trigger: Trigger): string {
  switch (trigger.kind) {
    case "transaction":
      return trigger.action === null ? "transaction" : `${trigger.action}/${trigger.arity}`;
    case "oracle":
      return "oracle";
    case "interval":
      return `interval "${trigger.cron}"`;
    case "datetime":
      return `datetime ${"placeholder" in trigger ? `@${trigger.placeholder}` : trigger.at}`;
  }
}

/** The bodies that can run. `origin_family` is checked at deployment and never evaluated. */
export function bodiesOf(declaration: FunctionDeclaration | ActionDeclaration | ConditionDeclaration): Body[] {
  if ("body" in declaration) return [declaration.body];
  return [...declaration.fields].filter(([field]) => field !== "origin_family").map(([, { body }]) => body);
}

export function declarationsOf({ functions, actions, conditions }: Program) {
  return [...functions.values(), ...actions.values(), ...conditions.values()];
}

/** The real node looks for origin keys under this rule's unevaluated code, and so finds none whatever it says. */
export function originFamilyRule({ conditions }: Program): FieldRule | undefined {
  const inherit = conditions.get("inherit");
  return inherit && "fields" in inherit ? inherit.fields.get("origin_family") : undefined;
}
