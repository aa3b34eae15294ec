import type { Connection } from "./connection.js";
import { WriteQueue } from "./write-queue.js";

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
  private readonly queue: WriteQueue<FactChange>;
  /** Rises whenever written rows are undone, which outdates anything remembered of them. */
  revision = 0;

  constructor(readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bfacts\b/,
      sizeOf: ({ size }) => size,
      write: (changes) => this.write(changes),
    });
  }

  add(change: FactChange): void {
    this.queue.add(change);
  }

  revertTo(seq: number): void {
    const { dropped, isWritten } = this.queue.revertTo(seq);
    for (const change of dropped.reverse()) change.undo();
    if (!isWritten) return;
    this.sql.write("DELETE FROM facts WHERE id > ?", this.sql.lastIdAt("facts", seq));
    this.sql.write("UPDATE facts SET ended = NULL WHERE ended > ?", seq);
    this.forgetCaches();
  }

  forgetCaches(): void {
    this.revision++;
  }

  /** No revert can reach a row that ends under the number that made it, so a timer that ticks without effect leaves none. */
  private write(changes: readonly FactChange[]): void {
    const latest = new Map<string, FactChange>();
    const endings = new Map<FactChange, number>();
    for (const change of changes) {
      const name = `${change.kind}\n${change.key}`;
      const earlier = latest.get(name);
      if (earlier) endings.set(earlier, change.seq);
      else this.endWritten(change);
      latest.set(name, change);
    }
    for (const change of changes) {
      const { seq, kind, key, fact } = change;
      const ended = endings.get(change) ?? null;
      if (!fact || ended === seq) continue;
      const id = seq > 0 ? null : this.sql.idBeforeHistory("facts");
      const json = JSON.stringify(fact.value);
      this.sql.write("INSERT INTO facts VALUES (?, ?, ?, ?, ?, ?, ?)", id, seq, ended, kind, key, fact.rank, json);
    }
  }

  private endWritten({ seq, kind, key }: FactChange): void {
    const found = this.sql.row<[id: number, made: number]>(`SELECT id, made ${LIVE} AND key = ?`, kind, key);
    if (found?.[1] === seq) this.sql.write("DELETE FROM facts WHERE id = ?", found[0]);
    else if (found) this.sql.write("UPDATE facts SET ended = ? WHERE id = ?", seq, found[0]);
  }
}
