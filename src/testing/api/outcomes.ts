import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Explanation, Log, Trace, TransactionEntry } from "./trace.js";
import type { Amount } from "./values.js";

export interface FailureOptions {
  /** Lists in `failures` what was set off and failed, instead of throwing. */
  readonly allowFailures?: boolean;
}

export interface Warning extends Diagnostic {
  /** The genesis address of the contract that it is about. */
  readonly contract: string;
}

/** A transaction that was refused, or a run that failed. */
export interface Failure extends Explanation {
  readonly time: number;
  /** The genesis address of the sender, or of the contract that ran. */
  readonly from: string;
  /** Of the transaction that was refused. */
  readonly address?: string;
  readonly trace: Trace;
}

/** What transactions set off. */
export interface Effects {
  /** The transactions that contracts made, accepted or refused. */
  readonly generated: TransactionEntry[];
  readonly logs: (Log & { readonly contract: string })[];
  /** About the code, about its run, and about earlier calls that were tried again and failed again. */
  readonly warnings: Warning[];
  /** Empty, unless failures were allowed. */
  readonly failures: Failure[];
  /** The fees of all the transactions, generated ones included. */
  readonly totalFees: Amount;
}

export interface Receipt extends Effects {
  readonly address: string;
  /** Pending while auto-emit is off. It has then set nothing off yet. */
  readonly status: "accepted" | "pending";
  /** What the sender paid. */
  readonly fee: Amount;
  readonly trace: Trace;
}

/** What a microblock did. */
export interface Emission extends Effects {
  /** Those that were accepted, generated ones included. */
  readonly transactions: TransactionEntry[];
  /** One for each transaction that waited. */
  readonly traces: Trace[];
}

export interface Firing {
  readonly time: number;
  /** The contract's genesis address. */
  readonly from: string;
  readonly trigger: string;
  readonly label: string;
  /** Of the transaction that it generated, if any. */
  readonly address?: string;
  readonly trace: Trace;
}

/** What triggers did. The lists hold the first 20. */
export interface TriggerReport {
  readonly fired: number;
  readonly failed: number;
  readonly firings: Firing[];
  readonly failures: Failure[];
  /** The first of each kind and place from all the runs, and those about earlier calls that were tried again and failed again. */
  readonly warnings: Warning[];
}

export interface Jump extends TriggerReport {
  readonly from: number;
  /** Where the clock stands: short of the destination if the jump was cancelled. */
  readonly time: number;
  readonly cancelled: boolean;
}

/** The price of 1 UCO. */
export interface Price {
  readonly time: number;
  readonly usd: number;
  readonly eur: number;
}

export interface OracleReport extends TriggerReport {
  /** Of the oracle's transaction. */
  readonly address: string;
  readonly price: Price;
}
