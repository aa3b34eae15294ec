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
import { decodeTransaction, encodeTransaction } from "../../protocol/transaction/transaction-encoding.js";
import { fundsOutput } from "../assets.js";
import { twinName } from "../spending.js";
import { type Codes, hasCode, isSameCode } from "./codes.js";
import type { Connection } from "./connection.js";
import type { Facts } from "./facts.js";
import { FreshStamp } from "./fresh-stamp.js";
import type { Outputs, StoredOutput } from "./outputs.js";
import { decodeStamp, encodeStamp, StoredStamp } from "./stamp-record.js";
import { UnwrittenTransactions } from "./unwritten-transactions.js";
import { WriteQueue } from "./write-queue.js";

export interface StoredTransaction extends ValidatedTransaction {
  readonly seq: number;
  readonly genesis: Address;
  /** From 1 along its chain. 0 for an impersonated transaction, which belongs to a chain without extending it. */
  readonly position: number;
  readonly codeId: number | null;
  /** The ids of the outputs that its chain held when it was validated. */
  readonly foundOutputs: readonly number[];
}

export interface Appended {
  readonly transaction: ValidatedTransaction;
  /** Its encoding, which is asked for only when it is written, and about the size of that. */
  readonly bytes: () => Buffer;
  readonly size: number;
  readonly genesis: Address;
  readonly extendsChain: boolean;
}

type Row = [seq: number, Address, position: number, timestamp: number, code: number | null, body: Buffer, Buffer];

const SELECT = "SELECT seq, hex(genesis), position, timestamp, code, body, stamp FROM transactions";
const OF_CHAIN = "WHERE genesis = unhex(?) AND position";
const HEAD_CACHE_BYTES = 8 * 1024 * 1024;
const MAX_UNDONE = 1000;
const MAX_KNOWN_ADDRESSES = 1000;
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

