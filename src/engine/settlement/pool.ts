import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import {
  decodeTransaction,
  encodeTransaction,
  payloadSizeOf,
} from "../../protocol/transaction/transaction-encoding.js";
import { DevnodeError } from "../../support/errors.js";

export const MAX_POOL_SIZE = 100_000;

export interface PooledTransaction {
  readonly transaction: Transaction;
  readonly genesis: Address;
}

interface StoredRecord {
  readonly genesis: Address;
  readonly base64: string;
}

/** It is encoded, and so signed, only when the store writes it. */
class Arrival implements PooledTransaction {
  constructor(
    readonly transaction: Transaction,
    readonly genesis: Address,
  ) {}

  toJSON(): StoredRecord {
    return { genesis: this.genesis, base64: encodeTransaction(this.transaction).bytes.toString("base64") };
  }
}

type Record = Arrival | StoredRecord;

function fromRecord(record: Record): PooledTransaction {
  if (record instanceof Arrival) return { genesis: record.genesis, transaction: record.transaction };
  return { genesis: record.genesis, transaction: decodeTransaction(Buffer.from(record.base64, "base64")) };
}

/** The transactions that wait for a microblock, in the order of their arrival. */
export class Pool {
  private readonly records: Facts<Record>;

  constructor(private readonly store: Store) {
    this.records = store.facts("pooled");
  }

  size(): number {
    return this.records.count();
  }

  isEmpty(): boolean {
    return this.records.first() === undefined;
  }

  first(): PooledTransaction | undefined {
    const first = this.records.first();
    return first && fromRecord(first.value);
  }

  get(address: Address): PooledTransaction | undefined {
    const record = this.records.get(address);
    return record && fromRecord(record);
  }

  /** `chain` is a genesis address. */
  list({
    limit = MAX_POOL_SIZE,
    offset = 0,
    chain,
  }: {
    limit?: number;
    offset?: number;
    chain?: Address;
  } = {}): PooledTransaction[] {
    const records = chain
      ? this.records
          .list()
          .filter(({ value }) => value.genesis === chain)
          .slice(offset, offset + limit)
      : this.records.list({ limit, offset });
    return records.map(({ value }) => fromRecord(value));
  }

  add(transaction: Transaction): void {
    const rank = (this.records.lastUpTo(Number.MAX_SAFE_INTEGER)?.rank ?? 0) + 1;
    if (rank - (this.records.first()?.rank ?? rank) >= MAX_POOL_SIZE) {
      throw new DevnodeError("pool_full", `The pool holds ${MAX_POOL_SIZE} transactions already. Emit a block first.`);
    }
    const previous = addressOf(transaction.previousPublicKey);
    const genesis = this.records.get(previous)?.genesis ?? this.store.genesisOf(previous);
    this.records.set(
      transaction.address,
      new Arrival(transaction, genesis),
      rank,
      payloadSizeOf(transaction, transaction.address),
    );
  }

  remove(address: Address): void {
    this.records.delete(address);
  }
}
