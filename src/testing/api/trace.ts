import type { Diagnostic, SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { Amount, Transfer, Value } from "./values.js";

/** One field of a condition, or a whole block, with the values compared as the contract language spells them. */
export interface Check {
  /** "inherit", "oracle", "transaction" or an action, as "vote/1". */
  readonly condition: string;
  readonly field?: string;
  readonly passed: boolean;
  readonly values: { readonly label: string; readonly value: string }[];
  readonly location?: SourceLocation;
}

/** What a contract's `throw` gave. */
export interface Thrown {
  readonly code: number;
  readonly message: string;
  readonly data: Value;
}

/** Why a transaction was refused, or a run failed. */
export interface Explanation {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** For `insufficient_funds`, if all but the fee is there. */
  readonly lacksOnlyFee?: true;
  /** The failing line. */
  readonly location?: SourceLocation;
  /** The call stack, innermost first. */
  readonly frames?: { readonly name: string; readonly contract?: string; readonly location?: SourceLocation }[];
  readonly thrown?: Thrown;
  /** The condition that did not pass. */
  readonly check?: Check;
  /** For code that cannot be deployed. */
  readonly diagnostics?: Diagnostic[];
}

export interface Log {
  readonly message: string;
  readonly line?: number;
}

export interface HttpCall {
  readonly method: string;
  readonly url: string;
  /** The start of the request's body. */
  readonly body?: string;
  readonly mocked: boolean;
  /** If no mock answered: the one that came nearest, and why it did not. */
  readonly nearest?: string;
  readonly status?: number;
  readonly fault?: string;
  /** The start of the body, or what went wrong. */
  readonly text: string;
}

/** One part of a state that changed, spelled as in the contract language. */
export interface StateChange {
  /** The keys and positions that lead to it. Empty in a last change, which stands for all after the twentieth. */
  readonly path: string[];
  /** Absent where there was, or is, nothing. */
  readonly before?: string;
  readonly after?: string;
}

/** What was seen while a contract ran. */
export interface Observed {
  readonly logs: Log[];
  readonly warnings: Diagnostic[];
  readonly http: HttpCall[];
  /** The functions of other contracts that a mock answered. */
  readonly mockedFunctions?: { readonly contract: string; readonly name: string; readonly value: string }[];
  readonly steps: number;
}

interface Entry {
  readonly id: number;
  /** The id of the entry that set this one off. */
  readonly parent: number | null;
  readonly time: number;
  /** The genesis address of the sender, or of the contract that ran. */
  readonly chain: string;
  readonly error?: Explanation;
}

export interface TransactionEntry extends Entry {
  readonly kind: "transaction";
  readonly address: string;
  readonly type: string;
  readonly source: "sent" | "generated" | "impersonated" | "network";
  readonly status: "accepted" | "refused";
  readonly fee: Amount;
  readonly transfers: Transfer[];
  /** `args` is JSON text, cut if it is long. */
  readonly calls: { readonly contract: string; readonly action: string | null; readonly args: string }[];
  /** Whether it gave its chain new code. */
  readonly deploys: boolean;
  /** Of the state, for a generated transaction. */
  readonly changes?: StateChange[];
  readonly warnings: Diagnostic[];
}

export interface RunEntry extends Entry, Observed {
  readonly kind: "run";
  /** Of the transaction whose code ran. */
  readonly address: string;
  readonly trigger: "transaction" | "interval" | "datetime" | "oracle" | "inherit" | "init" | "read";
  readonly label: string;
  readonly status: "succeeded" | "failed" | "declined" | "queued" | "superseded";
  /** True if it succeeded without building a transaction or changing the state. */
  readonly idle?: boolean;
  /** Whether this is an earlier call, which had generated nothing, tried again. */
  readonly retry: boolean;
  readonly checks: Check[];
  readonly stateBefore?: Record<string, Value>;
  /** Absent if it did not change. */
  readonly stateAfter?: Record<string, Value>;
  readonly changes?: StateChange[];
}

export interface NoteEntry extends Entry {
  readonly kind: "note";
  readonly message: string;
  readonly warnings?: Diagnostic[];
}

export type TraceEntry = TransactionEntry | RunEntry | NoteEntry;

/** All that one transaction or trigger set off. */
export interface Trace {
  /** A tree as a list, in the order in which things happened. */
  readonly entries: TraceEntry[];
  /**
   * The tree as text, which `console.log` also prints.
   *
   * @example console.log(String(receipt.trace));
   */
  toString(): string;
}
