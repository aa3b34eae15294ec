import type { Connection } from "./connection.js";

export interface SnapshotRecord<T> {
  readonly id: number;
  readonly seq: number;
  readonly value: T;
}

/** Named points of history. An id is never used again, so a stale one cannot reach another point. */
export class Snapshots<T> {
  constructor(private readonly sql: Connection) {}

  private select(clause: string, parameter: number): SnapshotRecord<T>[] {
    return this.sql
      .rows<[number, number, string]>(`SELECT id, seq, value FROM snapshots ${clause}`, parameter)
      .map(([id, seq, json]) => ({ id, seq, value: JSON.parse(json) as T }));
  }

  take(value: T): number {
    return this.sql.write("INSERT INTO snapshots (seq, value) VALUES (?, ?)", this.sql.seal(), JSON.stringify(value));
  }

  byId(id: number): SnapshotRecord<T> | undefined {
    return this.select("WHERE id = ?", id)[0];
  }

  /** Newest first. */
  latest(limit: number): SnapshotRecord<T>[] {
    return this.select("ORDER BY id DESC LIMIT +?", limit);
  }

  /** The last sequence number under which anything but a snapshot was written. */
  lastChange(): number {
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

  /** Saves from a revert to `seq` the later snapshots whose `unchangedSince` says that they hold the same rows. */
  moveUnchangedTo(seq: number): void {
    this.sql.write("UPDATE snapshots SET seq = ? WHERE seq > ? AND value ->> 'unchangedSince' <= ?", seq, seq, seq);
  }

  /** Whether this id was ever given out. */
  existed(id: number): boolean {
    return id >= 1 && id <= (this.sql.value<number>("SELECT seq FROM sqlite_sequence WHERE name = 'snapshots'") ?? 0);
  }
}
