import type { Call, Node } from "../syntax/tree.js";
import { checkBody } from "./check-expression.js";
import type { Setting } from "./context.js";
import { ORACLE, optionsOf, readNamedCall, soleBlockOf, type TriggerHeader, UNNAMED_CALL } from "./header.js";
import { CONDITION_FIELDS, type ConditionDeclaration, type FieldRule, triggerKey } from "./program.js";

type Guarded = TriggerHeader | "inherit";

const UNNAMED = new Map<string | undefined, Guarded>([
  ["transaction", UNNAMED_CALL],
  ["oracle", ORACLE],
]);

const USAGE =
  "Write: condition triggered_by: transaction, on: name(parameters) do … end; " +
  "condition triggered_by: oracle, as: […]; or condition inherit: […]. Intervals and datetimes take no condition.";

/** `oracleNeedsBlock`: the contract has an oracle action that only a block condition could guard. */
export function checkCondition(
  node: Call,
  setting: Setting,
  oracleNeedsBlock: boolean,
): ConditionDeclaration | undefined {
  const block = soleBlockOf(node);
  const rules = node.sections.length === 0 ? optionsOf(node).values.at(-1) : undefined;
  const guarded = block ? readBlockHeader(node, setting, oracleNeedsBlock) : rules && readListHeader(node, setting);
  if (!guarded) {
    const { keys, triggeredBy } = optionsOf(node);
    const hint = setting.report.closest(triggeredBy ?? keys, ["transaction", "oracle", "inherit"]) ?? USAGE;
    setting.report.error(node.nameSpan, "invalid-declaration", "This is not a valid condition", { hint });
    return undefined;
  }
  const [key, parameters] = guarded === "inherit" ? [guarded, []] : [triggerKey(guarded.trigger), guarded.parameters];
  const declaration = { key, parameters, title: `condition ${key}`, span: node.nameSpan };
  if (block) return { ...declaration, body: checkBody(block, setting, "condition") };
  return { ...declaration, fields: checkFields(rules as Node, key === "inherit" ? "next" : "transaction", setting) };
}

export function isOracleList(node: Call): boolean {
  const { keys, triggeredBy } = optionsOf(node);
  return node.name === "condition" && (keys === "oracle" || (keys === "triggered_by as" && triggeredBy === "oracle"));
}

function readListHeader(node: Call, { report }: Setting): Guarded | undefined {
  const { keys, values, triggeredBy } = optionsOf(node);
  if (keys === "inherit") return keys;
  if (keys === "triggered_by on as" && triggeredBy === "transaction") return readNamedCall(values[1], report);
  return UNNAMED.get(keys === "triggered_by as" ? triggeredBy : keys);
}

function readBlockHeader(node: Call, { report }: Setting, oracleNeedsBlock: boolean): Guarded | undefined {
  const { keys, values, triggeredBy } = optionsOf(node);
  const [first] = node.args;
  if (node.args.length === 1 && first?.kind === "variable" && first.name === "inherit") return "inherit";
  if (keys === "triggered_by on" && triggeredBy === "transaction") return readNamedCall(values[1], report);
  if (keys !== "triggered_by" || !triggeredBy || !first) return undefined;
  const portable = "condition triggered_by: oracle, as: [content: (…)], with the block's code in the parentheses.";
  if (triggeredBy === "oracle" && oracleNeedsBlock) {
    const message = "Archethic's node does not take a do block as the condition of an oracle action";
    const hint = `Portable spelling: ${portable}`;
    const wire = "missing 'condition triggered_by: oracle' block";
    if (report.strict) report.error(first, "not-portable", message, { hint, wire });
    else report.warn(first, "not-portable", `${message}, and would refuse this contract`, hint);
    return ORACLE;
  }
  // The real node files every such block under the unnamed action, whatever trigger it names.
  if (triggeredBy !== "transaction") {
    const message = `This block does not guard the ${triggeredBy} trigger: it guards calls that name no action`;
    const hint = triggeredBy === "oracle" ? `Write: ${portable}` : "Move the test into the action, as an if.";
    report.warn(first, "misplaced-condition", message, hint);
  }
  return UNNAMED_CALL;
}

function checkFields(rules: Node, holder: string, setting: Setting): Map<string, FieldRule> {
  const { report } = setting;
  const fields = new Map<string, FieldRule>();
  if (rules.kind !== "keywords") {
    if (rules.kind === "list" ? rules.items.every((item) => report.isUnknown(item)) : report.isUnknown(rules))
      return fields;
    const hint = "Write [] to state nothing, or [content: …]. For free-form code, use a do block.";
    report.error(rules, "invalid-declaration", "A condition's rules must be a list of fields", { hint });
    return fields;
  }
  for (const { key, value } of rules.entries) {
    const field = key.name;
    if (!CONDITION_FIELDS.some((known) => known === field)) {
      const hint = report.closest(field, CONDITION_FIELDS) ?? `The fields are ${CONDITION_FIELDS.join(", ")}.`;
      report.error(key, "unknown-field", `A condition has no field "${field}"`, { hint });
    } else if (fields.has(field)) {
      const message = `The field "${field}" is stated twice, and only the last counts`;
      report.warn(key, "duplicate-declaration", message, "Join the two rules with &&.");
    }
    const span = { start: key.start, end: value.end };
    const isLiteral = value.kind === "literal" && value.value !== null;
    fields.set(field, { span, isLiteral, body: checkBody(value, setting, "condition", { holder, field }) });
  }
  return fields;
}
