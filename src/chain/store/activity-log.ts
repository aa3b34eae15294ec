import type { Address } from "../../protocol/address.js";
import type { Connection } from "./connection.js";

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
  readonly json: string;
}

/** The most recent entries of all traces. */
export class ActivityLog {
  private last: { id: number; undone: number } | undefined;

  constructor(private readonly sql: Connection) {}

  nextId(): number {
    const { undone } = this.sql;
    if (this.last?.undone !== undone) this.last = { id: this.sql.value("SELECT max(id) FROM activity") ?? 0, undone };
    return this.last.id + 1;
  }

  append({ id, root, tags, chain, address, json }: ActivityRecord): void {
    const insert = "INSERT INTO activity VALUES (?, ?, ?, ?, unhex(?), unhex(?), ?)";
    this.sql.write(insert, id, this.sql.seq, root, tags, chain, address, json);
    if (this.last) this.last.id = id;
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

  revertTo(seq: number): void {
    this.sql.write("DELETE FROM activity WHERE id > ?", this.sql.lastIdAt("activity", seq));
  }
}
