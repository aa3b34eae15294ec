import type { Explanation, Log, RunEntry, StateChange, Trace, TraceEntry } from "./trace.js";
import type { Addressable, Value } from "./values.js";

/** Where a condition, an action or a function is. Lines and columns count from 1, and are a template's own. */
export interface StepPlace {
  /** `actions vote/1`, `fun total/2`, `condition inherit`. */
  readonly function: string;
  /** The genesis address. */
  readonly contract: string;
  /** If the node knows which file the code came from. */
  readonly file?: string;
  /** Its index in the replay's `sources`. */
  readonly source: number;
  readonly line: number;
  readonly column: number;
}

/** A statement about to run, and what it then did. */
export interface Step extends StepPlace {
  /** From 0. */
  readonly index: number;
  /** How many callers it has, in this contract and in others. */
  readonly depth: number;
  /** Its line of source. */
  readonly text: string;
  /** The arguments and variables in scope, before the statement. */
  readonly variables: Record<string, Value>;
  /** The variables that are too large to give, and hold the start of their spelling instead. */
  readonly cut?: string[];
  /** The variables that it set, spelled as in the contract language. */
  readonly assigned: { readonly name: string; readonly value: string }[];
  readonly changes: StateChange[];
  /** Innermost first, so the statement's own place is the first. */
  readonly stack: StepPlace[];
}

export interface RunSummary extends Pick<RunEntry, "id" | "time" | "trigger" | "label" | "status"> {
  /** The genesis address. */
  readonly contract: string;
  readonly summary: string;
}

export interface Replay {
  readonly run: RunSummary;
  /** All the runs of its trace, or the nearest 100. Each `id` can be replayed. */
  readonly runs: RunSummary[];
  /** How many steps the whole run has. */
  readonly total: number;
  readonly steps: Step[];
  /** The `cursor` of the next page; null on the last. */
  readonly next: number | null;
  /** The code that ran, with the lines on which a step starts. */
  readonly sources: {
    readonly file?: string;
    readonly contract: string;
    readonly code: string;
    readonly lines: number[];
  }[];
  readonly logs: (Log & { readonly step: number })[];
  /** The one that it generated or checked, or else the refused one that it ran for. */
  readonly transaction?: {
    readonly id: number;
    readonly address: string;
    readonly status: "accepted" | "refused";
    readonly summary: string;
  };
  /** Why it failed, or why that transaction was refused. */
  readonly failure?: Explanation;
}

/** A receipt, an error, a failure or a firing; a trace; an entry or its id; or a contract, for its latest run. */
export type Replayable = Addressable | number | Trace | TraceEntry | RunSummary | { readonly trace?: Trace };

export interface ReplayControls {
  /**
   * Runs a past run of a script again, as it was then, and gives its statements: by default the first 1000 of the
   * latest run. It changes nothing. It throws `not_replayable`, with the reason, unless the run repeats exactly.
   *
   * @example const { steps } = await node.replay(await alice.call(poll, "vote", ["yes"]));
   */
  replay(of?: Replayable, options?: { readonly limit?: number; readonly cursor?: number }): Promise<Replay>;
}
