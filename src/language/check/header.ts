import type { Trigger } from "../../protocol/contract/contract.js";
import type { Call, Node } from "../syntax/tree.js";
import type { Report } from "./report.js";

/** The `key: value` options of a declaration. The real node matches them in order. */
export interface Options {
  /** The keys with spaces between: `triggered_by on as`. */
  readonly keys: string;
  readonly values: readonly Node[];
  /** The bare word after `triggered_by:`. */
  readonly triggeredBy?: string;
}

export function optionsOf({ args }: Call): Options {
  const [only] = args;
  if (args.length !== 1 || only?.kind !== "keywords") return { keys: "", values: [] };
  const values = only.entries.map(({ value }) => value);
  const keys = only.entries.map(({ key }) => key.name.replaceAll(" ", "-")).join(" ");
  const [first] = values;
  const isBare = /^triggered_by\b/.test(keys) && first?.kind === "variable";
  return { keys, values, triggeredBy: isBare ? first.name : undefined };
}

/** The body of a declaration that has `do … end` and no `else`. */
export function soleBlockOf({ sections }: Call): Node | undefined {
  return sections.length === 1 ? sections[0]?.body : undefined;
}

export interface TriggerHeader {
  readonly trigger: Trigger;
  readonly parameters: readonly string[];
}

export const UNNAMED_CALL: TriggerHeader = { trigger: { kind: "transaction", action: null, arity: 0 }, parameters: [] };
export const ORACLE: TriggerHeader = { trigger: { kind: "oracle" }, parameters: [] };

/** Reads the `vote(candidate)` or `vote` after `on:`. */
export function readNamedCall(node: Node | undefined, report: Report): TriggerHeader | undefined {
  if (node?.kind !== "variable" && node?.kind !== "call") return undefined;
  const parameters = (node.kind === "call" ? node.args : []).map((parameter) =>
    parameter.kind === "variable" ? parameter.name : refuseParameter(parameter, report),
  );
  return { trigger: { kind: "transaction", action: node.name, arity: parameters.length }, parameters };
}

export function refuseParameter(parameter: Node, report: Report): string {
  const hint = "There are no default values, types or patterns. Start each name with a lowercase letter.";
  report.error(parameter, "invalid-parameter", "A parameter must be a plain name", { hint, crashes: true });
  return "";
}
