import type { Addressable } from "./values.js";

export interface CoveredShare {
  readonly covered: number;
  readonly total: number;
}

export interface SourceCoverage {
  readonly source: string;
  readonly file?: string;
  /** The first contracts that ran it. */
  readonly contracts: string[];
  readonly summary: Record<"lines" | "branches" | "functions", CoveredShare>;
  readonly counts: {
    readonly lines: { readonly line: number; readonly hits: number }[];
    /** `hits` has a count for each way that the branch can go. */
    readonly branches: { readonly line: number; readonly hits: number[] }[];
    readonly functions: { readonly name: string; readonly line: number; readonly hits: number }[];
  };
}

export interface Coverage {
  readonly sources: SourceCoverage[];
  readonly lcov: string;
  /** For a terminal. */
  readonly table: string;
}

export interface CoverageControls {
  /**
   * Starts or stops counting the lines and branches that scripts run.
   *
   * @example await node.setCoverage(true);
   */
  setCoverage(enabled: boolean): Promise<void>;
  /**
   * What scripts have run, whichever client drove them. Counts outlast a revert; `clear` forgets them afterwards.
   *
   * @example writeFileSync("contracts.lcov", (await node.coverage()).lcov);
   */
  coverage(options?: { readonly contract?: Addressable; readonly clear?: boolean }): Promise<Coverage>;
  /**
   * Says which file holds a script that another client deploys, for coverage and traces. `source` is the text as it is
   * deployed, if that is not the file's.
   *
   * @example await node.nameSource("contracts/poll.exs");
   */
  nameSource(file: string | URL, source?: string): Promise<void>;
}
