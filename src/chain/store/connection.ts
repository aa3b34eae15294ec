import type Sqlite from "better-sqlite3";

const SAVEPOINTS_PER_COMMIT = 1000;

type Parameter = string | number | Buffer | null;

/** Adds again the rows that came after a sequence number. History must stand at that number. */
export type Redo = () => void;

/** Rows that SQLite does not have yet. */
export interface Queue {
  readonly tables: RegExp;
  write(): void;
  writeExcess(): void;
  noteCommit(): void;
  revertTo(seq: number): void;
  /** Undefined if some of those rows are written. */
  redoAfter(seq: number): Redo | undefined;
  /** Goes back to the last commit, at which no row was later than `seq`. */
  restart(seq: number): void;
}

/**
 * The database with its prepared statements and its sequence number. A write opens a transaction if none is open.
 * Write `LIMIT +?`: with a bare parameter there, SQLite plans the statement again for every call.
 */
export class Connection {
  private readonly statements = new Map<string, { statement: Sqlite.Statement; queues: Queue[] }>();
  readonly queues: Queue[] = [];
  /** The number that rows written now carry. */
  seq = 1;
  private committedSeq = 1;
  /** Whether there is anything to commit or to roll back. */
  isChanging = false;
  private isWriting = false;
  private savepoints = 0;
  private readonly isInMemory: boolean;

  constructor(readonly database: Sqlite.Database) {
    this.isInMemory = database.memory;
  }

  /** Goes on from a number that no row has yet. */
  resume(seq: number): void {
    this.seq = seq;
    this.committedSeq = seq;
    for (const queue of this.queues) queue.restart(seq);
  }

  private prepare(sql: string) {
    let prepared = this.statements.get(sql);
    if (!prepared) {
      const statement = this.database.prepare(sql);
      if (statement.reader) statement.raw();
      prepared = { statement, queues: this.queues.filter(({ tables }) => tables.test(sql)) };
      this.statements.set(sql, prepared);
    }
    return prepared;
  }

  /** A statement for which SQLite has all the rows. */
  private ready(sql: string): Sqlite.Statement {
    const { statement, queues } = this.prepare(sql);
    this.writeQueues(queues);
    return statement;
  }

  writeQueues(queues = this.queues): void {
    const wasChanging = this.isChanging;
    for (const queue of queues) queue.write();
    // A read between changes has only moved what was committed.
    if (this.isChanging && !wasChanging) this.commit();
  }

  row<Row extends unknown[]>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.ready(sql).get(...parameters) as Row | undefined;
  }

  rows<Row extends unknown[]>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.ready(sql).all(...parameters) as Row[];
  }

  value<T>(sql: string, ...parameters: Parameter[]): T | undefined {
    return this.row<[T | null]>(sql, ...parameters)?.[0] ?? undefined;
  }

  /** Returns the id of the row inserted, if any. */
  write(sql: string, ...parameters: Parameter[]): number {
    this.isChanging = true;
    if (!this.isWriting) this.begin();
    return Number(this.ready(sql).run(...parameters).lastInsertRowid);
  }

  private run(sql: string): void {
    this.prepare(sql).statement.run();
  }

  private begin(): void {
    if (!this.database.inTransaction) this.run("BEGIN");
    if (this.isInMemory) this.run("SAVEPOINT work");
    this.isWriting = true;
  }

  /** Rows from before history count down from -1, where no revert reaches. */
  idBeforeHistory(table: "outputs" | "facts"): number {
    return Math.min(this.value<number>(`SELECT min(id) FROM ${table}`) ?? 0, 0) - 1;
  }

  /** Closes the present sequence number and returns it: a point that history can go back to. */
  seal(): number {
    return this.seq++;
  }

  /** The last id of a table that `seq` or an earlier number made. It looks only at the rows after that one. */
  lastIdAt(table: "outputs" | "facts" | "activity", seq: number): number {
    return this.value<number>(`SELECT id FROM ${table} WHERE made <= ? ORDER BY id DESC LIMIT 1`, seq) ?? 0;
  }

  /** Undoes all that came after a sealed number. */
  revertTo(seq: number): void {
    this.isChanging = true;
    for (const queue of this.queues) queue.revertTo(seq);
    this.seq = seq + 1;
  }

  /** In memory, SQLite's commit takes time in proportion to the whole database, so most only release a savepoint. */
  commit({ wholly = !this.isInMemory } = {}): void {
    const takesEarlierRows = wholly && this.isInMemory;
    if (!this.isChanging && !takesEarlierRows) return;
    for (const queue of this.queues) {
      if (wholly) queue.write();
      else queue.writeExcess();
    }
    const isEnough = !wholly && this.savepoints < SAVEPOINTS_PER_COMMIT;
    if (isEnough && this.isWriting) {
      this.run("RELEASE work");
      this.savepoints++;
    } else if (!isEnough && this.database.inTransaction) {
      this.run("COMMIT");
      this.savepoints = 0;
    }
    for (const queue of this.queues) queue.noteCommit();
    this.committedSeq = this.seq;
    this.isWriting = false;
    this.isChanging = false;
  }

  rollback(): void {
    const undo = this.isInMemory ? ["ROLLBACK TO work", "RELEASE work"] : ["ROLLBACK"];
    if (this.isWriting && this.database.inTransaction) for (const statement of undo) this.run(statement);
    this.resume(this.committedSeq);
    this.isWriting = false;
    this.isChanging = false;
  }
}
