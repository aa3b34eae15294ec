import { type Fact, type FactTable, FEW, type Known, LIVE } from "./fact-table.js";

const CHANGE_BYTES = 512;

const comesBefore = (a: Fact<unknown>, b: Fact<unknown>) => a.rank < b.rank || (a.rank === b.rank && a.key < b.key);

/**
 * One kind of small record, found by key or ordered by rank, that goes back with history. A value
 * never changes once it is set, and may come back as its JSON reads.
 */
export class Facts<T> {
  constructor(
    private readonly table: FactTable,
    private readonly kind: string,
  ) {}

  private select(clause: string, ...parameters: (string | number)[]): Fact<T>[] {
    return this.table.select(this.kind, clause, ...parameters);
  }

  private current(): Known<T> {
    return this.table.known.get(this.kind) as Known<T>;
  }

  get(key: string): T | undefined {
    const { all } = this.current();
    return (all ? all.find((fact) => fact.key === key) : this.select("AND key = ?", key)[0])?.value;
  }

  first(): Fact<T> | undefined {
    const known = this.current();
    if (known.all) return known.all[0];
    known.first ??= this.select("ORDER BY rank, key LIMIT 1")[0];
    if (!known.first) known.all = [];
    return known.first;
  }

  /** The last whose rank is at most `rank`. */
  lastUpTo(rank: number): Fact<T> | undefined {
    return this.downFrom(rank, 1)[0];
  }

  /** A `limit` of -1 is none, here and in `list`. */
  downFrom(rank: number, limit: number): Fact<T>[] {
    const few = this.current().all?.filter((fact) => fact.rank <= rank);
    if (few) return few.reverse().slice(0, limit < 0 ? FEW : limit);
    return this.select("AND rank <= ? ORDER BY rank DESC, key DESC LIMIT +?", rank, limit);
  }

  /** In order of rank. */
  list({ limit = -1, offset = 0, from = Number.MIN_SAFE_INTEGER, to = Number.MAX_SAFE_INTEGER } = {}): Fact<T>[] {
    const few = this.current().all?.filter(({ rank }) => rank >= from && rank <= to);
    if (few) return few.slice(offset, limit < 0 ? FEW : offset + limit);
    return this.select("AND rank BETWEEN ? AND ? ORDER BY rank, key LIMIT +? OFFSET +?", from, to, limit, offset);
  }

  withKeyPrefix(prefix: string): Fact<T>[] {
    const few = this.current().all?.filter(({ key }) => key.startsWith(prefix));
    return few ?? this.select("AND key >= ? AND key < ?", prefix, `${prefix}\uffff`);
  }

  count(): number {
    return this.current().all?.length ?? this.table.sql.value<number>(`SELECT count(*) ${LIVE}`, this.kind) ?? 0;
  }

  /** `size` is about the bytes of a value that may be large. */
  set(key: string, value: T, rank = 0, size = typeof value === "string" ? value.length : 0): void {
    this.change(key, { key, rank, value }, size);
  }

  delete(key: string): void {
    if (this.get(key) !== undefined) this.change(key, undefined, 0);
  }

  private change(key: string, fact: Fact<T> | undefined, size: number): void {
    const all = this.current().all?.filter((each) => each.key !== key);
    if (fact) all?.splice(all.findLastIndex((each) => comesBefore(each, fact)) + 1, 0, fact);
    const known = { all: all && all.length <= FEW ? all : undefined };
    this.table.queue.add({ seq: this.table.sql.seq, kind: this.kind, key, fact, size: CHANGE_BYTES + size, known });
  }
}
