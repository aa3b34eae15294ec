import type { CoveredSource } from "../../engine/contracts/coverage.js";
import { printable } from "../../engine/trace/format-trace.js";
import type { CoverageCounts } from "../../protocol/contract/contract.js";
import { formatTable } from "../../support/table.js";

export interface Share {
  readonly covered: number;
  readonly total: number;
}

const KINDS = ["lines", "branches", "functions"] as const;
const MAX_MISSED_RANGES = 8;

const shareOf = (hits: readonly number[]): Share => ({ covered: hits.filter(Boolean).length, total: hits.length });

export function summarize({ lines, branches, functions }: CoverageCounts): Record<(typeof KINDS)[number], Share> {
  return {
    lines: shareOf(lines.map(({ hits }) => hits)),
    branches: shareOf(branches.flatMap(({ hits }) => hits)),
    functions: shareOf(functions.map(({ hits }) => hits)),
  };
}

function nameOf({ file, replaces, contracts }: CoveredSource): string {
  return file ?? `${replaces || `${contracts[0]}.exs`}${replaces === undefined ? "" : " (upgraded)"}`;
}

/** lcov joins functions by their names, which must therefore be distinct, and the same on every node. */
function withLcovNames({ functions }: CoverageCounts): CoverageCounts["functions"] {
  const uses = new Map<string, number>();
  return functions.map((each) => {
    // A test computes the instant. A comma ends a name, and a cron may have one.
    const name = each.name.replace(/^(actions datetime) \d+$/, "$1").replace(/[,\p{Cc}]/gu, ";");
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    return { ...each, name: count > 1 ? `${name} #${count}` : name };
  });
}

function lcovRecord(source: CoveredSource): string[] {
  const { lines, branches } = source.counts;
  const shares = summarize(source.counts);
  const named = withLcovNames(source.counts);
  return [
    "TN:",
    `SF:${nameOf(source)}`,
    ...named.map(({ line, name }) => `FN:${line},${name}`),
    ...named.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${shares.functions.total}`,
    `FNH:${shares.functions.covered}`,
    ...branches.flatMap(({ line, hits }, block) =>
      hits.map((count, way) => `BRDA:${line},${block},${way},${hits.some(Boolean) ? count : "-"}`),
    ),
    `BRF:${shares.branches.total}`,
    `BRH:${shares.branches.covered}`,
    ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
    `LF:${shares.lines.total}`,
    `LH:${shares.lines.covered}`,
    "end_of_record",
  ];
}

/** The lines of upgraded code that has no file would be taken for those of the file that it replaced. */
export function formatLcov(sources: readonly CoveredSource[]): string {
  return sources
    .filter(({ replaces }) => replaces === undefined)
    .map((source) => `${lcovRecord(source).join("\n")}\n`)
    .join("");
}

/** As `4-7, 12`. A range runs on over lines that hold no code. */
function missedLines({ lines }: CoverageCounts): string {
  const ranges: [number, number][] = [];
  for (const [index, { line, hits }] of lines.entries()) {
    const open = lines[index - 1]?.hits === 0 ? ranges.at(-1) : undefined;
    if (hits === 0 && open) open[1] = line;
    else if (hits === 0) ranges.push([line, line]);
  }
  const shown = ranges
    .slice(0, MAX_MISSED_RANGES)
    .map(([first, last]) => (first === last ? first : `${first}-${last}`));
  return [...shown, ...(ranges.length > shown.length ? ["…"] : [])].join(", ");
}

function percent({ covered, total }: Share): string {
  return total === 0 ? "-" : `${Math.floor((100 * covered) / total)}% (${covered}/${total})`;
}

export function formatCoverageTable(sources: readonly CoveredSource[]): string {
  if (sources.length === 0) return "No contract has run with coverage on.\n";
  const row = (name: string, counts: CoverageCounts, missed = "") => {
    const shares = summarize(counts);
    return [printable(name), ...KINDS.map((kind) => percent(shares[kind])), missed];
  };
  const all = {
    lines: sources.flatMap(({ counts }) => counts.lines),
    branches: sources.flatMap(({ counts }) => counts.branches),
    functions: sources.flatMap(({ counts }) => counts.functions),
  };
  const rows = [
    ["Contract", "Lines", "Branches", "Functions", "Lines not run"],
    ...sources.map((source) => row(nameOf(source), source.counts, missedLines(source.counts))),
    ...(sources.length > 1 ? [row("All", all)] : []),
  ];
  return formatTable(rows);
}
