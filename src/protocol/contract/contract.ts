import type { Balance, Recipient, Transaction, TransactionDraft } from "../transaction/transaction.js";
import type { List, Value, ValueMap } from "../value/value.js";
import type { Diagnostic } from "./diagnostic.js";
import type { Execution } from "./host.js";
import type { ContractInterface } from "./interface.js";

export type Trigger =
  | { readonly kind: "transaction"; readonly action: string | null; readonly arity: number }
  | { readonly kind: "oracle" }
  | { readonly kind: "interval"; readonly cron: string }
  /** `at` is in Unix seconds. */
  | { readonly kind: "datetime"; readonly at: number };

export const ORIGIN_FAMILIES = ["software", "hardware", "biometric"] as const;
/** No key belongs to `unknown`. */
export type OriginFamily = (typeof ORIGIN_FAMILIES)[number] | "unknown";

/** What sets a contract off. */
export type Cause =
  | { readonly kind: "transaction"; readonly transaction: Transaction; readonly recipient: Recipient }
  | { readonly kind: "oracle"; readonly transaction: Transaction }
  | Extract<Trigger, { kind: "interval" | "datetime" }>;

export interface ActionResult {
  /** Without the seed's ownership, which the node adds. Null if the action wrote nothing to it. */
  readonly next: TransactionDraft | null;
  readonly state: ValueMap;
}

/** A transaction that would continue a contract's chain, with what the chain would then hold. */
export interface Successor {
  /** In a dry run it has no stamp. A condition then sees it as `transaction`, and neither `previous` nor `next`. */
  readonly transaction: Transaction;
  readonly state: ValueMap;
  readonly balance: Balance;
}

/** How often each part of a contract ran. */
export interface CountedLine {
  readonly line: number;
  /** As in a `SourceLocation`. */
  readonly file?: string;
}

export interface CoverageCounts {
  readonly lines: readonly (CountedLine & { readonly hits: number })[];
  /** `hits` has one count for each way that the branch can go. */
  readonly branches: readonly (CountedLine & { readonly hits: readonly number[] })[];
  readonly functions: readonly (CountedLine & { readonly name: string; readonly hits: number })[];
}

/** Compiled code of either kind. It holds no chain's data, so chains share it. Methods throw `ContractFailure`. */
export interface Contract {
  readonly kind: "script" | "wasm";
  readonly triggers: readonly Trigger[];
  /** Also true without any action. Such a contract needs no seed, and its owner may continue its chain. */
  readonly hasOnlyEmptyActions: boolean;
  readonly warnings: readonly Diagnostic[];
  /** Whether it calls `Contract.get_calls()`, so that calls without an action of their own wait for it. */
  readonly readsQueuedCalls: boolean;
  /** Set if its inherit condition limits the origin keys that may sign a transaction which carries this code. */
  readonly originFamily?: OriginFamily | undefined;
  checkCondition(cause: Extract<Cause, { kind: "transaction" | "oracle" }>, execution: Execution): void;
  runAction(cause: Cause, execution: Execution): ActionResult;
  checkInherit(next: Successor, execution: Execution): void;
  callFunction(name: string, args: List | ValueMap, execution: Execution): Value;
  /** What the deploying transaction's state is, for contracts that set one up. */
  initialState?(execution: Execution): ValueMap;
  /** For contracts that state their interface themselves. */
  readonly declaredInterface?: ContractInterface;
  /** Present when compiled for coverage. */
  coverage?(): CoverageCounts;
}
