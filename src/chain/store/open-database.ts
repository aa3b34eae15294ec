import { existsSync, rmSync } from "node:fs";
import type Sqlite from "better-sqlite3";
import { hasOwnLog, isInUse, logOf, PAGE_SIZE, prepareFolder, sizeOf } from "./database-file.js";
import { sqlite } from "./driver.js";
import { APPLICATION_ID, MIGRATIONS } from "./schema.js";
import { damaged, explainStorageError, StorageError } from "./storage-error.js";

/** Finds what SQLite would pass over in silence, or blame on the disk. */
function prepareFile(file: string): void {
  prepareFolder(logOf(file), [file, logOf(file)]);
  if (!existsSync(file) || isInUse(file)) return;
  const size = sizeOf(file);
  const hasLog = hasOwnLog(file);
  // A log mends a page that was being written when the process died.
  if (hasLog ? size < PAGE_SIZE : size % PAGE_SIZE !== 0) throw damaged(file, "it is cut short");
  if (!hasLog && sizeOf(logOf(file)) > 0) rmSync(logOf(file));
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

/**
 * Opens or creates a workspace's file, locks it for this process, and brings it to the present format.
 * Without a file the database is in memory, where it may start from a file's bytes.
 */
export function openDatabase(source: string | Buffer | undefined, migrations = MIGRATIONS): Sqlite.Database {
  const file = typeof source === "string" ? source : undefined;
  let database: Sqlite.Database | undefined;
  try {
    if (file) prepareFile(file);
    database = new (sqlite())(source ?? ":memory:", { timeout: 0 });
    // The system drops this lock when the process dies, so none is ever stale.
    database.pragma("locking_mode = EXCLUSIVE");
    migrate(database, file, migrations);
    return database;
  } catch (error) {
    database?.close();
    throw explainStorageError(error, file);
  }
}
