import type { Execution } from "../protocol/contract/host.js";
import type { TransactionDraft } from "../protocol/transaction/transaction.js";
import type { ValueMap } from "../protocol/value/value.js";

/** What library functions see of the condition, action or function that is running. */
export interface Run {
  readonly execution: Execution;
  state: ValueMap;
  /** The transaction being built. It starts as version 3, type `contract`, with the contract's code and nothing else. */
  next: TransactionDraft;
  /** Spends from the step budget, and throws when it is used up. One step is about one simple operation. */
  charge(steps: number): void;
  /** Adds to the time that the run would take on the real node. Under `--strict` it throws when that is far too long. */
  spend(microseconds: number): void;
  /** Notes that the real node's heap has grown by so many words, which slows all that it does afterwards. */
  hold(words: number): void;
  /** For what has an effect outside the run. The second run that explains a failure gets the same answer unasked. */
  once<T>(ask: () => T): T;
  /** Reports a trap at the call that is running. */
  warn(code: string, message: string, hint: string): void;
}
