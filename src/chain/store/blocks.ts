import type { Address } from "../../protocol/address.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { Hex } from "../../support/hex.js";
import type { Connection } from "./connection.js";
import type { Transactions } from "./transactions.js";
import { WriteQueue } from "./write-queue.js";

/** A microblock holds the transactions since the block before it, at that block's height. A key block adds one. */
export interface Block {
  readonly seq: number;
  readonly kind: "key" | "micro";
  readonly height: number;
  /** Milliseconds. */
  readonly timestamp: number;
  readonly hash: Hex;
}

type Row = [seq: number, kind: Block["kind"], height: number, timestamp: number, hash: Hex];

const SELECT = "SELECT seq, kind, height, timestamp, hex(hash) FROM blocks";
/** A hash ends with its block's sequence number, which finds the block without an index of random keys. */
const SEQ_DIGITS = 10;
const BLOCK_BYTES = 256;

export class Blocks {
  private readonly queue: WriteQueue<Block>;
  /** Undefined only until the key block of height 0 is made. */
  private readonly last: () => Block | undefined;

  constructor(
    private readonly sql: Connection,
    private readonly transactions: Transactions,
  ) {
    this.queue = new WriteQueue(sql, {
      tables: /\bblocks\b/,
      sizeOf: () => BLOCK_BYTES,
      write: (blocks) => {
        for (const { seq, kind, height, timestamp, hash } of blocks)
          sql.write("INSERT INTO blocks VALUES (?, ?, ?, ?, unhex(?))", seq, kind, height, timestamp, hash);
      },
      deleteAfter: (seq) => sql.write("DELETE FROM blocks WHERE seq > ?", seq),
    });
    this.last = this.queue.newest(
      (block): Block | undefined => block,
      () => this.page(1)[0],
    );
  }

  private select(clause: string, ...parameters: (string | number)[]): Block[] {
    return this.sql
      .rows<Row>(`${SELECT} ${clause}`, ...parameters)
      .map(([seq, kind, height, timestamp, hash]) => ({ seq, kind, height, timestamp, hash }));
  }

  /** Newest first. */
  page(limit: number, beforeSeq = Number.MAX_SAFE_INTEGER): Block[] {
    return this.select("WHERE seq < ? ORDER BY seq DESC LIMIT +?", beforeSeq, limit);
  }

  top(): Block {
    return this.last() as Block;
  }

  keyBlockAt(height: number): Block | undefined {
    return this.select("WHERE kind = 'key' AND height = ?", height)[0];
  }

  byHash(hash: Hex): Block | undefined {
    const seq = Number.parseInt(hash.slice(-SEQ_DIGITS), 16) || 0;
    return this.select("WHERE seq = ? AND hash = unhex(?)", seq, hash)[0];
  }

  previous({ seq }: Block): Block | undefined {
    return this.page(1, seq)[0];
  }

  /** The microblock of the transaction with this sequence number. */
  holding(seq: number): Block | undefined {
    return this.select("WHERE seq > ? ORDER BY seq LIMIT 1", seq)[0];
  }

  transactionsOf(block: Block): Address[] {
    return this.transactions.addressesBetween(this.previous(block)?.seq ?? 0, block.seq);
  }

  /** The transactions that no block holds yet. */
  loose(): Address[] {
    return this.transactions.addressesBetween(this.last()?.seq ?? 0, this.sql.seq);
  }

  append(kind: Block["kind"], timestamp: number, transactions: readonly Address[] = []): Block {
    const top = this.last();
    const height = top ? top.height + Number(kind === "key") : 0;
    const seq = this.sql.seal();
    const digest = sha256Hex(`${top?.hash ?? ""} ${kind} ${timestamp} ${transactions.join(" ")}`);
    const hash = digest.slice(0, -SEQ_DIGITS) + seq.toString(16).toUpperCase().padStart(SEQ_DIGITS, "0");
    const block = { seq, kind, height, timestamp, hash };
    this.queue.add(block);
    return block;
  }
}
