/** Keeps something in step with a table's waiting rows. */
export interface Follower<Row> {
  added?(row: Row): void;
  /** SQLite now has these, which were the oldest. */
  written?(rows: readonly Row[]): void;
  /** A revert took these, newest first. */
  dropped?(rows: readonly Row[]): void;
  /** A revert took rows from SQLite too, and none waits. */
  deleted?(): void;
  /** A rollback outdated all that it knows. These rows wait now. */
  reset?(waiting: readonly Row[]): void;
}

/** How something is found by a key: in the newest waiting row that has the key, or else in SQLite. */
export interface Finder<Row, Key, Found> {
  /** Undefined for a row that does not count. */
  keyOf(row: Row): Key | undefined;
  foundIn(row: Row): Found;
  /** Its statements see only the rows that are written. */
  read(key: Key): Found;
  /** About its bytes in memory. With this, what is written or read stays at hand for a while. */
  sizeOf?(found: Found): number;
}

const KEPT_BYTES = 8 * 1024 * 1024;
const SWEEP_AFTER = 2000;

/** A read that every transaction makes, and so must not have the queue written. */
export class Lookup<Row, Key, Found> implements Follower<Row> {
  /** Oldest first. */
  private readonly waiting = new Map<Key, Row[]>();
  private readonly kept = new Map<Key, Found>();
  private keptBytes = 0;
  private droppedSinceSweep = 0;

  constructor(
    private readonly finder: Finder<Row, Key, Found>,
    private readonly withoutWriting: <T>(read: () => T) => T,
  ) {}

  get(key: Key): Found {
    const rows = this.waiting.get(key);
    if (rows?.length) return this.finder.foundIn(rows[rows.length - 1] as Row);
    const kept = this.kept.get(key);
    if (kept !== undefined || this.kept.has(key)) return kept as Found;
    const found = this.withoutWriting(() => this.finder.read(key));
    this.keep(key, found);
    return found;
  }

  /** What `read` finds in SQLite, and then the key's waiting rows that are `wanted`. */
  list<T extends Found>(key: Key, read: () => T[], wanted: (found: T) => boolean): T[] {
    const waiting = (this.waiting.get(key) ?? []).map((row) => this.finder.foundIn(row) as T);
    return this.withoutWriting(read).concat(waiting.filter(wanted));
  }

  added(row: Row): void {
    const key = this.finder.keyOf(row);
    if (key === undefined) return;
    const rows = this.waiting.get(key);
    if (rows) rows.push(row);
    else this.waiting.set(key, [row]);
  }

  written(rows: readonly Row[]): void {
    // Counted first, since a key may have thousands of rows and each cut moves the rest.
    const counts = new Map<Key, number>();
    for (const row of rows) {
      const key = this.finder.keyOf(row);
      if (key !== undefined) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    for (const [key, count] of counts) {
      const waiting = this.waiting.get(key) as Row[];
      this.keep(key, this.finder.foundIn(waiting[count - 1] as Row));
      if (waiting.length === count) this.waiting.delete(key);
      else waiting.splice(0, count);
    }
  }

  dropped(rows: readonly Row[]): void {
    for (const row of rows) {
      const key = this.finder.keyOf(row);
      if (key !== undefined) this.waiting.get(key)?.pop();
    }
    // Tests make the same keys after each revert, and a large Map slows down where one is deleted and set again and again.
    this.droppedSinceSweep += rows.length;
    if (this.droppedSinceSweep < SWEEP_AFTER) return;
    this.droppedSinceSweep = 0;
    for (const [key, left] of this.waiting) if (left.length === 0) this.waiting.delete(key);
  }

  deleted(): void {
    this.kept.clear();
    this.keptBytes = 0;
  }

  reset(waiting: readonly Row[]): void {
    this.deleted();
    this.waiting.clear();
    for (const row of waiting) this.added(row);
  }

  private keep(key: Key, found: Found): void {
    if (!this.finder.sizeOf) return;
    if (this.keptBytes > KEPT_BYTES) this.deleted();
    this.keptBytes += this.finder.sizeOf(found);
    this.kept.set(key, found);
  }
}
