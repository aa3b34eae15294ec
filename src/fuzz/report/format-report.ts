import { printable } from "../../engine/trace/format-trace.js";
import { counted } from "../../support/count.js";
import { formatTable } from "../../support/table.js";
import type { CoverageShare, Finding, FuzzCoverage, FuzzReport, SavedFailure } from "../api.js";

const MOST_LINES_LISTED = 20;

const indent = (text: string) => text.replace(/^(?=.)/gm, "  ");
function formatFinding({ kind, message, steps, trace, test }: Finding, index: number): string {
  const heading = `Finding ${index + 1}, ${kind}: ${message}`;
  if (kind === "untested") return heading;
  const width = String(steps.length).length;
  const story = steps.map(({ text }, at) => `${String(at + 1).padStart(width)}. ${text}`);
  return [
    heading,
    indent(story.join("\n") || "It is so from the start, before any step."),
    ...(trace ? [indent(trace)] : []),
    indent("A test that fails until it is mended:"),
    indent(indent(test)),
  ].join("\n\n");
}

function formatActions({ actions }: Pick<FuzzReport, "actions">): string {
  const hasSeveral = new Set(actions.map(({ contract }) => contract)).size > 1;
  const rows = actions.map(({ contract, action, accepted, refused }) => [
    hasSeveral && contract !== undefined ? `${contract} ${action}` : action,
    accepted.toLocaleString("en"),
    refused.toLocaleString("en"),
  ]);
  return formatTable([["Action", "Accepted", "Refused"], ...rows], 1).trimEnd();
}

const share = ({ covered, total }: CoverageShare, what: string) => `${covered} of ${total} ${what}`;

function formatCoverage({ contract, file, lines, branches, linesNotRun }: FuzzCoverage): string {
  const listed = [...linesNotRun.slice(0, MOST_LINES_LISTED), ...(linesNotRun.length > MOST_LINES_LISTED ? ["…"] : [])];
  const missed = listed.length > 0 ? ` Lines not run: ${listed.join(", ")}.` : "";
  return `Coverage of ${contract}${file ? ` in ${file}` : ""}: ${share(lines, "lines")}, ${share(branches, "branches")}.${missed}`;
}

function formatSaved({ file, outcome, reason }: SavedFailure): string {
  const verdict = { fails: "still fails", passes: "no longer fails", unfit: "no longer fits the contract" }[outcome];
  return `The saved failure ${file} ${verdict}${reason ? `: ${reason}` : "."}`;
}

const ENDINGS = { runs: "", finding: "", time: ", until the time limit", signal: ", until it was interrupted" };

export function formatReport(report: Omit<FuzzReport, "toString">): string {
  const { findings, seed, runs, steps, stoppedBy, invariants, coverage, warnings, saved } = report;
  const verdict = findings.length === 0 ? "Nothing found" : counted(findings.length, "finding");
  const caveat =
    findings.length === 0 && warnings.length > 0 ? ` See the ${counted(warnings.length, "warning")} above.` : "";
  const sections = [
    ...findings.map(formatFinding),
    saved.map(formatSaved).join("\n"),
    report.actions.length > 0 && runs > 0 ? formatActions(report) : "",
    [...coverage.map(formatCoverage), ...(invariants.length > 0 ? [`Checked: ${invariants.join(", ")}`] : [])].join(
      "\n",
    ),
    warnings.map((warning) => `warning: ${warning}`).join("\n"),
    `${verdict} in ${counted(runs, "run")} and ${counted(steps, "step")} with seed ${seed}${ENDINGS[stoppedBy]}.${caveat}`,
  ];
  return printable(sections.filter(Boolean).join("\n\n"));
}
