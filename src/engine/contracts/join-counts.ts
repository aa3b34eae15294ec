import type { CoverageCounts } from "../../protocol/contract/contract.js";

/** Joins what is at the same place: on one line, and after as many others on that line. */
function joinByPlace<T extends { readonly line: number }>(
  lists: readonly (readonly T[])[],
  add: (a: T, b: T) => T,
): T[] {
  const joined = new Map<string, T>();
  for (const list of lists) {
    const seen = new Map<number, number>();
    for (const each of list) {
      const before = seen.get(each.line) ?? 0;
      seen.set(each.line, before + 1);
      const place = `${each.line} ${before}`;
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
  lineFor: (line: number) => number,
): CoverageCounts {
  const move = <T extends { readonly line: number }>(each: T) => ({ ...each, line: lineFor(each.line) });
  const busiest = new Map<number, number>();
  for (const { line, hits } of lines.map(move)) busiest.set(line, Math.max(hits, busiest.get(line) ?? 0));
  return {
    lines: Array.from(busiest, ([line, hits]) => ({ line, hits })),
    branches: branches.map(move),
    functions: functions.map(move),
  };
}
