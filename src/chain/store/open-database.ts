import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type Sqlite from "better-sqlite3";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { sqlite } from "./driver.js";
import { APPLICATION_ID, MIGRATIONS } from "./schema.js";

/** The workspace's file failed, not the request. */
export class StorageError extends DevnodeError {}

/** Says what a SQLite failure means for the user. Other errors pass unchanged. */
export function explainStorageError(error: unknown, file: string | undefined): unknown {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  if (!code.startsWith("SQLITE_")) return error;
  const where = file ?? "the chain in memory";
  const explain = (name: string, message: string) => new StorageError(name, message, { cause: error });
  if (code.startsWith("SQLITE_BUSY")) {
    return explain(
      "workspace_in_use",
      `${where} is in use by another process. Stop it, or choose another --workspace.`,
    );
  }
  if (code === "SQLITE_FULL" || code.startsWith("SQLITE_IOERR")) {
    return explain(
      "disk_full",
      `Cannot write to ${where}: the disk is full or failing (${messageOf(error)}). All that was confirmed is kept; free some space and try again.`,
    );
  }
  if (code === "SQLITE_NOTADB" || code.startsWith("SQLITE_CORRUPT")) {
    return explain(
      "workspace_damaged",
      `${where} is damaged or is not a devnode workspace (${messageOf(error)}). It was left as it is: restore a copy, or start anew with --reset.`,
    );
  }
  return explain("storage_failure", `Cannot use ${where}: ${messageOf(error)}`);
}

function migrate(database: Sqlite.Database, file: string | undefined, migrations: readonly string[]): void {
  const version = database.pragma("user_version", { simple: true }) as number;
  const isEmpty = version === 0 && database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  if (!isEmpty && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    throw new StorageError("workspace_damaged", `${file} is not a devnode workspace. It was left as it is.`);
  }
  if (version > migrations.length) {
    throw new StorageError(
      "workspace_too_new",
      `${file} was written by a newer devnode (format ${version}; this one reads up to ${migrations.length}). It was left as it is: upgrade devnode, or choose another --workspace.`,
    );
  }
  if (file) {
    // A commit survives the process being killed; after a power cut the last ones may be gone, but never by half.
    database.pragma("journal_mode = WAL");
    database.pragma("synchronous = NORMAL");
    database.pragma("wal_autocheckpoint = 4000");
  }
  // Always a write transaction, which is what takes the lock.
  database.exec("BEGIN EXCLUSIVE");
  if (version < migrations.length) {
    for (const migration of migrations.slice(version)) database.exec(migration);
    database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`);
  }
  database.exec("COMMIT");
}

/** Opens or creates a workspace's file, locks it for this process, and brings it to the present format. */
export function openDatabase(file: string | undefined, migrations = MIGRATIONS): Sqlite.Database {
  try {
    if (file) mkdirSync(dirname(file), { recursive: true });
  } catch (error) {
    throw new StorageError("storage_failure", `Cannot create the folder of ${file}: ${messageOf(error)}`);
  }
  let database: Sqlite.Database | undefined;
  try {
    database = new (sqlite())(file ?? ":memory:", { timeout: 0 });
    // The system drops this lock when the process dies, so none is ever stale.
    database.pragma("locking_mode = EXCLUSIVE");
    migrate(database, file, migrations);
    return database;
  } catch (error) {
    database?.close();
    throw explainStorageError(error, file);
  }
}
