import type { Connection, Queue, Redo } from "./connection.js";
import { type Finder, type Follower, Lookup } from "./lookup.js";

/** In bytes of memory, about, for each queue of a chain in memory. */
export const QUEUE_LIMIT = 16 * 1024 * 1024;
/** Past the limit, so much of the oldest is written at a time. */
const BATCH = 256 * 1024;

/** How a table's rows are written and taken back. */
export interface Keeper<Row> {
  /** A statement that names one of these has the queue written first. */
  readonly tables: RegExp;
  sizeOf(row: Row): number;
  /** Oldest first. After a rollback it may get the same rows again. */
  write(rows: readonly Row[]): void;
  /** Undoes in SQLite all that came after a sequence number. */
  deleteAfter(seq: number): void;
}

const NO_ROWS: readonly never[] = [];

/**
 * The newest rows of a table, which SQLite does not have yet. On disk every commit writes them. In memory they wait
 * until a statement needs them, so a test that ends or reverts first never pays for encoding and signing them.
 */
export class WriteQueue<Row extends { readonly seq: number }> implements Queue {
  readonly tables: RegExp;
  private readonly followers: Follower<Row>[] = [];
  private waiting: Row[] = [];
  private size = 0;
  /** No row in SQLite is later. */
  private writtenUpTo = Number.POSITIVE_INFINITY;
  /** What waited at the last commit: some has been written since, some is the start of `waiting`, some was dropped. */
  private readonly committed = { written: NO_ROWS as readonly Row[], waiting: 0, dropped: NO_ROWS as readonly Row[] };
  private isHeld = false;

  constructor(
    private readonly sql: Connection,
    private readonly keeper: Keeper<Row>,
  ) {
    this.tables = keeper.tables;
    sql.queues.push(this);
  }

  follow<T extends Follower<Row>>(follower: T): T {
    this.followers.push(follower);
    return follower;
  }

  lookup<Key, Found>(finder: Finder<Row, Key, Found>): Lookup<Row, Key, Found> {
    return this.follow(new Lookup(finder, this.withoutWriting));
  }

  /** A lookup of what the table's newest row says. */
  newest<Found>(foundIn: (row: Row) => Found, read: () => Found): () => Found {
    const lookup = this.lookup({ keyOf: ({ seq }) => (seq > 0 ? 0 : undefined), foundIn, read, sizeOf: () => 0 });
    return () => lookup.get(0);
  }

  /** From the rows after a sequence number, oldest first: what `read` finds in SQLite, and then those that wait. */
  listAfter<T>(seq: number, read: () => T[], foundIn: (row: Row) => T): T[] {
    const waiting = this.waiting.slice(this.countUpTo(seq)).map(foundIn);
    return this.writtenUpTo > seq ? this.withoutWriting(read).concat(waiting) : waiting;
  }

  /** A read to which only some rows matter. It has the queue written only if one of those waits. */
  readAbout<T>(matters: (row: Row) => boolean, read: () => T): T {
    return this.waiting.findLast(matters) ? read() : this.withoutWriting(read);
  }

  add(row: Row): void {
    this.sql.isChanging = true;
    this.waiting.push(row);
    this.size += this.keeper.sizeOf(row);
    for (const follower of this.followers) follower.added?.(row);
  }

  revertTo(seq: number): void {
    const staying = this.countUpTo(seq);
    if (staying < this.waiting.length) {
      const { rows, committed } = this.take(staying, this.waiting.length);
      this.committed.dropped = committed.concat(this.committed.dropped);
      rows.reverse();
      for (const follower of this.followers) follower.dropped?.(rows);
    }
    if (this.writtenUpTo <= seq) return;
    this.writtenUpTo = seq;
    this.keeper.deleteAfter(seq);
    for (const follower of this.followers) follower.deleted?.();
  }

  redoAfter(seq: number): Redo | undefined {
    if (this.writtenUpTo > seq) return undefined;
    const rows = this.waiting.slice(this.countUpTo(seq));
    return () => {
      for (const row of rows) this.add(row);
    };
  }

  /** Writes the oldest rows. */
  write(count = this.waiting.length): void {
    if (count === 0 || this.isHeld) return;
    const { rows, committed } = this.take(0, count);
    this.committed.written = this.committed.written.concat(committed);
    this.writtenUpTo = Math.max(this.writtenUpTo, (rows.at(-1) as Row).seq);
    this.withoutWriting(() => this.keeper.write(rows));
    for (const follower of this.followers) follower.written?.(rows);
  }

  writeExcess(): void {
    if (this.size <= QUEUE_LIMIT) return;
    let count = 0;
    for (let { size } = this; size > QUEUE_LIMIT - BATCH; count++)
      size -= this.keeper.sizeOf(this.waiting[count] as Row);
    this.write(count);
  }

  noteCommit(): void {
    const { committed } = this;
    committed.written = committed.dropped = NO_ROWS;
    committed.waiting = this.waiting.length;
  }

  restart(seq: number): void {
    const { written, waiting, dropped } = this.committed;
    this.waiting = written.concat(this.waiting.slice(0, waiting), dropped);
    this.size = this.waiting.reduce((sum, row) => sum + this.keeper.sizeOf(row), 0);
    this.writtenUpTo = this.waiting[0]?.seq || seq;
    this.noteCommit();
    for (const follower of this.followers) follower.reset?.(this.waiting);
  }

  private readonly withoutWriting = <T>(work: () => T): T => {
    const { isHeld } = this;
    this.isHeld = true;
    try {
      return work();
    } finally {
      this.isHeld = isHeld;
    }
  };

  private countUpTo(seq: number): number {
    let count = this.waiting.length;
    while (count > 0 && (this.waiting[count - 1] as Row).seq > seq) count--;
    return count;
  }

  private take(start: number, count: number): { rows: Row[]; committed: Row[] } {
    const rows = this.waiting.splice(start, count);
    for (const row of rows) this.size -= this.keeper.sizeOf(row);
    const committed = rows.slice(0, Math.max(this.committed.waiting - start, 0));
    this.committed.waiting -= committed.length;
    return { rows, committed };
  }
}
