import type { DescribedTrigger } from "../../protocol/contract/interface.js";
import { cronWarning } from "../../protocol/cron/cron-warning.js";
import type { Call, Node } from "../syntax/tree.js";
import { checkBody } from "./check-expression.js";
import type { Setting } from "./context.js";
import { ORACLE, optionsOf, readNamedCall, soleBlockOf, type TriggerHeader, UNNAMED_CALL } from "./header.js";
import { type ActionDeclaration, triggerKey } from "./program.js";
import type { Report } from "./report.js";

const USAGES = new Map([
  ["transaction", "triggered_by: transaction, on: name(parameters)"],
  ["interval", 'triggered_by: interval, at: "0 * * * *"'],
  ["datetime", "triggered_by: datetime, at: 1893456000"],
  ["oracle", "triggered_by: oracle"],
]);

/** The last second of the year 9999. */
const LAST_DATETIME = 253_402_300_799n;

export function checkAction(node: Call, setting: Setting): ActionDeclaration | undefined {
  const block = soleBlockOf(node);
  if (!block || node.args.length !== 1) {
    const hint = `Write: actions ${USAGES.get("transaction")} do … end.`;
    setting.report.error(node.nameSpan, "invalid-declaration", "An action needs a trigger and a do block", { hint });
    return undefined;
  }
  const header = readTrigger(node, setting.report);
  const body = checkBody(block, setting, "action");
  return header && { ...header, title: `actions ${triggerKey(header.trigger)}`, span: node.nameSpan, body };
}

function readTrigger(node: Call, report: Report): TriggerHeader | undefined {
  const { keys, values, triggeredBy = "" } = optionsOf(node);
  const [, detail] = values;
  const at = keys === "triggered_by at" && detail?.kind === "literal" ? detail.value : undefined;
  if (keys === "triggered_by" && triggeredBy === "transaction") return UNNAMED_CALL;
  if (keys === "triggered_by" && triggeredBy === "oracle") return ORACLE;
  const unknown = readUnknownTime(node, report);
  if (unknown) return { trigger: unknown, parameters: [] };
  if (detail && triggeredBy === "interval" && typeof at === "string") return readInterval(at, detail, report);
  if (detail && triggeredBy === "datetime" && (typeof at === "bigint" || typeof at === "number")) {
    return readDatetime(at, detail, report);
  }
  const named = keys === "triggered_by on" && triggeredBy === "transaction" && readNamedCall(detail, report);
  if (named) return named;
  const usage = USAGES.get(triggeredBy) ?? [...USAGES.values()].join("; or ");
  const hint =
    report.closest(triggeredBy, USAGES.keys()) ?? `Write, in this order and with nothing computed: ${usage}.`;
  report.error(node.args[0] ?? node, "invalid-trigger", "This is not a valid trigger", {
    hint,
    wire: "Invalid trigger",
  });
  return undefined;
}

/** An interval or a datetime that a template leaves open. */
export function readUnknownTime(node: Call, report: Report): DescribedTrigger | undefined {
  const { keys, values, triggeredBy } = optionsOf(node);
  const [, at] = values;
  if (keys !== "triggered_by at" || !at || !report.isUnknown(at)) return undefined;
  if (triggeredBy === "datetime")
    return at.kind === "placeholder" ? { kind: "datetime", at: 0, placeholder: at.name } : undefined;
  const cron = at.kind === "literal" ? String(at.value) : report.source.quote(at);
  return triggeredBy === "interval" ? { kind: "interval", cron } : undefined;
}

export function readInterval(cron: string, node: Node, report: Report): TriggerHeader {
  const warning = report.isFull ? undefined : cronWarning(cron);
  if (warning) report.warn(node, warning.code, warning.message, warning.hint);
  return { trigger: { kind: "interval", cron }, parameters: [] };
}

function readDatetime(at: bigint | number, node: Node, report: Report): TriggerHeader | undefined {
  if (typeof at === "bigint" && at % 60n !== 0n) {
    const hint = at > LAST_DATETIME ? "Give Unix seconds, not milliseconds." : `Use ${at - (at % 60n)}.`;
    const wire = "Datetime triggers must be rounded to the minute";
    report.error(node, "invalid-trigger", "A datetime must be a whole minute", { hint, wire });
    return undefined;
  }
  if (typeof at === "number" || at > LAST_DATETIME) {
    const hint = "Give Unix seconds as an integer, not milliseconds.";
    report.error(node, "invalid-trigger", `${report.source.quote(node)} is not a datetime`, { hint, crashes: true });
    return undefined;
  }
  return { trigger: { kind: "datetime", at: Number(at) }, parameters: [] };
}
