import type { Address } from "../../protocol/address.js";

interface Placed {
  readonly address: Address;
  readonly genesis: Address;
  /** 0 for one that does not extend its chain. */
  readonly position: number;
}

/** Finds the transactions that SQLite does not have yet, by address and by their place on a chain. */
export class UnwrittenTransactions<Transaction extends Placed> {
  private readonly all = new Map<Address, Transaction>();
  /** By genesis address, oldest first. */
  private readonly chainEnds = new Map<Address, Transaction[]>();

  byAddress(address: Address): Transaction | undefined {
    return this.all.get(address);
  }

  head(genesis: Address): Transaction | undefined {
    return this.chainEnds.get(genesis)?.at(-1);
  }

  /** Between two positions, both included. */
  range(genesis: Address, first: number, last: number): Transaction[] {
    const end = this.chainEnds.get(genesis) ?? [];
    const from = end[0]?.position ?? 0;
    return end.slice(Math.max(first - from, 0), Math.max(last + 1 - from, 0));
  }

  add(transaction: Transaction): void {
    const { address, genesis, position } = transaction;
    this.all.set(address, transaction);
    if (position === 0) return;
    const end = this.chainEnds.get(genesis);
    if (end) end.push(transaction);
    else this.chainEnds.set(genesis, [transaction]);
  }

  removeNewest({ address, genesis, position }: Transaction): void {
    this.all.delete(address);
    if (position > 0) this.cut(genesis, -1, 1);
  }

  /** Returns the last of them on each chain. */
  removeOldest(transactions: readonly Transaction[]): Iterable<Transaction> {
    const heads = new Map<Address, Transaction>();
    for (const transaction of transactions) {
      this.all.delete(transaction.address);
      if (transaction.position > 0) heads.set(transaction.genesis, transaction);
    }
    for (const [genesis, head] of heads) this.cut(genesis, 0, (this.chainEnds.get(genesis)?.indexOf(head) ?? -1) + 1);
    return heads.values();
  }

  clear(): void {
    this.all.clear();
    this.chainEnds.clear();
  }

  private cut(genesis: Address, start: number, count: number): void {
    const end = this.chainEnds.get(genesis);
    end?.splice(start, count);
    if (end?.length === 0) this.chainEnds.delete(genesis);
  }
}
