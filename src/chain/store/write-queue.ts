import type { Connection } from "./connection.js";

/** In bytes of memory, about, for each queue of a chain in memory. */
export const QUEUE_LIMIT = 16 * 1024 * 1024;
/** Past the limit, so much of the oldest is written at a time. */
const BATCH = 256 * 1024;

export interface Keeper<Row> {
  /** A statement that names one of these has the queue written first. */
  readonly tables: RegExp;
  sizeOf(row: Row): number;
  /** Oldest first. After a rollback it may get the same rows again. */
  write(rows: readonly Row[]): void;
}

/**
 * The newest rows of a table, which SQLite does not have yet. On disk every commit writes them. In memory they wait
 * until a statement needs them, so a test that ends or reverts first never pays for encoding and signing them.
 */
export class WriteQueue<Row extends { readonly seq: number }> {
  private waiting: Row[] = [];
  private size = 0;
  /** No row in SQLite is later. */
  private writtenUpTo = 0;
  /** What waited at the last commit: some has been written since, some is the start of `waiting`, some was dropped. */
  private committed: { written: Row[]; waiting: number; dropped: Row[] } = { written: [], waiting: 0, dropped: [] };
  private isWriting = false;

  constructor(
    private readonly sql: Connection,
    readonly keeper: Keeper<Row>,
  ) {
    sql.queues.push(this);
  }

  /** Oldest first. */
  get rows(): readonly Row[] {
    return this.waiting;
  }

  add(row: Row): void {
    this.sql.isChanging = true;
    this.waiting.push(row);
    this.size += this.keeper.sizeOf(row);
  }

  /** The rows after a sequence number, oldest first. */
  after(seq: number): Row[] {
    return this.waiting.slice(this.countUpTo(seq));
  }

  isWrittenAfter(seq: number): boolean {
    return this.writtenUpTo > seq;
  }

  /** Drops the rows after a sequence number. With `isWritten`, the caller must delete some from SQLite too. */
  revertTo(seq: number): { dropped: Row[]; isWritten: boolean } {
    this.sql.isChanging = true;
    const { rows: dropped, committed } = this.take(this.countUpTo(seq), this.waiting.length);
    if (committed.length > 0) this.committed.dropped = committed.concat(this.committed.dropped);
    const isWritten = this.isWrittenAfter(seq);
    this.writtenUpTo = Math.min(this.writtenUpTo, seq);
    return { dropped, isWritten };
  }

  /** Writes the oldest rows. */
  write(count = this.waiting.length): void {
    if (count === 0 || this.isWriting) return;
    const { rows, committed } = this.take(0, count);
    this.committed.written = this.committed.written.concat(committed);
    this.writtenUpTo = Math.max(this.writtenUpTo, (rows.at(-1) as Row).seq);
    this.isWriting = true;
    try {
      this.keeper.write(rows);
    } finally {
      this.isWriting = false;
    }
  }

  writeExcess(): void {
    if (this.size <= QUEUE_LIMIT) return;
    let count = 0;
    for (let { size } = this; size > QUEUE_LIMIT - BATCH; count++)
      size -= this.keeper.sizeOf(this.waiting[count] as Row);
    this.write(count);
  }

  noteCommit(): void {
    this.committed = { written: [], waiting: this.waiting.length, dropped: [] };
  }

  /** Goes back to the last commit. */
  rollback(): void {
    const { written, waiting, dropped } = this.committed;
    this.waiting = written.concat(this.waiting.slice(0, waiting), dropped);
    this.size = this.waiting.reduce((sum, row) => sum + this.keeper.sizeOf(row), 0);
    this.noteCommit();
  }

  /** Says that SQLite may hold any row up to a sequence number. */
  resume(seq: number): void {
    this.writtenUpTo = seq;
  }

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
