import { flatten } from "../check/expression.js";
import { bodiesOf, type Declaration, declarationsOf, originFamilyRule, type Program } from "../check/program.js";
import type { Report } from "../check/report.js";
import { warnOfBackwardsRanges } from "./backwards-ranges.js";
import { warnOfBlockedActions } from "./blocked-actions.js";
import { warnOfTransactionReads } from "./transaction-reads.js";
import { warnOfUnassignedVariables } from "./unassigned-variables.js";
import { warnOfUnusedResults } from "./unused-results.js";

/** Warns of what the real node deploys in silence and then runs otherwise than its author meant. */
export function findTraps(program: Program, report: Report): void {
  const entries = entryPoints(program);
  for (const declaration of declarationsOf(program)) {
    const reachedFrom = [...(entries.get(declaration) ?? [])];
    const isFunction = "isExported" in declaration;
    const globals = new Set(reachedFrom.flatMap((entry) => globalsOf(entry)));
    // A private function that nothing calls yet could be meant for any caller.
    if (reachedFrom.length === 0) for (const name of ["transaction", "contract", "previous", "next"]) globals.add(name);
    const runsOnCall = reachedFrom.some((entry) => kindOf(entry) === "transaction");
    for (const { root } of bodiesOf(declaration)) {
      warnOfUnassignedVariables(root, isFunction ? declaration.parameters : [], globals, program, report);
      warnOfTransactionReads(root, declaration.parameters, runsOnCall, report);
      warnOfUnusedResults(root, report);
      warnOfBackwardsRanges(root, isFunction && !declaration.isExported ? [] : declaration.parameters, report);
    }
  }
  warnOfBlockedActions(program, report);
  const family = originFamilyRule(program);
  if (family) {
    const message = "In version 1 no origin key satisfies origin_family, so any transaction with this code is refused";
    report.warn(family.span, "origin-family", message, "Remove the field.");
  }
}

type Entry = ReturnType<typeof declarationsOf>[number];

/** For each declaration, those from which a run can reach it. An action or a condition reaches itself. */
function entryPoints(program: Program): Map<Declaration, Set<Entry>> {
  const callees = new Map<Declaration, Entry[]>();
  for (const declaration of declarationsOf(program)) {
    const expressions = bodiesOf(declaration).flatMap(({ root }) => flatten(root));
    callees.set(
      declaration,
      expressions.flatMap((each) => (each.kind === "call" && program.functions.get(each.name)) || []),
    );
  }
  const entries = new Map<Declaration, Set<Entry>>();
  const reach = (declaration: Entry, entry: Entry) => {
    const known = entries.get(declaration) ?? new Set();
    if (known.has(entry)) return;
    entries.set(declaration, known.add(entry));
    for (const callee of callees.get(declaration) ?? []) reach(callee, entry);
  };
  for (const entry of declarationsOf(program)) if (!("isExported" in entry) || entry.isExported) reach(entry, entry);
  return entries;
}

function kindOf(entry: Entry) {
  if ("isExported" in entry) return "function";
  if ("trigger" in entry) return entry.trigger.kind;
  return entry.key === "inherit" || entry.key === "oracle" ? entry.key : "transaction";
}

function globalsOf(entry: Entry): string[] {
  const kind = kindOf(entry);
  if (kind === "inherit") return ["previous", "next"];
  return kind === "transaction" || kind === "oracle" ? ["contract", "transaction", ...entry.parameters] : ["contract"];
}
