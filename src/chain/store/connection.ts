import type Sqlite from "better-sqlite3";
import type { Fork } from "../fork/fork.js";

const SAVEPOINTS_PER_COMMIT = 1000;

type Parameter = string | number | Buffer | null;

/**
 * The database with its prepared statements and its sequence number. A write opens a transaction if none is open.
 * Write `LIMIT +?`: with a bare parameter there, SQLite plans the statement again for every call.
 */
export class Connection {
  private readonly statements = new Map<string, Sqlite.Statement>();
  /** The number that rows written now carry. */
  seq = 1;
  /** True only if nothing has been written under that number. */
  isSeqUnused = false;
  /** Rises whenever writes are undone, which outdates anything remembered of them. */
  undone = 0;

  /** The network that reads fall back on, if the workspace is a fork. */
  fork: Fork | undefined;
  isWriting = false;
  private savepoints = 0;

  constructor(readonly database: Sqlite.Database) {}

  private prepare(sql: string): Sqlite.Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.database.prepare(sql);
      if (statement.reader) statement.raw();
      this.statements.set(sql, statement);
    }
    return statement;
  }

  row<Row extends unknown[]>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.prepare(sql).get(...parameters) as Row | undefined;
  }

  rows<Row extends unknown[]>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.prepare(sql).all(...parameters) as Row[];
  }

  value<T>(sql: string, ...parameters: Parameter[]): T | undefined {
    return this.row<[T | null]>(sql, ...parameters)?.[0] ?? undefined;
  }

  /** Returns the id of the row inserted, if any. */
  write(sql: string, ...parameters: Parameter[]): number {
    if (!this.isWriting) this.begin();
    this.isSeqUnused = false;
    return Number(this.prepare(sql).run(...parameters).lastInsertRowid);
  }

  private begin(): void {
    if (!this.database.inTransaction) this.prepare("BEGIN").run();
    if (this.database.memory) this.prepare("SAVEPOINT work").run();
    this.isWriting = true;
  }

  /** Null lets SQLite give the next. Rows from before history count down from -1, where no revert reaches. */
  newId(table: "outputs" | "facts"): number | null {
    return this.seq > 0 ? null : Math.min(this.value<number>(`SELECT min(id) FROM ${table}`) ?? 0, 0) - 1;
  }

  /** Closes the present sequence number and returns it: a point that history can go back to. */
  seal(): number {
    this.isSeqUnused = true;
    return this.seq++;
  }

  /** The last id of a table that `seq` or an earlier number made. It looks only at the rows after that one. */
  lastIdAt(table: "outputs" | "facts" | "activity", seq: number): number {
    return this.value<number>(`SELECT id FROM ${table} WHERE made <= ? ORDER BY id DESC LIMIT 1`, seq) ?? 0;
  }

  /** In memory, SQLite's commit takes time in proportion to the whole database, so most only release a savepoint. */
  commit({ wholly = false } = {}): void {
    const isEnough = this.database.memory && !wholly && this.savepoints < SAVEPOINTS_PER_COMMIT;
    if (isEnough && this.isWriting) {
      this.prepare("RELEASE work").run();
      this.savepoints++;
    } else if (!isEnough && this.database.inTransaction) {
      this.prepare("COMMIT").run();
      this.savepoints = 0;
    }
    this.isWriting = false;
  }

  rollback(): void {
    this.undone++;
    this.isSeqUnused = false;
    const undo = this.database.memory ? ["ROLLBACK TO work", "RELEASE work"] : ["ROLLBACK"];
    if (this.isWriting && this.database.inTransaction) for (const statement of undo) this.prepare(statement).run();
    this.isWriting = false;
  }
}
