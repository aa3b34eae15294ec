import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { explainStorageError } from "../../chain/store/open-database.js";
import { Store } from "../../chain/store/store.js";
import { DevnodeError } from "../../support/errors.js";
import type { ClockState } from "./clock.js";
import { Workspace } from "./workspace.js";

/** Makes a file under another name, and gives it its own only when it is whole. */
function writeWhole(file: string, write: (draft: string) => void): void {
  const draft = `${file}.${process.pid}.partial`;
  const removeDraft = () => {
    for (const name of [draft, `${draft}-wal`]) if (existsSync(name)) rmSync(name);
  };
  try {
    mkdirSync(dirname(file), { recursive: true });
    removeDraft();
    write(draft);
    renameSync(draft, file);
  } catch (error) {
    const isSystemError = error instanceof Error && "syscall" in error;
    throw isSystemError ? new DevnodeError("storage_failure", `Cannot write ${file}: ${error.message}`) : error;
  } finally {
    removeDraft();
  }
}

function withStore(file: string, use: (store: Store) => void): void {
  const store = new Store(file);
  try {
    use(store);
    store.commit();
  } finally {
    store.close();
  }
}

/** Writes a workspace, history and time included, as one SQLite file. */
export function writeDump({ store, clock }: Workspace, file: string): void {
  writeWhole(file, (draft) => {
    store.copyTo(draft);
    // Without an offset, a running clock goes on from this time whenever the file is loaded.
    withStore(draft, (copy) => copy.setMeta("clock", { mode: clock.mode, time: clock.now() } satisfies ClockState));
  });
}

/** Dumps a workspace that no node has open, without firing what is due in it. */
export function dumpWorkspace(workspaceFile: string, file: string): void {
  const workspace = new Workspace({ file: workspaceFile });
  try {
    writeDump(workspace, file);
  } catch (error) {
    throw explainStorageError(error, file);
  } finally {
    workspace.store.close();
  }
}

/** Makes a workspace's file from a dump, which is checked first. It replaces the workspace only if `replace` is set. */
export function loadDump(dump: string, file: string, { replace = false } = {}): void {
  if (!statSync(dump, { throwIfNoEntry: false })?.isFile())
    throw new DevnodeError("file_not_found", `There is no file ${dump}`);
  if (existsSync(file) && !replace) {
    throw new DevnodeError(
      "workspace_exists",
      `The workspace ${file} exists already. Choose another --workspace, or add --reset to replace it.`,
    );
  }
  writeWhole(file, (draft) => {
    copyFileSync(dump, draft);
    try {
      withStore(draft, (store) => {
        store.verify();
        if (!store.meta("accounts")) throw new DevnodeError("workspace_damaged", `${dump} holds no chain`);
      });
    } catch (error) {
      const explained = explainStorageError(error, dump);
      if (!(explained instanceof DevnodeError) || explained.code !== "workspace_damaged") throw explained;
      throw new DevnodeError("invalid_dump", `${dump} is damaged or is not a devnode dump. Nothing was changed.`, {
        cause: error,
      });
    }
    removeWorkspace(file);
  });
}

/** Deletes a workspace's file, even a damaged one, unless another process has it open. */
export function removeWorkspace(file: string): void {
  if (!existsSync(file)) return;
  try {
    new Store(file).close();
  } catch (error) {
    if (!(error instanceof DevnodeError) || error.code === "workspace_in_use") throw error;
  }
  for (const ending of ["", "-wal", "-shm"]) rmSync(file + ending, { force: true });
}
