import type { Address } from "../../protocol/address.js";
import type { Diagnostic, SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { StackFrame } from "../../protocol/contract/failure.js";
import type { Movement, TransactionType } from "../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../protocol/value/value.js";

/** One field of a condition, or a whole block. Values are spelled as in the contract language. */
export interface CheckRecord {
  readonly condition: string;
  readonly field?: string;
  readonly passed: boolean;
  readonly values: readonly { readonly label: string; readonly value: string }[];
  readonly location?: SourceLocation;
}

/** Why something was refused or failed. */
export interface Explanation {
  /** A `RefusalCode` for a transaction, a `FailureKind` for a run. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** The failing line. */
  readonly location?: SourceLocation;
  /** Innermost first, through functions and contracts. */
  readonly frames?: readonly StackFrame[];
  /** `data` is JSON text. */
  readonly thrown?: { readonly code: number; readonly message: string; readonly data: string };
  readonly check?: CheckRecord;
  /** For `insufficient_funds`, if all but the fee is there. */
  readonly lacksOnlyFee?: true;
  /** For code that cannot be deployed. */
  readonly diagnostics?: readonly Diagnostic[];
}

export interface LogRecord {
  readonly message: string;
  readonly line?: number;
}

export interface HttpRecord {
  readonly method: string;
  readonly url: string;
  /** The start of the request's body. */
  readonly body?: string;
  readonly mocked: boolean;
  /** If no mock answered: the one that came nearest, and why it did not. */
  readonly nearest?: string;
  readonly status?: number;
  readonly fault?: string;
  /** The start of the response's body, or what went wrong. */
  readonly text: string;
}

/** One part of a state that changed. Keys and values are spelled as in the contract language. */
export interface ChangeRecord {
  /** The keys and positions that lead to it. Empty in a last record, which stands for all that was left out. */
  readonly path: readonly string[];
  /** Absent where there was, or is, nothing. */
  readonly before?: string;
  readonly after?: string;
}

/** What was seen while a contract ran. */
export interface Observations {
  checks: CheckRecord[];
  logs: LogRecord[];
  warnings: Diagnostic[];
  http: HttpRecord[];
  /** The functions of other contracts that a mock answered. */
  mockedFunctions?: { readonly contract: Address; readonly name: string; readonly value: string }[];
  steps: number;
}

interface Entry {
  /** Rises through a workspace's history, and is used again after a revert. */
  readonly id: number;
  /** The entry that set this one off; null for the first of a trace. */
  readonly parent: number | null;
  /** Unix seconds. */
  readonly time: number;
  /** The genesis address of the sender, or of the contract that ran. */
  readonly chain: Address;
}

export interface TransactionEntry extends Entry {
  readonly kind: "transaction";
  readonly address: Address;
  readonly type: TransactionType;
  readonly source: "sent" | "generated" | "impersonated" | "network";
  status: "accepted" | "refused";
  fee: bigint;
  transfers: readonly Movement[];
  /** `args` is JSON text, cut if it is long. */
  calls: readonly { readonly contract: Address; readonly action: string | null; readonly args: string }[];
  /** True if it gave its chain new code. */
  deploys: boolean;
  /** Of the state, for a generated transaction. */
  changes?: readonly ChangeRecord[];
  /** About that code, and about what the real node would do otherwise with the transaction. */
  warnings: Diagnostic[];
  error?: Explanation;
}

export interface RunEntry extends Entry, Observations {
  readonly kind: "run";
  /** The contract's transaction whose code ran. */
  readonly address: Address;
  /** `read` is a public function that failed for a client. It is in no stored trace. */
  readonly trigger: "transaction" | "interval" | "datetime" | "oracle" | "inherit" | "init" | "read";
  /** `vote/1`, `interval "0 8 * * *"`, `inherit`. */
  readonly label: string;
  /**
   * `declined`: an oracle's condition did not pass. `queued`: the call waits for `Contract.get_calls()`.
   * `superseded`: the contract changed after the call was validated, so the call ran again.
   */
  status: "succeeded" | "failed" | "declined" | "queued" | "superseded";
  /** True if it succeeded without building a transaction or changing the state. */
  idle?: boolean;
  /** True for an earlier call that had generated nothing and is tried again. */
  readonly retry: boolean;
  /** Absent only when too large to keep. */
  stateBefore?: ValueMap;
  /** Absent if it did not change, or is too large to keep. */
  stateAfter?: ValueMap;
  changes?: readonly ChangeRecord[];
  error?: Explanation;
}

/** Something that no transaction did: a balance was set, a cascade was stopped, a request drew a warning. */
export interface NoteEntry extends Entry {
  readonly kind: "note";
  readonly message: string;
  readonly warnings?: readonly Diagnostic[];
  readonly error?: Explanation;
}

export type TraceEntry = TransactionEntry | RunEntry | NoteEntry;

/** A tree as a list, in the order in which things happened. The first entry is the root. */
export type Trace = readonly TraceEntry[];

/** The `label` of a call's run. */
export const labelOf = (action: string | null, arity: number) =>
  action === null ? "transaction" : `${action}/${arity}`;
