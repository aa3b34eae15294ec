import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import {
  EMPTY_DATA,
  isNetworkType,
  type Output,
  TRANSACTION_TYPES,
  type Transaction,
  type TransactionType,
  type ValidatedTransaction,
  type ValidationStamp,
} from "../../protocol/transaction/transaction.js";
import { decodeTransaction, withoutCode } from "../../protocol/transaction/transaction-encoding.js";
import { bisect } from "../../support/bisect.js";
import { fundsOutput } from "../assets.js";
import type { StoredOutput } from "../holdings.js";
import { inStoringOrder } from "../output-order.js";
import type { StoredTransaction } from "../reader.js";
import { twinName } from "../spending.js";
import { type Codes, hasCode, isSameCode } from "./codes.js";
import type { Connection } from "./connection.js";
import type { Facts } from "./facts.js";
import { FreshStamp } from "./fresh-stamp.js";
import type { Lookup } from "./lookup.js";
import type { Outputs } from "./outputs.js";
import { decodeStamp, encodeStamp, StoredStamp } from "./stamp-record.js";
import { WriteQueue } from "./write-queue.js";

export interface Appended {
  readonly transaction: ValidatedTransaction;
  /** Its encoding, which is asked for only when it is written, and about the size of that. */
  readonly bytes: () => Buffer;
  readonly size: number;
  readonly genesis: Address;
  readonly extendsChain: boolean;
  /** The transaction that it follows on its chain. */
  readonly previous: StoredTransaction | undefined;
}

type Row = [seq: number, Address, position: number, timestamp: number, code: number | null, body: Buffer, Buffer];

const SELECT = "SELECT seq, hex(genesis), position, timestamp, code, body, stamp FROM transactions";
const OF_CHAIN = "WHERE genesis = unhex(?) AND position";
const MAX_UNDONE = 1000;
const UNWRITTEN_BYTES = 1024;
const ENTRY_OVERHEAD_BYTES = 4096;

interface Unwritten extends Pick<Appended, "bytes" | "size"> {
  readonly seq: number;
  readonly stored: StoredTransaction;
  readonly ucoAfter: bigint;
}

function isStored(output: Output): output is StoredOutput {
  return "id" in output;
}

/** Field by field, since spreading objects of several shapes is slow. */
function toStored(
  { version, type, data, address, previousPublicKey, signatures }: Transaction,
  stamp: ValidationStamp,
  { seq, genesis, position, codeId, foundOutputs }: Omit<StoredTransaction, keyof ValidatedTransaction>,
): StoredTransaction {
  return {
    version,
    type,
    data,
    address,
    previousPublicKey,
    signatures,
    stamp,
    seq,
    genesis,
    position,
    codeId,
    foundOutputs,
  };
}

type Found = StoredTransaction | undefined;

function sizeOf(found: Found): number {
  const { content, code, contract } = found?.data ?? EMPTY_DATA;
  const outputs = found?.foundOutputs.length ?? 0;
  return ENTRY_OVERHEAD_BYTES + content.length + code.length + (contract?.bytecode.length ?? 0) + 256 * outputs;
}

export class Transactions {
  private readonly queue: WriteQueue<Unwritten>;
  private readonly addresses: Lookup<Unwritten, Address, Found>;
  private readonly heads: Lookup<Unwritten, Address, Found>;
  /** Where the latest transactions that a revert took away had stood. */
  readonly undone = new LRUCache<Address, { genesis: Address; position: number }>({ max: MAX_UNDONE });

  constructor(
    private readonly sql: Connection,
    private readonly outputs: Outputs,
    private readonly codes: Codes,
    private readonly deployments: Facts<true>,
  ) {
    this.queue = new WriteQueue(sql, {
      tables: /\btransactions\b/,
      sizeOf: ({ size }) => size,
      write: (rows) => this.write(rows),
      deleteAfter: (seq) => this.deleteAfter(seq),
    });
    this.addresses = this.queue.lookup<Address, Found>({
      keyOf: ({ stored }) => stored.address,
      foundIn: ({ stored }) => stored,
      read: (address) => this.select("WHERE address = unhex(?)", address)[0],
      sizeOf,
    });
    this.heads = this.queue.lookup<Address, Found>({
      keyOf: ({ stored }) => (stored.position > 0 ? stored.genesis : undefined),
      foundIn: ({ stored }) => stored,
      read: (genesis) => this.select(`${OF_CHAIN} > 0 ORDER BY position DESC LIMIT 1`, genesis)[0],
      sizeOf,
    });
    this.queue.follow({
      dropped: (rows) => {
        for (const { stored } of rows) this.noteUndone(stored.address, stored.genesis, stored.position);
      },
    });
  }

