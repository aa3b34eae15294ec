import type { Address } from "../protocol/address.js";
import type {
  Balance,
  Output,
  Transaction,
  TransactionType,
  ValidatedTransaction,
} from "../protocol/transaction/transaction.js";
import type { ValueMap } from "../protocol/value/value.js";
import type { Hex } from "../support/hex.js";
import type { Holdings, StoredOutput } from "./holdings.js";

/** The sequence number of a transaction that the workspace did not make, and so has in no block. */
export const BEFORE_HISTORY = -1;

export interface StoredTransaction extends ValidatedTransaction {
  readonly seq: number;
  readonly genesis: Address;
  /** From 1 along its chain. 0 for an impersonated transaction, which belongs to a chain without extending it. */
  readonly position: number;
  readonly codeId: number | null;
  /** The ids of the outputs that its chain held when it was validated. */
  readonly foundOutputs: readonly number[];
  /** Of another network's transaction: the key for which that network's contracts encrypt their seeds. */
  readonly storageKey?: Hex;
}

/**
 * The one way in which the engine reads chains. The workspace is a reader, and a fork and a past point each wrap one.
 * A reader that has to ask elsewhere throws `NotFetched`.
 */
export abstract class ChainReader {
  /** An address that is on no chain is its own genesis. */
  abstract genesisOf(address: Address): Address;
  abstract transaction(address: Address): StoredTransaction | undefined;
  /** The last transaction of a chain. */
  abstract head(genesis: Address): StoredTransaction | undefined;
  /** Between two positions, both included, oldest first. */
  abstract range(genesis: Address, first: number, last: number): StoredTransaction[];
  /** Ask again after any change. */
  abstract holdings(genesis: Address): Holdings;
  /** Locked or free. As on the real node, a token is listed even if its outputs hold nothing. */
  abstract balance(genesis: Address): Balance;

  state(genesis: Address): ValueMap {
    return this.holdings(genesis).state;
  }

  /** The last transaction of the chain that an address is on. */
  last(address: Address): StoredTransaction | undefined {
    return this.head(this.genesisOf(address));
  }

  length(genesis: Address): number {
    return this.head(genesis)?.position ?? 0;
  }

  /** Hears of a transaction before it is validated, which must not stop half way. `sender` is a contract's genesis. */
  prepareFor(_transaction: Transaction, _sender?: Address): void {}
}

/** Adds what only clients ask, who browse the present: answers that need not read all that a chain has. */
export abstract class ChainBrowser extends ChainReader {
  abstract uco(genesis: Address): bigint;
  /** Newest first, starting below an id. */
  abstract unspentPage(genesis: Address, limit: number, before?: number): StoredOutput[];
  /** What a transaction's chain held when it was validated, in the real node's order. */
  abstract foundBy(transaction: StoredTransaction): Output[];
  /** How many of a chain's transactions are older than a time in milliseconds. */
  abstract countBefore(genesis: Address, timestamp: number): number;
  /** Of all chains, oldest first. */
  abstract page(limit: number, offset: number, type?: TransactionType): StoredTransaction[];
}
