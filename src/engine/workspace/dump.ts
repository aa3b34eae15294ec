import { chmodSync, copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasOwnLog, isInUse, logOf, replaceFile, withoutLog } from "../../chain/store/database-file.js";
import { sqlite } from "../../chain/store/driver.js";
import { damaged, explainStorageError } from "../../chain/store/storage-error.js";
import { Store } from "../../chain/store/store.js";
import { codeOf, DevnodeError, isSystemError } from "../../support/errors.js";
import type { ClockState } from "./clock.js";
import type { EngineOptions } from "./options.js";
import { Workspace } from "./workspace.js";

const READ_AND_WRITE = 0o644;

function withStore(store: Store, use: (store: Store) => void): void {
  try {
    use(store);
    store.commit();
  } finally {
    store.close();
  }
}

/** Writes a workspace, history and time included, as one SQLite file. */
export function writeDump({ store, clock }: Workspace, file: string): void {
  replaceFile(file, (draft) => {
    store.copyTo(draft);
    // Without an offset, a running clock goes on from this time whenever the file is loaded.
    const stopped: ClockState = { mode: clock.mode, time: clock.now() };
    withStore(new Store(draft), (copy) => copy.setMeta("clock", stopped));
    // So any log that is later found beside the file is known not to be its own.
    new (sqlite())(draft).exec("PRAGMA journal_mode = DELETE").close();
  });
}

/** Refuses a file that cannot be copied whole, and turns the errors of reading it into a dump's. */
function reading<T>(dump: string, read: () => T): T {
  try {
    if (!statSync(dump, { throwIfNoEntry: false })?.isFile())
      throw new DevnodeError("file_not_found", `There is no file ${dump}`);
    if (!isInUse(dump)) return read();
    throw new DevnodeError("workspace_in_use", `${dump} is in use by a running node. Ask that node for a dump.`);
  } catch (error) {
    if (isSystemError(error) && error.path === dump && error.code !== "ENOSPC")
      throw new DevnodeError("invalid_file", `Cannot read ${dump}: ${error.message}`, { cause: error });
    throw error;
  }
}

function copy(file: string, to: string): void {
  copyFileSync(file, to);
  chmodSync(to, READ_AND_WRITE);
}

function copyWithLog(file: string, to: string): void {
  copy(file, to);
  if (hasOwnLog(file)) copy(logOf(file), logOf(to));
}

/** Works on a copy in a folder of its own, so that the file itself is only read. */
function withCopy<T>(file: string, use: (copy: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "devnode-copy-"));
  try {
    const name = join(folder, "chain.sqlite");
    copyWithLog(file, name);
    return use(name);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Reads every page of a copy of `dump`. Errors name the dump, not the copy. */
function check(dump: string, open: () => Store): void {
  try {
    withStore(open(), (store) => {
      store.verify();
      if (!store.meta("accounts")) throw damaged(dump, "it holds no chain");
    });
  } catch (error) {
    const explained = explainStorageError(error, dump);
    const refuse = (code: string, reason: string) =>
      new DevnodeError(code, `${dump} ${reason}. Nothing was changed.`, { cause: error });
    if (codeOf(explained) === "workspace_damaged") throw refuse("invalid_dump", "is damaged or is not a devnode dump");
    if (codeOf(explained) === "workspace_too_new")
      throw refuse("workspace_too_new", "was written by a newer devnode, to which you can upgrade");
    throw explained;
  }
}

/** A dump's bytes, checked, for a chain in memory. The file is only read. */
export function readDump(dump: string): Buffer {
  const merged = (copy: string) => {
    // Closing it moves the log into the file.
    check(dump, () => new Store(copy));
    return readFileSync(copy);
  };
  const bytes = reading(dump, () => (hasOwnLog(dump) ? withCopy(dump, merged) : readFileSync(dump)));
  check(dump, () => new Store(undefined, withoutLog(dump, bytes)));
  return bytes;
}

/** Dumps a workspace that no node has open, without changing it or firing what is due in it. */
export function dumpWorkspace(workspaceFile: string, file: string): void {
  const write = (copy: string) => {
    check(workspaceFile, () => new Store(copy));
    const workspace = new Workspace({ file: copy });
    withStore(workspace.store, () => writeDump(workspace, file));
  };
  try {
    reading(workspaceFile, () => withCopy(workspaceFile, write));
  } catch (error) {
    throw explainStorageError(error, file);
  }
}

/** Makes a workspace's file from a dump, which is checked first. It replaces the workspace only if `replace` is set. */
export function loadDump(dump: string, file: string, { replace = false } = {}): void {
  reading(dump, () => {
    if (existsSync(file) && !replace) {
      throw new DevnodeError(
        "workspace_exists",
        `The workspace ${file} exists already. Choose another --workspace, or add --reset to replace it.`,
      );
    }
    replaceFile(file, (draft) => {
      reading(dump, () => copyWithLog(dump, draft));
      check(dump, () => new Store(draft));
    });
  });
}

/** Replaces a workspace, even a damaged one, by a new chain. If that cannot be made, the old one stays. */
export function resetWorkspace(file: string, options: EngineOptions): void {
  replaceFile(file, (draft) => new Workspace({ ...options, file: draft }).store.close());
}
