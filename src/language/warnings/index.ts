import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { bodiesOf, declarationsOf, originFamilyRule, type Program } from "../check/program.js";
import type { Report } from "../check/report.js";
import type { CheckedScript } from "../check-script.js";
import { warnOfBackwardsRanges } from "./backwards-ranges.js";
import { warnOfBlockedActions } from "./blocked-actions.js";
import { type Reach, reachesIn } from "./reach.js";
import { warnOfTransactionReads } from "./transaction-reads.js";
import { warnOfUnassignedVariables } from "./unassigned-variables.js";
import { warnOfUnusedResults } from "./unused-results.js";

/** The warnings of the checks, and those that only a script without errors is searched for. */
export function warningsOf({ version, program, report }: CheckedScript): Diagnostic[] {
  if (version === 1) findTraps(program, report);
  return report.warnings;
}

/** Warns of what the real node deploys in silence and then runs otherwise than its author meant. */
function findTraps(program: Program, report: Report): void {
  const reaches = reachesIn(program);
  for (const declaration of declarationsOf(program)) {
    const { globals, runsOnCall } = reaches.get(declaration) as Reach;
    const isFunction = "isExported" in declaration;
    // A private function can read the arguments of the action that calls it, which may be in another file.
    const knowsAllNames = !(report.isPart && isFunction && !declaration.isExported);
    for (const { root } of bodiesOf(declaration)) {
      if (knowsAllNames)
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
