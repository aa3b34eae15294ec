import type { OriginFamily, Trigger } from "../../protocol/contract/contract.js";
import { PRODUCTION_FIELDS } from "../../protocol/cron/cron.js";
import { CRON_HINT, cronFault, portableCron } from "../../protocol/cron/cron-warning.js";
import { readInterval, readUnknownTime } from "../check/check-action.js";
import { ORACLE, optionsOf, soleBlockOf, UNNAMED_CALL } from "../check/header.js";
import { CONDITION_FIELDS, triggerKey } from "../check/program.js";
import type { Report } from "../check/report.js";
import type { Entry } from "../evaluate/evaluation.js";
import { type Call, type Node, statementsOf, walk } from "../syntax/tree.js";
import { ExpressionChecker } from "./check-expression.js";
import { checkLoneTransfers, readOriginFamily } from "./check-keywords.js";
import { GET_CALLS } from "./draft-functions.js";
import type { Expression } from "./expression.js";
import { implySubject } from "./imply-subject.js";

export interface LegacyAction extends Entry {
  readonly trigger: Trigger;
  readonly body: Expression;
  readonly readsQueuedCalls: boolean;
}

export interface LegacyCondition extends Entry {
  /** `inherit`, `transaction` or `oracle`. */
  readonly key: string;
  readonly rules: ReadonlyMap<string, Expression>;
  readonly originFamily: OriginFamily | undefined;
}

export interface LegacyProgram {
  /** By `triggerKey`. */
  readonly actions: ReadonlyMap<string, LegacyAction>;
  readonly conditions: ReadonlyMap<string, LegacyCondition>;
}

const CONDITION_KEYS = ["inherit", "transaction", "oracle"];

/** Version 0 refuses a cron that a production node cannot read, whatever the scheduler makes of it. */
function checkInterval(cron: string, node: Node, report: Report): Trigger | undefined {
  const fault = cronFault(cron, PRODUCTION_FIELDS);
  if (!fault) return readInterval(cron, node, report).trigger;
  const message = `${report.source.quote(node)} is not a valid interval: ${fault.reason}`;
  const portable = portableCron(cron);
  const hint = portable ? `Write "${portable}".` : CRON_HINT;
  if (portable && !report.strict) {
    report.warn(
      node,
      "not-portable",
      `${message}. It never fires, and Archethic's node would refuse this contract`,
      hint,
    );
    return { kind: "interval", cron };
  }
  report.error(node, "invalid-trigger", message, { hint, crashes: fault.crashes });
  return undefined;
}

function readTrigger(node: Call, report: Report): Trigger | undefined {
  const { keys, values, triggeredBy } = optionsOf(node);
  const [, detail] = values;
  if (triggeredBy === "transaction" || triggeredBy === "oracle") {
    // Further options mean nothing, but must be valid terms: `on: vote` deploys, and `on: vote()` does not.
    for (const value of values.slice(1)) new ExpressionChecker(report).check(value);
    return (triggeredBy === "oracle" ? ORACLE : UNNAMED_CALL).trigger;
  }
  const unknown = readUnknownTime(node, report);
  if (unknown) return unknown;
  const at = keys === "triggered_by at" && detail?.kind === "literal" ? detail.value : undefined;
  if (detail && triggeredBy === "interval" && typeof at === "string") return checkInterval(at, detail, report);
  if (triggeredBy === "datetime" && typeof at === "bigint") {
    if (String(at).length === 10) return { kind: "datetime", at: Number(at) };
    report.error(detail ?? node, "invalid-trigger", "A datetime must be Unix seconds, of ten digits");
    return undefined;
  }
  const hint = 'Write triggered_by: transaction; oracle; interval, at: "0 * * * *"; or datetime, at: 1893456000.';
  const crashes = triggeredBy !== undefined;
  report.error(node.args[0] ?? node, "invalid-trigger", "This is not a valid trigger", { hint, crashes });
  return undefined;
}

/** Tells whether an action calls `get_calls()`. */
function checkGetCalls(block: Node, report: Report): boolean {
  let found: Call | undefined;
  walk(block, (node) => {
    if (node.kind === "call" && node.name === GET_CALLS) found ??= node;
  });
  if (!found) return false;
  const message = "Archethic's node has no get_calls, nor the reduce, list functions, ! and != that go with it";
  const hint = "Portable spelling: version 1, with an action for each call, which notes it with State.set.";
  if (report.strict) report.error(found.nameSpan, "not-portable", message, { hint });
  else report.warn(found.nameSpan, "not-portable", `${message}, and would refuse this contract`, hint);
  return true;
}

