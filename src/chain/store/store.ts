import type { Address } from "../../protocol/address.js";
import type { Fork } from "../fork/fork.js";
import { ActivityLog } from "./activity-log.js";
import { Balances } from "./balances.js";
import { Blocks } from "./blocks.js";
import { Codes } from "./codes.js";
import { Connection } from "./connection.js";
import { withoutLog } from "./database-file.js";
import { FactTable } from "./fact-table.js";
import { Facts } from "./facts.js";
import { Meta } from "./meta.js";
import { openDatabase } from "./open-database.js";
import { Outputs } from "./outputs.js";
import { Past } from "./past.js";
import { Snapshots } from "./snapshots.js";
import { States } from "./states.js";
import { type StoredTransaction, Transactions } from "./transactions.js";

/** All that a workspace holds. Writes gather in one SQLite transaction until `commit` or `rollback`. */
export class Store {
  private readonly sql: Connection;
  private readonly codes: Codes;
  private readonly factTable: FactTable;
  private readonly metaValues: Meta;
  /** Those that go back with history. */
  private readonly tables: readonly { revertTo(seq: number): void; forgetCaches?(): void }[];
  readonly snapshots: Snapshots;
  readonly balances: Balances;
  readonly states: States;
  readonly outputs: Outputs;
  readonly transactions: Transactions;
  readonly blocks: Blocks;
  readonly activity: ActivityLog;
  readonly past: Past;
  /** The chain that each address made for an impersonation stands for. */
  readonly aliases: Facts<Address>;

  /** Without a file, the store is in memory. */
  constructor(
    readonly file?: string,
    bytes?: Buffer,
  ) {
    this.sql = new Connection(openDatabase(file ?? bytes));
    this.codes = new Codes(this.sql);
    this.factTable = new FactTable(this.sql);
    this.metaValues = new Meta(this.sql);
    this.snapshots = new Snapshots(this.sql);
    this.balances = new Balances(this.sql, (owner) => this.outputs.inHand(owner));
    this.states = new States(this.sql);
    this.outputs = new Outputs(this.sql, this.balances, this.states);
    this.transactions = new Transactions(this.sql, this.outputs, this.codes, this.facts("contract"));
    this.blocks = new Blocks(this.sql, this.transactions);
    this.activity = new ActivityLog(this.sql);
    this.past = new Past(this.sql, this);
    this.aliases = this.facts("alias");
    this.tables = [
      this.outputs,
      this.transactions,
      this.codes,
      this.blocks,
      this.activity,
      this.factTable,
      this.snapshots,
    ];
  }

  /** The number that rows written now carry. */
  get seq(): number {
    return this.sql.seq;
  }

  get fork(): Fork | undefined {
    return this.sql.fork;
  }

  /** From now on, a read of what the workspace lacks goes to a forked network, and may throw `NotFetched`. */
  readThrough(fork: Fork): void {
    this.sql.fork = fork;
  }

  /** Reads only the workspace's own transactions, and sums of what it has fetched. It never throws `NotFetched`. */
  locally<T>(read: () => T): T {
    const { fork } = this.sql;
    this.sql.fork = undefined;
    try {
      return read();
    } finally {
      this.sql.fork = fork;
    }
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
    this.sql.seq = Math.max(last("transactions"), last("blocks"), last("snapshots")) + 1;
    for (const queue of this.sql.queues) queue.resume(this.sql.seq);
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

  /** An address that is on no chain is its own genesis. */
  genesisOf(address: Address): Address {
    return this.transactions.genesisOf(address) ?? this.aliases.get(address) ?? address;
  }

  /** The last transaction of the chain that an address is on. */
  lastTransaction(address: Address): StoredTransaction | undefined {
    return this.transactions.head(this.genesisOf(address));
  }

  /** Undoes all that came after a sealed number. */
  revertTo(seq: number): void {
    this.past.revision++;
    for (const table of this.tables) table.revertTo(seq);
    this.sql.seq = seq + 1;
  }

  commit(): void {
    this.sql.commit();
  }

  rollback(): void {
    if (!this.sql.isChanging) return;
    this.sql.rollback();
    this.past.revision++;
    for (const table of this.tables) table.forgetCaches?.();
    this.fork?.forgetCaches();
    // What found rows in the queues is forgotten too.
    this.sql.writeQueues();
    this.resume();
  }

  /** Commits, and writes a compact copy. */
  copyTo(file: string): void {
    this.sql.commit({ wholly: true });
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
    this.sql.commit({ wholly: true });
    const bytes = this.sql.database.serialize();
    return () => new Store(undefined, withoutLog(this.file ?? "The chain", bytes));
  }

  /** Throws if any page of the file is damaged. It reads them all. */
  verify(): void {
    const verdict = String(this.sql.database.pragma("quick_check(1)", { simple: true }));
    if (verdict !== "ok") throw Object.assign(new Error(verdict.replaceAll("\n", " ")), { code: "SQLITE_CORRUPT" });
  }

  close(): void {
    this.fork?.close();
    this.sql.database.close();
  }
}
