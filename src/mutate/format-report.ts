import { Source } from "../language/syntax/source.js";
import { formatTable } from "../support/table.js";
import { applyChange } from "./changes.js";
import type { Mutant, MutatedFile, Status } from "./mutants.js";

const COLUMNS: Readonly<Record<string, readonly Status[]>> = {
  noticed: ["Killed", "Timeout"],
  survived: ["Survived"],
  "not reached": ["NoCoverage"],
  excused: ["Ignored"],
};

const countsOf = (mutants: readonly Mutant[]) =>
  Object.values(COLUMNS).map((statuses) => mutants.filter(({ status }) => statuses.includes(status)).length);

/** The percentage that the tests notice, of the mutants that are not excused. Undefined if there are none. */
export function scoreOf(mutants: readonly Mutant[]): number | undefined {
  const [noticed = 0, survived = 0, unreached = 0] = countsOf(mutants);
  const total = noticed + survived + unreached;
  return total === 0 ? undefined : (100 * noticed) / total;
}

/** Rounded down, so that only a full score reads as 100%. */
export const formatScore = (score: number | undefined) =>
  score === undefined ? "-" : `${Math.floor(10 * score) / 10}%`;

function formatDiff({ file, source }: MutatedFile, mutant: Mutant): string {
  const start = source.lastIndexOf("\n", mutant.start) + 1;
  const end = `${source}\n`.indexOf("\n", mutant.end);
  const changed = applyChange(source, mutant);
  const [before, after] = [source.slice(start, end), changed.slice(start, end + changed.length - source.length)];
  const indentation = before.search(/\S/);
  const marked = (mark: string, text: string) =>
    text.split("\n").flatMap((line) => {
      const shown = line
        .slice(Math.min(indentation, line.search(/\S|$/)))
        .trimEnd()
        .replaceAll("\t", "  ");
      return shown ? `  ${mark} ${shown}` : [];
    });
  const heading = `${file}:${new Source(source).lineOf(mutant.start)}  ${mutant.kind}`;
  return [heading, ...marked("-", before), ...marked("+", after)].join("\n");
}

/** For a terminal: each change that the tests miss, and then the scores. */
export function formatReport(files: readonly MutatedFile[]): string {
  const listed = (title: string, wanted: Status) => {
    const diffs = files.flatMap((file) =>
      file.mutants.filter(({ status }) => status === wanted).map((mutant) => formatDiff(file, mutant)),
    );
    return diffs.length > 0 ? [title, ...diffs] : [];
  };
  const row = (name: string, mutants: readonly Mutant[]) => [
    name,
    ...countsOf(mutants).map(String),
    formatScore(scoreOf(mutants)),
  ];
  const all = files.flatMap(({ mutants }) => mutants);
  const rows = [
    ...files.map(({ file, mutants }) => row(file, mutants)),
    ...(files.length > 1 ? [row("all", all)] : []),
  ];
  return [
    ...listed("Survived: the tests pass with each of these changes.", "Survived"),
    ...listed("Not reached: no test runs this code.", "NoCoverage"),
    formatTable([["file", ...Object.keys(COLUMNS), "score"], ...rows], 1),
  ].join("\n\n");
}
