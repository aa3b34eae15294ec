import type { ChainReader } from "../../chain/reader.js";
import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Recipient, Transaction } from "../../protocol/transaction/transaction.js";
import {
  decodeTransaction,
  encodeTransaction,
  payloadSizeOf,
} from "../../protocol/transaction/transaction-encoding.js";
import { type ExactJson, fromExactJson, toExactJson } from "../../protocol/value/exact-json.js";
import { asStored } from "../../protocol/value/stored-value.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";

export const MAX_POOL_SIZE = 100_000;

export interface PooledTransaction {
  readonly transaction: Transaction;
  readonly genesis: Address;
}

interface StoredRecord {
  readonly genesis: Address;
  readonly base64: string;
  /** Its manifest and each call's arguments, where the bytes would give back others, whose signature is not the same. */
  readonly given?: ExactJson;
}

/** It is encoded, and so signed, only when the store writes it. */
class Arrival implements PooledTransaction {
  constructor(
    readonly transaction: Transaction,
    readonly genesis: Address,
  ) {}

  toJSON(): StoredRecord {
    const { genesis, transaction } = this;
    const { contract, recipients } = transaction.data;
    const values = [contract?.manifest ?? null, ...recipients.map(({ args }) => args)];
    const isKept =
      asStored(values).stored === values && recipients.every(({ action, args }) => action !== null || !args);
    const base64 = encodeTransaction(transaction).bytes.toString("base64");
    return { genesis, base64, given: isKept ? undefined : toExactJson(values) };
  }
}

type Record = Arrival | StoredRecord;

function fromRecord(record: Record): PooledTransaction {
  if (record instanceof Arrival) return { genesis: record.genesis, transaction: record.transaction };
  const decoded = decodeTransaction(Buffer.from(record.base64, "base64"));
  return { genesis: record.genesis, transaction: record.given ? asGiven(decoded, record.given) : decoded };
}

function asGiven(transaction: Transaction, given: ExactJson): Transaction {
  const { data } = transaction;
  const [manifest, ...args] = fromExactJson(given) as [ValueMap, ...Recipient["args"][]];
  const contract = data.contract && { ...data.contract, manifest };
  const recipients = data.recipients.map((recipient, at) => ({ ...recipient, args: args[at] ?? null }));
  return { ...transaction, data: { ...data, contract, recipients } };
}

/** The transactions that wait for a microblock, in the order of their arrival. */
export class Pool {
  private readonly records: Facts<Record>;

  constructor(
    store: Store,
    private readonly chains: ChainReader,
  ) {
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
    const genesis = this.records.get(previous)?.genesis ?? this.chains.genesisOf(previous);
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
