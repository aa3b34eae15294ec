import type { Connection } from "./connection.js";
import type { Lookup } from "./lookup.js";
import { WriteQueue } from "./write-queue.js";

export interface SnapshotRecord<T> {
  readonly id: number;
  readonly seq: number;
  readonly value: T;
}

const SNAPSHOT_BYTES = 256;

/** Named points of history. An id is never used again, so a stale one cannot reach another point. */
export class Snapshots {
  private readonly queue: WriteQueue<SnapshotRecord<object>>;
  private readonly records: Lookup<SnapshotRecord<object>, number, SnapshotRecord<object> | undefined>;
  private knownLastId: number | undefined;

  constructor(private readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bsnapshots\b/,
      sizeOf: () => SNAPSHOT_BYTES,
      write: (records) => {
        for (const { id, seq, value } of records)
          sql.write("INSERT INTO snapshots VALUES (?, ?, ?)", id, seq, JSON.stringify(value));
      },
      deleteAfter(seq) {
        sql.write("UPDATE snapshots SET seq = ? WHERE seq > ? AND value ->> 'unchangedSince' <= ?", seq, seq, seq);
        sql.write("DELETE FROM snapshots WHERE seq > ?", seq);
      },
    });
    this.records = this.queue.lookup({
      keyOf: ({ id }) => id,
      foundIn: (record): SnapshotRecord<object> | undefined => record,
      read: (id) => this.select<object>("WHERE id = ?", id)[0],
    });
  }

  private get lastId(): number {
    this.knownLastId ??= this.sql.value<number>("SELECT seq FROM sqlite_sequence WHERE name = 'snapshots'") ?? 0;
    return this.knownLastId;
  }

  private select<T>(clause: string, parameter: number): SnapshotRecord<T>[] {
    return this.sql
      .rows<[number, number, string]>(`SELECT id, seq, value FROM snapshots ${clause}`, parameter)
      .map(([id, seq, json]) => ({ id, seq, value: JSON.parse(json) as T }));
  }

  /** One that is `lasting` outlives going back to any point at which the chain was the same. */
  take(value: object, { lasting = false } = {}): number {
    const id = this.lastId + 1;
    this.knownLastId = id;
    this.queue.add({
      id,
      value: lasting ? { ...value, unchangedSince: this.lastChange() } : value,
      seq: this.sql.seal(),
    });
    if (lasting) this.queue.write();
    return id;
  }

  byId<T>(id: number): SnapshotRecord<T> | undefined {
    return this.records.get(id) as SnapshotRecord<T> | undefined;
  }

  /** Newest first. */
  latest<T>(limit: number): SnapshotRecord<T>[] {
    return this.select("ORDER BY id DESC LIMIT +?", limit);
  }

  /** The last sequence number under which anything but a snapshot was written. */
  private lastChange(): number {
    const lastMade = ["outputs", "facts", "activity"].map(
      (table) => `SELECT made FROM ${table} ORDER BY id DESC LIMIT 1`,
    );
    const queries = [
      "SELECT max(seq) FROM blocks",
      "SELECT max(spent) FROM outputs WHERE spent IS NOT NULL",
      "SELECT max(ended) FROM facts WHERE ended IS NOT NULL",
      ...lastMade,
    ];
    return Math.max(...queries.map((query) => this.sql.value<number>(query) ?? 0));
  }

  /** SQLite counts only the ids that it has seen, and a revert may have dropped the last ones unwritten. */
  writeLastId(): void {
    const { lastId, sql } = this;
    if (lastId === 0) return;
    sql.write("DELETE FROM sqlite_sequence WHERE name = 'snapshots'");
    sql.write("INSERT INTO sqlite_sequence VALUES ('snapshots', CAST(? AS INTEGER))", lastId);
  }

  /** Whether this id was ever given out. */
  existed(id: number): boolean {
    return id >= 1 && id <= this.lastId;
  }
}