export class Transactions {
  private readonly queue: WriteQueue<Unwritten>;
  private readonly unwritten = new UnwrittenTransactions<StoredTransaction>();
  /** Of what is written. False for a chain that has none. */
  private readonly heads = new LRUCache<Address, StoredTransaction | false>({ maxSize: HEAD_CACHE_BYTES });
  /** Where the latest transactions that a revert took away had stood. */
  readonly undone = new LRUCache<Address, { genesis: Address; position: number }>({ max: MAX_UNDONE });
  /** Of what is written. False for an address that no transaction has. */
  private readonly chains = new Map<Address, Address | false>();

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
    const stamp = new StoredStamp(timestamp, record, this.outputs);
    return toStored(coded, stamp, { seq, genesis, position, codeId, foundOutputs: record.found });
  };

  private select(clause: string, ...parameters: (string | number)[]): StoredTransaction[] {
    return this.sql.rows<Row>(`${SELECT} ${clause}`, ...parameters).map(this.fromRow);
  }

  private selectWritten(clause: string, ...parameters: (string | number)[]): StoredTransaction[] {
    return this.sql.writtenRows<Row>(`${SELECT} ${clause}`, ...parameters).map(this.fromRow);
  }

  private rememberHead(head: StoredTransaction): void {
    const { content, code, contract } = head.data;
    const size = content.length + code.length + (contract?.bytecode.length ?? 0) + head.foundOutputs.length * 256;
    this.heads.set(head.genesis, head, { size: size + ENTRY_OVERHEAD_BYTES });
  }

  byAddress(address: Address): StoredTransaction | undefined {
    return (
      this.unwritten.byAddress(address) ??
      this.selectWritten("WHERE address = unhex(?)", address)[0] ??
      this.sql.fork?.byAddress(address)
    );
  }

  /** The chain of a stored transaction. */
  genesisOf(address: Address): Address | undefined {
    let genesis = this.unwritten.byAddress(address)?.genesis ?? this.chains.get(address);
    if (genesis === undefined) {
      const select = "SELECT hex(genesis) FROM transactions WHERE address = unhex(?)";
      genesis = this.sql.writtenRows<[Address]>(select, address)[0]?.[0] ?? false;
      if (this.chains.size >= MAX_KNOWN_ADDRESSES) this.chains.clear();
      this.chains.set(address, genesis);
    }
    return genesis || this.sql.fork?.genesisOf(address);
  }

  /** The last transaction of a chain. */
  head(genesis: Address): StoredTransaction | undefined {
    const known = this.unwritten.head(genesis) ?? this.heads.get(genesis);
    if (known !== undefined) return known || this.sql.fork?.head(genesis);
    const head =
      this.selectWritten(`${OF_CHAIN} > 0 ORDER BY position DESC LIMIT 1`, genesis)[0] ?? this.sql.fork?.head(genesis);
    if (head) this.rememberHead(head);
    else this.heads.set(genesis, false, { size: ENTRY_OVERHEAD_BYTES });
    return head;
  }

  length(genesis: Address): number {
    return this.head(genesis)?.position ?? 0;
  }

  /** A chain's transactions between two positions, both included, oldest first. */
  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    const start = Math.max(first, 1);
    const written = this.selectWritten(`${OF_CHAIN} BETWEEN ? AND ? ORDER BY position`, genesis, start, last);
    const own = written.concat(this.unwritten.range(genesis, start, last));
    return this.sql.fork?.range(genesis, start, last).concat(own) ?? own;
  }

  /** How many of a chain's transactions are older than a time in milliseconds. */
  countBefore(genesis: Address, timestamp: number): number {
    const select = `SELECT timestamp FROM transactions ${OF_CHAIN} = ?`;
    const timeAt = (at: number) =>
      this.sql.value<number>(select, genesis, at) ?? this.range(genesis, at, at)[0]?.stamp.timestamp;
    // What was forked is all from before the end of the fork's second.
    const { fork } = this.sql;
    const forked = fork && timestamp >= (fork.point.time + 1) * 1000 ? fork.length(genesis) : 0;
    return bisect(this.length(genesis), (at) => at <= forked || (timeAt(at) as number) < timestamp);
  }

  /** The UCO that a chain held after its transactions, at up to `points` of them, evenly spread and oldest first. */
  ucoHistory(genesis: Address, points: number): { timestamp: number; uco: bigint }[] {
    const forked = this.sql.fork?.length(genesis) ?? 0;
    const length = this.length(genesis) - forked;
    const count = Math.min(points, length);
    return Array.from({ length: count }, (_, point) => {
      const position = count === 1 ? length : 1 + Math.round((point * (length - 1)) / (count - 1));
      const select = `SELECT timestamp, uco_after FROM transactions ${OF_CHAIN} = ?`;
      const [timestamp, uco] = this.sql.row(select, genesis, forked + position) as [number, string];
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
    const select = "SELECT timestamp FROM transactions WHERE seq >= ? ORDER BY seq LIMIT 1";
    const lastBefore = (time: number) =>
      bisect(this.sql.seq, (seq) => (this.sql.value<number>(select, seq) ?? time) < time);
    return this.select("WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT +?", lastBefore(from), lastBefore(to), limit);
  }

  /** The chains whose last transaction has code, by the number at which they got that code, newest first. */
  contracts(limit: number, beforeSeq = Number.MAX_SAFE_INTEGER): { genesis: Address; seq: number }[] {
    return this.deployments.downFrom(beforeSeq - 1, limit).map(({ key, rank }) => ({ genesis: key, seq: rank }));
  }

  /** Lists a contract of the forked network, after all that were deployed here. */
  listForked(genesis: Address): void {
    this.deployments.set(genesis, true, Math.min(this.deployments.first()?.rank ?? 0, 0) - 1);
  }

  addressesBetween(afterSeq: number, lastSeq: number): Address[] {
    const select = "SELECT hex(address) FROM transactions WHERE seq > ? AND seq <= ? ORDER BY seq";
    const written = this.queue.isWrittenAfter(afterSeq)
      ? this.sql.writtenRows<[Address]>(select, afterSeq, lastSeq)
      : [];
    const addresses = written.map(([address]) => address);
    for (const { seq, stored } of this.queue.after(afterSeq)) if (seq <= lastSeq) addresses.push(stored.address);
    return addresses;
  }

  /** Stores a validated transaction and applies its ledger operations. */
  append({ transaction, bytes, size, genesis, extendsChain }: Appended): StoredTransaction {
    const { data } = transaction;
    const head = this.head(genesis);
    const foundOutputs = this.outputs.heldBy(genesis).ids();
    const { consumed, created } = this.applyLedger(transaction, genesis);
    const ucoAfter = this.outputs.heldBy(genesis).uco;

    const keepsCode = isSameCode(head?.data ?? EMPTY_DATA, data);
    const codeId = hasCode(data) ? (keepsCode && head?.codeId) || this.codes.store(data) : null;
    if (extendsChain && !isNetworkType(transaction.type) && !keepsCode) {
      if (codeId === null) this.deployments.delete(genesis);
      else this.deployments.set(genesis, true, this.sql.seq);
    }
    const position = extendsChain ? (head?.position ?? 0) + 1 : 0;
    const stamp = new FreshStamp(transaction.stamp, consumed, created, bytes, extendsChain ? head?.stamp : undefined);
    const seq = this.sql.seal();
    const stored = toStored(transaction, stamp, { seq, genesis, position, codeId, foundOutputs });
    this.queue.add({ seq, stored, bytes, ucoAfter, size: UNWRITTEN_BYTES + size + 8 * foundOutputs.length });
    this.unwritten.add(stored);
    return stored;
  }

  private write(rows: readonly Unwritten[]): void {
    for (const { seq, stored, bytes, ucoAfter } of rows) {
      const { address, genesis, position, type, data, codeId, stamp } = stored;
      const withoutCode = () => encodeTransaction({ ...stored, data: { ...data, code: "", contract: null } }).bytes;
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
        codeId === null ? bytes() : withoutCode(),
        encodeStamp(stamp as FreshStamp, stored.foundOutputs),
      );
      this.chains.delete(address);
    }
    for (const head of this.unwritten.removeOldest(rows.map(({ stored }) => stored))) this.rememberHead(head);
  }

  private applyLedger({ address: from, stamp }: ValidatedTransaction, genesis: Address) {
    const { outputs } = this;
    const { timestamp, consumedInputs, unspentOutputs } = stamp;
    const consumed = consumedInputs.map((input) => (isStored(input) ? input : outputs.insertSpent(genesis, input)));
    const distinct = new Map(unspentOutputs.map((output) => [twinName(output), output]));
    const stored = outputs.replace(genesis, consumedInputs.filter(isStored), [...distinct.values()]);
    const own = new Map(stored.map((output) => [twinName(output), output]));
    for (const movement of stamp.movements) {
      const { to, amount, token } = movement;
      if (to === genesis && own.has(twinName(movement))) continue;
      outputs.replace(to, [], [fundsOutput(from, timestamp, amount, token)]);
    }
    for (const contract of stamp.recipients) outputs.replace(contract, [], [{ type: "call", from, timestamp }]);
    return { consumed, created: unspentOutputs.map((output) => own.get(twinName(output)) as StoredOutput) };
  }

  revertTo(seq: number): void {
    const { dropped, isWritten } = this.queue.revertTo(seq);
    for (const { stored } of dropped.reverse()) {
      const { address, genesis, position } = stored;
      this.unwritten.removeNewest(stored);
      if (position > 0) this.undone.set(address, { genesis, position });
    }
    if (isWritten) this.deleteAfter(seq);
  }

  private deleteAfter(seq: number): void {
    const select =
      "SELECT hex(address), hex(genesis), position FROM transactions WHERE seq > ? ORDER BY seq DESC LIMIT +?";
    const latest = this.sql.rows<[Address, Address, number]>(select, seq, MAX_UNDONE);
    if (latest.length === MAX_UNDONE) this.forgetCaches();
    for (const [address, genesis, position] of latest) {
      this.heads.delete(genesis);
      this.chains.delete(address);
      if (position > 0) this.undone.set(address, { genesis, position });
    }
    this.sql.write("DELETE FROM transactions WHERE seq > ?", seq);
  }

  forgetCaches(): void {
    this.heads.clear();
    this.chains.clear();
    this.unwritten.clear();
  }
}

/** The last of 1 to `count` that passes a test which only the first ones pass; 0 if none does. */
function bisect(count: number, passes: (position: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
