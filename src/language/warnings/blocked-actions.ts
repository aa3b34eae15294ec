import type { Value } from "../../protocol/value/value.js";
import { type Expression, type ExpressionOf, flatten } from "../check/expression.js";
import type { ActionDeclaration, Body, FieldRule, Program } from "../check/program.js";
import type { Report } from "../check/report.js";
import { Definitions } from "./definitions.js";

/** Each field that an inherit condition guards, with the calls that write it and its value without them. */
const FIELDS = [
  { field: "type", writers: /^Contract\.set_type$/, untouched: "contract" },
  { field: "content", writers: /^Contract\.set_content$/, untouched: "" },
  { field: "code", writers: /^Contract\.set_(code|contract)$/, untouched: undefined },
  { field: "uco_transfers", writers: /^Contract\.add_uco_transfers?$/, untouched: undefined },
  { field: "token_transfers", writers: /^Contract\.add_token_transfers?$/, untouched: undefined },
] as const;

const CODE = "blocked-by-inherit";

/** Finds actions whose transaction the contract's own inherit condition refuses. Their callers are never told. */
export function warnOfBlockedActions({ actions, conditions }: Program, report: Report): void {
  const inherit = conditions.get("inherit");
  if (!inherit) return;
  const line = report.source.lineOf(inherit.span.start);
  for (const action of actions.values()) {
    const calls = flatten(action.body.root).filter((each) => each.kind === "library");
    if (!calls.some(({ definition }) => definition.effect?.startsWith("write"))) continue;
    const rules =
      "body" in inherit
        ? [inherit]
        : [...inherit.fields].flatMap(([field, rule]) => (field === "origin_family" ? [] : rule));
    if (rules.some(({ body }) => constantOf(body) === false)) {
      const message = `The inherit condition on line ${line} is always false, so it refuses all that this action generates`;
      report.warn(action.span, CODE, message, "Replace the false with a rule that this action's transaction meets.");
    } else if ("fields" in inherit) warnOfFields(action, calls, inherit.fields, line, report);
  }
}

function constantOf({ root }: Body): Value | undefined {
  const only = root.kind === "block" && root.statements.length === 1 ? root.statements[0] : undefined;
  return only?.kind === "constant" ? only.value : undefined;
}

function warnOfFields(
  action: ActionDeclaration,
  calls: readonly ExpressionOf<"library">[],
  rules: ReadonlyMap<string, FieldRule>,
  line: number,
  report: Report,
): void {
  const definitions = new Definitions(action.body.root);
  const refusal = `the inherit condition on line ${line}`;
  for (const { field, writers, untouched } of FIELDS) {
    const writes = calls.filter(({ name }) => writers.test(name));
    const written = writes.map(({ args }) => definitions.resolve(args[0] as Expression));
    const rule = rules.get(field);
    const [first] = writes;
    if (!rule) {
      if (!first || written.some((value) => keeps(value, field, untouched))) continue;
      const message = `This sets ${field}, which ${refusal} does not state, so the transaction is refused unless ${field} is as in the one before`;
      report.warn(first, CODE, message, `Add "${field}: true" to the inherit condition, or a rule for it.`);
      continue;
    }
    const required = constantOf(rule.body);
    if (typeof required !== "string" || untouched === undefined) continue;
    const differs = (value: Expression) =>
      value.kind === "constant" && typeof value.value === "string" && value.value !== required;
    if (first ? !written.every(differs) : required === untouched) continue;
    const message = `This action never sets ${field} to "${required}", so ${refusal} refuses its transaction`;
    report.warn(first ?? action.span, CODE, message, `Call Contract.set_${field}("${required}"), or change the rule.`);
  }
}

/** Whether a written value is the default, or the contract's own: `Contract.set_content(contract.content)`. */
function keeps(value: Expression, field: string, untouched: string | undefined): boolean {
  if (value.kind === "constant") return value.value === untouched;
  if (value.kind !== "lookup") return false;
  const { target, key } = value;
  return target.kind === "variable" && target.name === "contract" && key.kind === "constant" && key.value === field;
}