  private readonly fromRow = ([
    seq,
    genesis,
    position,
    timestamp,
    codeId,
    body,
    stampBytes,
  ]: Row): StoredTransaction => {
    const transaction = decodeTransaction(body);
    const coded =
      codeId === null ? transaction : { ...transaction, data: { ...transaction.data, ...this.codes.byId(codeId) } };
    const record = decodeStamp(stampBytes);
    const stamp = new StoredStamp(timestamp, record, this.outputs.rows);
    return toStored(coded, stamp, { seq, genesis, position, codeId, foundOutputs: record.found });
  };

  private select(clause: string, ...parameters: (string | number)[]): StoredTransaction[] {
    return this.sql.rows<Row>(`${SELECT} ${clause}`, ...parameters).map(this.fromRow);
  }

  byAddress(address: Address): Found {
    return this.addresses.get(address);
  }

  head(genesis: Address): Found {
    return this.heads.get(genesis);
  }

  /** Between two positions from 1 on, both included, oldest first. */
  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    return this.heads.list(
      genesis,
      () => this.select(`${OF_CHAIN} BETWEEN ? AND ? ORDER BY position`, genesis, first, last),
      ({ position }) => position >= first && position <= last,
    );
  }

  /** The length of a chain before a time in milliseconds. Here and below, what it had before history counts. */
  countBefore(genesis: Address, timestamp: number): number {
    return this.countBelow(genesis, "timestamp", timestamp);
  }

  /** The length of a chain before a sequence number. */
  lengthBefore(genesis: Address, seq: number): number {
    return this.countBelow(genesis, "seq", seq);
  }

  private countBelow(genesis: Address, column: "seq" | "timestamp", bound: number): number {
    const select = `SELECT 1 FROM transactions ${OF_CHAIN} = ? AND +${column} >= ?`;
    return bisect(this.head(genesis)?.position ?? 0, (at) => !this.sql.row(select, genesis, at, bound));
  }

  /** The UCO that a chain held after its transactions, at up to `points` of them, evenly spread and oldest first. */
  ucoHistory(genesis: Address, points: number): { timestamp: number; uco: bigint }[] {
    const earlier = this.lengthBefore(genesis, 0);
    const length = (this.head(genesis)?.position ?? 0) - earlier;
    const count = Math.min(points, length);
    return Array.from({ length: count }, (_, point) => {
      const position = count === 1 ? length : 1 + Math.round((point * (length - 1)) / (count - 1));
      const select = `SELECT timestamp, uco_after FROM transactions ${OF_CHAIN} = ?`;
      const [timestamp, uco] = this.sql.row(select, genesis, earlier + position) as [number, string];
      return { timestamp, uco: BigInt(uco) };
    });
  }

  hasType(type: TransactionType): boolean {
    return this.sql.value("SELECT 1 FROM transactions WHERE type = ? LIMIT 1", TRANSACTION_TYPES[type]) !== undefined;
  }

  /** Of all chains, oldest first. */
  page(limit: number, offset: number, type?: TransactionType): StoredTransaction[] {
    if (!type) return this.select("ORDER BY seq LIMIT +? OFFSET +?", limit, offset);
    return this.select("WHERE type = ? ORDER BY seq LIMIT +? OFFSET +?", TRANSACTION_TYPES[type], limit, offset);
  }

  /** Of all chains, from one time in milliseconds up to another, which is left out. */
  between(from: number, to: number, limit: number): StoredTransaction[] {
    const [after, last] = [this.lastSeqBefore(from), this.lastSeqBefore(to)];
    return this.select("WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT +?", after, last, limit);
  }

  /** Of the last transaction before a time in milliseconds; 0 if there is none. */
  lastSeqBefore(time: number): number {
    const select = "SELECT timestamp FROM transactions WHERE seq >= ? ORDER BY seq LIMIT 1";
    return bisect(this.sql.seq, (seq) => (this.sql.value<number>(select, seq) ?? time) < time);
  }

  /** The chains whose last transaction has code, by the number at which they got that code, newest first. */
  contracts(limit: number, beforeSeq = Number.MAX_SAFE_INTEGER): { genesis: Address; seq: number }[] {
    return this.deployments.downFrom(beforeSeq - 1, limit).map(({ key, rank }) => ({ genesis: key, seq: rank }));
  }

  /** Lists a contract from before history, after all that were deployed here. */
  listOldest(genesis: Address): void {
    this.deployments.set(genesis, true, Math.min(this.deployments.first()?.rank ?? 0, 0) - 1);
  }

  addressesBetween(afterSeq: number, lastSeq: number): Address[] {
    const select = "SELECT hex(address), seq FROM transactions WHERE seq > ? AND seq <= ? ORDER BY seq";
    const read = () => this.sql.rows<[Address, number]>(select, afterSeq, lastSeq);
    const found = this.queue.listAfter(afterSeq, read, ({ seq, stored }): [Address, number] => [stored.address, seq]);
    return found.filter(([, seq]) => seq <= lastSeq).map(([address]) => address);
  }

  /** Stores a validated transaction and applies its ledger operations. */
  append({ transaction, bytes, size, genesis, extendsChain, previous }: Appended): StoredTransaction {
    const { data } = transaction;
    const foundOutputs = this.outputs.heldBy(genesis).ids();
    const { consumed, created } = this.applyLedger(transaction, genesis);
    const ucoAfter = this.outputs.heldBy(genesis).uco;

    const keepsCode = isSameCode(previous?.data ?? EMPTY_DATA, data);
    const codeId = hasCode(data) ? (keepsCode && previous?.codeId) || this.codes.store(data) : null;
    if (extendsChain && !isNetworkType(transaction.type) && !keepsCode) {
      if (codeId === null) this.deployments.delete(genesis);
      else this.deployments.set(genesis, true, this.sql.seq);
    }
    const position = extendsChain ? (previous?.position ?? 0) + 1 : 0;
    const stamp = new FreshStamp(transaction.stamp, consumed, created, bytes, previous?.stamp);
    const seq = this.sql.seal();
    const stored = toStored(transaction, stamp, { seq, genesis, position, codeId, foundOutputs });
    this.queue.add({ seq, stored, bytes, ucoAfter, size: UNWRITTEN_BYTES + size + 8 * foundOutputs.length });
    return stored;
  }

  private write(rows: readonly Unwritten[]): void {
    for (const { seq, stored, bytes, ucoAfter } of rows) {
      const { address, genesis, position, type, codeId, stamp } = stored;
      this.sql.write(
        "INSERT INTO transactions VALUES (?, unhex(?), unhex(?), ?, ?, ?, ?, ?, ?, ?)",
        seq,
        address,
        genesis,
        position,
        TRANSACTION_TYPES[type],
        stamp.timestamp,
        codeId,
        String(ucoAfter),
        codeId === null ? bytes() : withoutCode(stored, bytes()),
        encodeStamp(stamp as FreshStamp, stored.foundOutputs),
      );
    }
  }

  private applyLedger({ address: from, stamp }: ValidatedTransaction, genesis: Address) {
    const { outputs } = this;
    const { timestamp, consumedInputs, unspentOutputs } = stamp;
    const consumed = consumedInputs.map((input) => (isStored(input) ? input : outputs.insertSpent(genesis, input)));
    const distinct = new Map(unspentOutputs.map((output) => [twinName(output), output]));
    const stored = outputs.replace(genesis, consumedInputs.filter(isStored), inStoringOrder([...distinct.values()]));
    const own = new Map(stored.map((output) => [twinName(output), output]));
    for (const movement of stamp.movements) {
      const { to, amount, token } = movement;
      if (to === genesis && own.has(twinName(movement))) continue;
      outputs.replace(to, [], [fundsOutput(from, timestamp, amount, token)]);
    }
    for (const contract of stamp.recipients) outputs.replace(contract, [], [{ type: "call", from, timestamp }]);
    return { consumed, created: unspentOutputs.map((output) => own.get(twinName(output)) as StoredOutput) };
  }

  private deleteAfter(seq: number): void {
    const select =
      "SELECT hex(address), hex(genesis), position FROM transactions WHERE seq > ? ORDER BY seq DESC LIMIT +?";
    for (const row of this.sql.rows<[Address, Address, number]>(select, seq, MAX_UNDONE)) this.noteUndone(...row);
    this.sql.write("DELETE FROM transactions WHERE seq > ?", seq);
  }

  private noteUndone(address: Address, genesis: Address, position: number): void {
    if (position > 0) this.undone.set(address, { genesis, position });
  }
}
