import type { CoverageCounts } from "../../protocol/contract/contract.js";
import type { Site, Watcher } from "../../protocol/contract/watcher.js";

/** Counts how often each statement, branch and declaration of one contract runs. */
export class Coverage implements Watcher {
  /** Two for each site. Only a branch uses the second, for when its test is not truthy. */
  private readonly hits: Float64Array;

  constructor(private readonly sites: readonly Site[]) {
    this.hits = new Float64Array(2 * sites.length);
  }

  entered(site: Site): void {
    this.branched(site, true);
  }

  statement(site: Site): void {
    this.branched(site, true);
  }

  branched({ id }: Site, isTruthy: boolean): void {
    (this.hits[2 * id + (isTruthy ? 0 : 1)] as number)++;
  }

  counts(): CoverageCounts {
    const counted = (...kinds: string[]) =>
      this.sites
        .filter(({ kind }) => kinds.includes(kind))
        .map(({ id, name, location: { line, file } }) => {
          const [hits = 0, misses = 0] = this.hits.subarray(2 * id);
          return { name, place: file === undefined ? { line } : { line, file }, hits, misses };
        })
        .sort((a, b) => a.place.line - b.place.line);
    return {
      lines: busiestOnEachLine(counted("statement", "declaration").map(({ place, hits }) => ({ ...place, hits }))),
      branches: counted("branch").map(({ place, hits, misses }) => ({ ...place, hits: [hits, misses] })),
      functions: counted("declaration").map(({ name, place, hits }) => ({ name, ...place, hits })),
    };
  }
}

export function busiestOnEachLine(counts: CoverageCounts["lines"]): CoverageCounts["lines"] {
  const busiest = new Map<string, CoverageCounts["lines"][number]>();
  for (const each of counts) {
    const place = `${each.line} ${each.file}`;
    if (each.hits > (busiest.get(place)?.hits ?? -1)) busiest.set(place, each);
  }
  return [...busiest.values()];
}
