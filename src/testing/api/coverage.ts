import type { Addressable } from "./values.js";

export interface CoveredShare {
  readonly covered: number;
  readonly total: number;
}

export interface SourceCoverage {
  readonly source: string;
  readonly file?: string;
  /** For code that came by an upgrade and is in no known file: the file that its contract had before, or "". */
  readonly replaces?: string;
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

/** The runs of one action, condition or function. */
export interface Cost {
  /** The genesis address. */
  readonly contract: string;
  readonly file?: string;
  readonly kind: "action" | "condition" | "function";
  /** As "vote/1". */
  readonly name: string;
  readonly runs: number;
  readonly failed: number;
  /** Of its costliest run. */
  readonly steps: number;
  /** What that run would take on the real node, by estimate. */
  readonly estimatedMs: number;
  /** When the real node stops a run of this kind. */
  readonly limitMs: number;
  /** The estimate over the limit: from 0.5 on, a run warns. */
  readonly share: number;
  /** In bytes, of the contract's largest state. */
  readonly stateSize: number;
}

export interface CoverageControls {
  /**
   * What each action, condition and function would cost on the real node. The figures outlast a revert; `clear`
   * forgets them afterwards.
   *
   * @example for (const { name, share } of await node.costs()) expect(share, name).toBeLessThan(0.2);
   */
  costs(options?: { readonly contract?: Addressable; readonly clear?: boolean }): Promise<Cost[]>;
  /**
   * Starts or stops counting the lines and branches that scripts run.
   *
   * @example await node.setCoverage(true);
   */
  setCoverage(enabled: boolean): Promise<void>;
  /**
   * What scripts have run, whichever client drove them. Counts outlast a revert; `clear` forgets them afterwards.
   * The scripts in the files and folders of `include` are reported even if nothing deployed them.
   *
   * @example writeFileSync("contracts.lcov", (await node.coverage({ include: "contracts" })).lcov);
   */
  coverage(options?: {
    readonly contract?: Addressable;
    readonly clear?: boolean;
    readonly include?: string | URL | readonly (string | URL)[];
  }): Promise<Coverage>;
  /**
   * Says which file holds a script that another client deploys, for coverage and traces. `source` is the text as it is
   * deployed, if that is not the file's.
   *
   * @example await node.nameSource("contracts/poll.exs");
   */
  nameSource(file: string | URL, source?: string): Promise<void>;
}
