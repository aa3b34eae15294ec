import type { Address } from "../protocol/address.js";
import type { Balance, Output, TransactionType } from "../protocol/transaction/transaction.js";
import type { Holdings, StoredOutput } from "./holdings.js";
import { inOutputOrder } from "./output-order.js";
import { ChainBrowser, type StoredTransaction } from "./reader.js";
import type { Store } from "./store/store.js";

/** Reads what a workspace itself holds. */
export class StoredChains extends ChainBrowser {
  constructor(private readonly store: Store) {
    super();
  }

  genesisOf(address: Address): Address {
    return this.transaction(address)?.genesis ?? this.store.aliases.get(address) ?? address;
  }

  transaction(address: Address): StoredTransaction | undefined {
    return this.store.transactions.byAddress(address);
  }

  head(genesis: Address): StoredTransaction | undefined {
    return this.store.transactions.head(genesis);
  }

  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    return this.store.transactions.range(genesis, Math.max(first, 1), last);
  }

  holdings(genesis: Address): Holdings {
    return this.store.outputs.heldBy(genesis);
  }

  balance(genesis: Address): Balance {
    return this.store.outputs.balanceOf(genesis);
  }

  uco(genesis: Address): bigint {
    return this.store.outputs.ucoOf(genesis);
  }

  unspentPage(genesis: Address, limit: number, before?: number): StoredOutput[] {
    return this.store.outputs.rows.unspentPage(genesis, limit, before);
  }

  foundBy({ foundOutputs }: StoredTransaction): Output[] {
    return [...inOutputOrder(foundOutputs.map((id) => this.store.outputs.rows.byId(id)).reverse())];
  }

  countBefore(genesis: Address, timestamp: number): number {
    return this.store.transactions.countBefore(genesis, timestamp);
  }

  page(limit: number, offset: number, type?: TransactionType): StoredTransaction[] {
    return this.store.transactions.page(limit, offset, type);
  }
}
