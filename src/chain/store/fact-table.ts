import type { Connection } from "./connection.js";
import type { Lookup } from "./lookup.js";
import { WriteQueue } from "./write-queue.js";

export const LIVE = "FROM facts WHERE ended IS NULL AND kind = ?";
/** A kind with no more records than this is kept in memory too, as most are: every turn asks for the first timer. */
export const FEW = 32;

export interface Fact<T> {
  readonly key: string;
  readonly rank: number;
  readonly value: T;
}

/** What is at hand of a kind: all its records in order if they are few, or else at most the first. */
export interface Known<T> {
  all?: readonly Fact<T>[];
  first?: Fact<T>;
}

/** Sets a record, or ends it. */
interface FactChange {
  readonly seq: number;
  readonly kind: string;
  readonly key: string;
  readonly fact: Fact<unknown> | undefined;
  readonly size: number;
  /** After the change. */
  readonly known: Known<unknown>;
}

/** The rows of all kinds of facts. */
export class FactTable {
  readonly queue: WriteQueue<FactChange>;
  readonly known: Lookup<FactChange, string, Known<unknown>>;

  constructor(readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bfacts\b/,
      sizeOf: ({ size }) => size,
      write: (changes) => this.write(changes),
      deleteAfter(seq) {
        sql.write("DELETE FROM facts WHERE id > ?", sql.lastIdAt("facts", seq));
        sql.write("UPDATE facts SET ended = NULL WHERE ended > ?", seq);
      },
    });
    this.known = this.queue.lookup({
      keyOf: ({ kind }) => kind,
      foundIn: ({ known }) => known,
      read: (kind): Known<unknown> => {
        const isFew = sql.value(`SELECT 1 ${LIVE} LIMIT 1 OFFSET ${FEW}`, kind) === undefined;
        return { all: isFew ? this.select(kind, "ORDER BY rank, key") : undefined };
      },
      sizeOf: () => 0,
    });
  }

  select<T>(kind: string, clause: string, ...parameters: (string | number)[]): Fact<T>[] {
    return this.sql
      .rows<[string, number, string]>(`SELECT key, rank, value ${LIVE} ${clause}`, kind, ...parameters)
      .map(([key, rank, json]) => ({ key, rank, value: JSON.parse(json) as T }));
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
