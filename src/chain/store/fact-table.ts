import { Backlog } from "./backlog.js";
import type { Connection } from "./connection.js";

export const LIVE = "FROM facts WHERE ended IS NULL AND kind = ?";

/** Sets a record, or ends it. */
export interface FactChange {
  readonly seq: number;
  readonly kind: string;
  readonly key: string;
  readonly fact: { readonly rank: number; readonly value: unknown } | undefined;
  readonly size: number;
  /** Takes it back from what its kind remembers. */
  undo(): void;
}

/** The rows of all kinds of facts. */
export class FactTable {
  private readonly backlog: Backlog<FactChange>;
  /** Rises whenever written rows are undone, which outdates anything remembered of them. */
  revision = 0;

  constructor(readonly sql: Connection) {
    this.backlog = new Backlog(sql, {
      tables: /\bfacts\b/,
      sizeOf: ({ size }) => size,
      write: (changes) => {
        for (const change of changes) this.write(change);
      },
    });
  }

  add(change: FactChange): void {
    this.backlog.add(change);
  }

  revertTo(seq: number): void {
    const { dropped, isWritten } = this.backlog.revertTo(seq);
    for (const change of dropped.reverse()) change.undo();
    if (!isWritten) return;
    this.sql.write("DELETE FROM facts WHERE id > ?", this.sql.lastIdAt("facts", seq));
    this.sql.write("UPDATE facts SET ended = NULL WHERE ended > ?", seq);
    this.forgetCaches();
  }

  forgetCaches(): void {
    this.revision++;
  }

  private write({ seq, kind, key, fact }: FactChange): void {
    const { sql } = this;
    const found = sql.row<[id: number, made: number]>(`SELECT id, made ${LIVE} AND key = ?`, kind, key);
    // No revert can reach a row that ends under the number that made it, so a timer that ticks without effect leaves nothing.
    if (found?.[1] === seq) sql.write("DELETE FROM facts WHERE id = ?", found[0]);
    else if (found) sql.write("UPDATE facts SET ended = ? WHERE id = ?", seq, found[0]);
    if (!fact) return;
    const insert = "INSERT INTO facts (id, made, kind, key, rank, value) VALUES (?, ?, ?, ?, ?, ?)";
    sql.write(
      insert,
      seq > 0 ? null : sql.idBeforeHistory("facts"),
      seq,
      kind,
      key,
      fact.rank,
      JSON.stringify(fact.value),
    );
  }
}
