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
        .map(({ id, name, location: { line } }) => {
          const [hits = 0, misses = 0] = this.hits.subarray(2 * id);
          return { name, line, hits, misses };
        })
        .sort((a, b) => a.line - b.line);
    const lines = new Map<number, number>();
    for (const { line, hits } of counted("statement", "declaration")) {
      lines.set(line, Math.max(hits, lines.get(line) ?? 0));
    }
    return {
      lines: Array.from(lines, ([line, hits]) => ({ line, hits })),
      branches: counted("branch").map(({ line, hits, misses }) => ({ line, hits: [hits, misses] })),
      functions: counted("declaration").map(({ name, line, hits }) => ({ name, line, hits })),
    };
  }
}
