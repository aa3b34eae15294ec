import type { Address } from "../../protocol/address.js";
import type { Connection } from "./connection.js";
import { WriteQueue } from "./write-queue.js";

export const KEPT_ENTRIES = 100_000;
const PRUNE_EVERY = 100;

export interface ActivityRecord {
  readonly id: number;
  /** The first entry of its trace. A trace's entries have consecutive ids. */
  readonly root: number;
  /** Bits to filter on. */
  readonly tags: number;
  readonly chain: Address;
  /** For a transaction's entry. */
  readonly address: Address | null;
  json(): string;
  /** About the bytes that it holds on to until it is written. */
  readonly size: number;
}

/** The most recent entries of all traces. */
export class ActivityLog {
  private readonly queue: WriteQueue<{ readonly seq: number; readonly record: ActivityRecord }>;
  private readonly lastId: () => number;

  constructor(private readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bactivity\b/,
      sizeOf: ({ record }) => record.size,
      write: (rows) => {
        for (const { seq, record } of rows) this.write(seq, record);
      },
      deleteAfter: (seq) => sql.write("DELETE FROM activity WHERE id > ?", sql.lastIdAt("activity", seq)),
    });
    this.lastId = this.queue.newest(
      ({ record }) => record.id,
      () => sql.value<number>("SELECT max(id) FROM activity") ?? 0,
    );
  }

  nextId(): number {
    return this.lastId() + 1;
  }

  append(record: ActivityRecord): void {
    this.queue.add({ seq: this.sql.seq, record });
  }

  private write(seq: number, record: ActivityRecord): void {
    const { id, root, tags, chain, address } = record;
    const insert = "INSERT INTO activity VALUES (?, ?, ?, ?, unhex(?), unhex(?), ?)";
    this.sql.write(insert, id, seq, root, tags, chain, address, record.json());
    if (id > KEPT_ENTRIES && id % PRUNE_EVERY === 0)
      this.sql.write("DELETE FROM activity WHERE id <= ?", id - KEPT_ENTRIES);
  }

  /** The latest entry for a transaction's address: a refused one may have had it before. */
  lastIdOf(address: Address): number | undefined {
    return this.sql.value("SELECT max(id) FROM activity WHERE address = unhex(?)", address);
  }

  /** The JSON of every entry of the trace that this one is in. */
  traceAround(id: number): string[] {
    const root = this.sql.value<number>("SELECT root FROM activity WHERE id = ?", id);
    if (root === undefined) return [];
    const next = this.sql.value<number>("SELECT id FROM activity WHERE id > ? AND root != ? LIMIT 1", id, root);
    const select = "SELECT value FROM activity WHERE id >= ? AND id < ? ORDER BY id";
    return this.sql.rows<[string]>(select, root, next ?? Number.MAX_SAFE_INTEGER).flat();
  }

  /** Newest first, of the entries that have any of the tags. */
  page(limit: number, before: number, tags: number, chain: Address | null): string[] {
    const select = `SELECT value FROM activity WHERE id < ? AND tags & ? AND chain = coalesce(unhex(?), chain)
      ORDER BY id DESC LIMIT +?`;
    return this.sql.rows<[string]>(select, before, tags, chain, limit).flat();
  }
}
