import { busiestOnEachLine } from "../../language/watch/coverage.js";
import type { CountedLine, CoverageCounts } from "../../protocol/contract/contract.js";

/** Joins what is at the same place: on one line, and after as many others on that line. */
function joinByPlace<T extends CountedLine>(lists: readonly (readonly T[])[], add: (a: T, b: T) => T): T[] {
  const joined = new Map<string, T>();
  for (const list of lists) {
    const seen = new Map<string, number>();
    for (const each of list) {
      const line = `${each.line} ${each.file}`;
      const before = seen.get(line) ?? 0;
      seen.set(line, before + 1);
      const place = `${before} ${line}`;
      const known = joined.get(place);
      joined.set(place, known ? add(known, each) : each);
    }
  }
  return [...joined.values()].sort((a, b) => a.line - b.line);
}

/** The counts of several deployments of one template, added up. */
export function joinCounts(all: readonly CoverageCounts[]): CoverageCounts {
  const addHits = <T extends { readonly hits: number }>(a: T, b: T) => ({ ...a, hits: a.hits + b.hits });
  return {
    lines: joinByPlace(
      all.map(({ lines }) => lines),
      addHits,
    ),
    functions: joinByPlace(
      all.map(({ functions }) => functions),
      addHits,
    ),
    branches: joinByPlace(
      all.map(({ branches }) => branches),
      (a, b) => ({ ...a, hits: a.hits.map((hits, way) => hits + (b.hits[way] ?? 0)) }),
    ),
  };
}

/** The same counts on other lines. Of lines that become one, the busiest counts. */
export function moveCounts(
  { lines, branches, functions }: CoverageCounts,
  placeFor: (line: number) => CountedLine,
): CoverageCounts {
  const move = <T extends CountedLine>(each: T) => ({ ...each, ...placeFor(each.line) });
  return { lines: busiestOnEachLine(lines.map(move)), branches: branches.map(move), functions: functions.map(move) };
}

/** The counts of one inner file, or else of the contract's own. */
export function countsIn({ lines, branches, functions }: CoverageCounts, wanted?: string): CoverageCounts {
  const own = <T extends CountedLine>(all: readonly T[]) =>
    all.flatMap(({ file, ...each }) => (file === wanted ? [each] : []));
  return { lines: own(lines), branches: own(branches), functions: own(functions) };
}
