import type { Connection } from "./connection.js";

export interface Fact<T> {
  readonly key: string;
  readonly rank: number;
  readonly value: T;
}

type Row = [key: string, rank: number, json: string];

const LIVE = "FROM facts WHERE ended IS NULL AND kind = ?";
const SELECT = `SELECT key, rank, value ${LIVE}`;

/** One kind of small record, found by key or ordered by rank, that goes back with history. Values are JSON. Keep one instance of a kind. */
export class Facts<T> {
  /** Every turn asks for the first timer. */
  private known: { first: Fact<T> | undefined; undone: number } | undefined;

  constructor(
    private readonly sql: Connection,
    private readonly kind: string,
  ) {}

  private select(clause: string, ...parameters: (string | number)[]): Fact<T>[] {
    return this.sql
      .rows<Row>(`${SELECT} ${clause}`, this.kind, ...parameters)
      .map(([key, rank, json]) => ({ key, rank, value: JSON.parse(json) as T }));
  }

  get(key: string): T | undefined {
    // Most kinds have no record on most chains.
    if (!this.first()) return undefined;
    return this.select("AND key = ?", key)[0]?.value;
  }

  first(): Fact<T> | undefined {
    const { undone } = this.sql.facts;
    if (this.known?.undone !== undone) this.known = { first: this.select("ORDER BY rank, key LIMIT 1")[0], undone };
    return this.known.first;
  }

  /** The last whose rank is at most `rank`. */
  lastUpTo(rank: number): Fact<T> | undefined {
    return this.downFrom(rank, 1)[0];
  }

  downFrom(rank: number, limit: number): Fact<T>[] {
    return this.select("AND rank <= ? ORDER BY rank DESC, key DESC LIMIT +?", rank, limit);
  }

  /** In order of rank. */
  list({ limit = -1, offset = 0, from = Number.MIN_SAFE_INTEGER, to = Number.MAX_SAFE_INTEGER } = {}): Fact<T>[] {
    return this.select("AND rank BETWEEN ? AND ? ORDER BY rank, key LIMIT +? OFFSET +?", from, to, limit, offset);
  }

  withKeyPrefix(prefix: string): Fact<T>[] {
    return this.select("AND key >= ? AND key < ?", prefix, `${prefix}\uffff`);
  }

  count(): number {
    return this.sql.value<number>(`SELECT count(*) ${LIVE}`, this.kind) ?? 0;
  }

  set(key: string, value: T, rank = 0): void {
    this.delete(key);
    const insert = "INSERT INTO facts (id, made, kind, key, rank, value) VALUES (?, ?, ?, ?, ?, ?)";
    const { seq } = this.sql;
    const id = seq > 0 ? null : this.sql.idBeforeHistory("facts");
    this.sql.write(insert, id, seq, this.kind, key, rank, JSON.stringify(value));
  }

  delete(key: string): void {
    this.known = undefined;
    this.sql.facts.changedAt = Math.max(this.sql.facts.changedAt, this.sql.seq);
    const found = this.sql.row<[id: number, made: number]>(`SELECT id, made ${LIVE} AND key = ?`, this.kind, key);
    if (!found) return;
    // No revert can reach a row made under the open number, so a timer that ticks without effect leaves nothing.
    if (found[1] === this.sql.seq) this.sql.write("DELETE FROM facts WHERE id = ?", found[0]);
    else this.sql.write("UPDATE facts SET ended = ? WHERE id = ?", this.sql.seq, found[0]);
  }
}

export function revertFacts(sql: Connection, seq: number): void {
  if (sql.facts.changedAt <= seq) return;
  sql.facts.changedAt = seq;
  sql.facts.undone++;
  sql.write("DELETE FROM facts WHERE id > ?", sql.lastIdAt("facts", seq));
  sql.write("UPDATE facts SET ended = NULL WHERE ended > ?", seq);
}
