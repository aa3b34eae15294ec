import type { Address } from "../protocol/address.js";
import type { Balance } from "../protocol/transaction/transaction.js";
import { balanceOf } from "./assets.js";
import { Holdings } from "./holdings.js";
import { ChainReader, type StoredTransaction } from "./reader.js";
import type { Point } from "./store/output-rows.js";
import type { Store } from "./store/store.js";

const MAX_REMEMBERED = 1000;

/** Chains as they were at an earlier point: the present, less what the store has recorded since. */
export class Past extends ChainReader {
  private readonly seq: number;

  constructor(
    private readonly present: ChainReader,
    private readonly store: Store,
    private readonly point: Point,
  ) {
    super();
    [this.seq] = point;
  }

  genesisOf(address: Address): Address {
    return this.isLater(this.store.transactions.byAddress(address)) ? address : this.present.genesisOf(address);
  }

  transaction(address: Address): StoredTransaction | undefined {
    const found = this.present.transaction(address);
    return this.isLater(found) ? undefined : found;
  }

  readonly head = remembering((genesis) => {
    const present = this.present.head(genesis);
    if (!this.isLater(present)) return present;
    const length = this.store.transactions.lengthBefore(genesis, this.seq);
    return this.present.range(genesis, length, length)[0];
  });

  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    return this.present.range(genesis, first, last).filter((each) => !this.isLater(each));
  }

  readonly holdings = remembering(
    (genesis) =>
      new Holdings(this.store.outputs.rows.heldAt(this.point, genesis, this.present.holdings(genesis).outputs())),
  );

  readonly balance = remembering((genesis): Balance => balanceOf(this.holdings(genesis).outputs()));

  private isLater(transaction: StoredTransaction | undefined): boolean {
    return transaction !== undefined && transaction.seq >= this.seq;
  }
}

function remembering<T>(read: (address: Address) => T): (address: Address) => T {
  const known = new Map<Address, T>();
  return (address) => {
    if (known.size >= MAX_REMEMBERED) known.clear();
    if (!known.has(address)) known.set(address, read(address));
    return known.get(address) as T;
  };
}