function checkAction(node: Call, report: Report): LegacyAction | undefined {
  const block = soleBlockOf(node);
  if (!block) {
    const hint = "Write: actions triggered_by: transaction do … end.";
    report.error(node.nameSpan, "invalid-declaration", "An action needs a trigger and a do block", { hint });
    return undefined;
  }
  const trigger = readTrigger(node, report);
  const readsQueuedCalls = checkGetCalls(block, report);
  const body = new ExpressionChecker(report, undefined, readsQueuedCalls).check(block);
  return trigger && { trigger, body, readsQueuedCalls, title: `actions ${triggerKey(trigger)}`, span: node.nameSpan };
}

function checkCondition(node: Call, report: Report): LegacyCondition | undefined {
  const { keys: key, values } = optionsOf(node);
  const [list] = values;
  const isEmpty = list?.kind === "list" && list.items.length === 0;
  if (!CONDITION_KEYS.includes(key) || node.sections.length > 0 || !(isEmpty || list?.kind === "keywords")) {
    const hint = "Write condition transaction: [field: rule], or oracle or inherit. Other forms need @version 1.";
    report.error(node.nameSpan, "invalid-declaration", "This is not a condition of version 0", { hint });
    return undefined;
  }
  const entries = list.kind === "keywords" ? list.entries : [];
  const holder = key === "inherit" ? "next" : "transaction";
  const rules = new Map<string, Expression>();
  let originFamily: OriginFamily | undefined;
  for (const entry of entries) {
    const field = entry.key.name;
    if (!CONDITION_FIELDS.some((known) => known === field)) {
      const hint = report.closest(field, CONDITION_FIELDS) ?? `The fields are ${CONDITION_FIELDS.join(", ")}.`;
      report.error(entry.key, "unknown-field", `A condition has no field "${field}"`, { hint });
    } else if (field === "origin_family") originFamily = readOriginFamily(entry.value, entries.length === 1, report);
    else {
      if (entries.length === 1) checkLoneTransfers(entry, report);
      rules.set(field, implySubject(new ExpressionChecker(report, holder).check(entry.value), holder, field));
    }
  }
  return { key, rules, originFamily, title: `condition ${key}`, span: node.nameSpan };
}

function declare<T extends Entry>(declared: Map<string, T>, key: string, declaration: T, report: Report): void {
  const earlier = declared.get(key);
  if (earlier) {
    const line = report.source.lineOf(declaration.span.start);
    const message = `${earlier.title} is declared again on line ${line}, and only the last one counts`;
    report.warn(earlier.span, "duplicate-declaration", message, "Merge the two, or remove one.");
  }
  declared.set(key, declaration);
}

/** Throws `InvalidContract`. */
export function checkLegacyProgram(tree: Node, report: Report): LegacyProgram {
  const actions = new Map<string, LegacyAction>();
  const conditions = new Map<string, LegacyCondition>();
  for (const node of statementsOf(tree)) {
    if (node.kind === "call" && node.name === "actions") {
      const action = checkAction(node, report);
      if (action) declare(actions, triggerKey(action.trigger), action, report);
    } else if (node.kind === "call" && node.name === "condition") {
      const condition = checkCondition(node, report);
      if (condition) declare(conditions, condition.key, condition, report);
    } else if (node.kind === "placeholder") report.requireKnown(node);
    else {
      const hint = "Version 0 has only conditions and actions. For version 1, make @version 1 the first line.";
      report.error(node, "unexpected-term", "This cannot stand at the top level of a version 0 contract", { hint });
    }
  }
  report.throwIfInvalid();
  for (const [key, { span }] of actions) {
    if (!CONDITION_KEYS.includes(key) || conditions.has(key)) continue;
    report.error(span, "missing-condition", `An action triggered by ${key} needs a condition`, {
      hint: `Add: condition ${key}: []`,
      wire: `missing 'condition triggered_by: ${key}' block`,
    });
  }
  report.throwIfInvalid();
  return { actions, conditions };
}
