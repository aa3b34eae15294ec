import type { Address } from "../../protocol/address.js";
import { ActivityLog } from "./activity-log.js";
import { Balances } from "./balances.js";
import { Blocks } from "./blocks.js";
import { Codes } from "./codes.js";
import { Connection, type Redo } from "./connection.js";
import { withoutLog } from "./database-file.js";
import { FactTable } from "./fact-table.js";
import { Facts } from "./facts.js";
import { Meta } from "./meta.js";
import { openDatabase } from "./open-database.js";
import { Outputs } from "./outputs.js";
import { Snapshots } from "./snapshots.js";
import { Transactions } from "./transactions.js";

/** All that a workspace holds. Writes gather in one SQLite transaction until `commit` or `rollback`. */
export class Store {
  private readonly sql: Connection;
  private readonly factTable: FactTable;
  private readonly metaValues: Meta;
  readonly snapshots: Snapshots;
  readonly balances: Balances;
  readonly outputs: Outputs;
  readonly transactions: Transactions;
  readonly blocks: Blocks;
  readonly activity: ActivityLog;
  /** The chain that each address made for an impersonation stands for. */
  readonly aliases: Facts<Address>;
  /** Rises whenever writes are undone, after which a point or an entry's id may mean another. */
  revision = 0;
  rollbacks = 0;

  /** Without a file, the store is in memory. */
  constructor(
    readonly file?: string,
    bytes?: Buffer,
  ) {
    this.sql = new Connection(openDatabase(file ?? bytes));
    this.factTable = new FactTable(this.sql);
    this.metaValues = new Meta(this.sql);
    this.snapshots = new Snapshots(this.sql);
    this.balances = new Balances(this.sql);
    this.outputs = new Outputs(this.sql, this.balances);
    this.transactions = new Transactions(this.sql, this.outputs, new Codes(this.sql), this.facts("contract"));
    this.blocks = new Blocks(this.sql, this.transactions);
    this.activity = new ActivityLog(this.sql);
    this.aliases = this.facts("alias");
  }

  /** The number that rows written now carry. */
  get seq(): number {
    return this.sql.seq;
  }

  /** Writes rows that were there from the start, so that no revert takes them away. */
  beforeHistory(write: () => void): void {
    const { seq } = this.sql;
    this.sql.writeQueues();
    this.sql.seq = 0;
    try {
      write();
      this.sql.writeQueues();
    } finally {
      this.sql.seq = seq;
    }
  }

  /** Finds where history ends. Call it once after opening. */
  resume(): void {
    const last = (table: string) => this.sql.value<number>(`SELECT max(seq) FROM ${table}`) ?? 0;
    this.sql.resume(Math.max(last("transactions"), last("blocks"), last("snapshots")) + 1);
  }

  facts<T>(kind: string): Facts<T> {
    return new Facts(this.factTable, kind);
  }

  /** Values that stand outside history. */
  meta<T>(key: string): T | undefined {
    return this.metaValues.get(key);
  }

  setMeta(key: string, value: unknown): void {
    this.metaValues.set(key, value);
  }

  /** Undoes all that came after a sealed number. */
  revertTo(seq: number): void {
    this.revision++;
    this.sql.revertTo(seq);
  }

  /** What brings back all that came after a sealed number, once that is undone. Undefined unless all of it still waits. */
  redoAfter(seq: number): Redo[] | undefined {
    const redos = this.sql.queues.map((queue) => queue.redoAfter(seq));
    return redos.every((redo) => redo !== undefined) ? redos : undefined;
  }

  commit(): void {
    this.sql.commit();
  }

  rollback(): void {
    if (!this.sql.isChanging) return;
    this.sql.rollback();
    this.rollbacks++;
    this.revision++;
  }

  private commitWholly(): void {
    this.snapshots.writeLastId();
    this.sql.commit({ wholly: true });
  }

  /** Commits, and writes a compact copy. */
  copyTo(file: string): void {
    this.commitWholly();
    this.sql.database.prepare("VACUUM INTO ?").run(file);
  }

  /**
   * Copies the database to memory, and returns what opens the copy, also after this store is closed. Undefined if it
   * has more than `limit` bytes, or while a change is being written.
   */
  copyForLater(limit: number): (() => Store) | undefined {
    if (this.sql.isChanging) return undefined;
    this.sql.writeQueues();
    const size = this.sql.value<number>("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size") ?? 0;
    if (size > limit) return undefined;
    this.commitWholly();
    const bytes = this.sql.database.serialize();
    return () => new Store(undefined, withoutLog(this.file ?? "The chain", bytes));
  }

  /** Throws if any page of the file is damaged. It reads them all. */
  verify(): void {
    const verdict = String(this.sql.database.pragma("quick_check(1)", { simple: true }));
    if (verdict !== "ok") throw Object.assign(new Error(verdict.replaceAll("\n", " ")), { code: "SQLITE_CORRUPT" });
  }

  close(): void {
    this.sql.database.close();
  }
}
