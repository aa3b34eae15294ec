import { codeOf, DevnodeError, isSystemError, messageOf } from "../../support/errors.js";

/** The workspace's file failed, not the request. */
export class StorageError extends DevnodeError {}

const FORBIDDEN = /^(EACCES|EPERM|EROFS|SQLITE_READONLY|SQLITE_PERM)/;
const FULL = /^(ENOSPC|EDQUOT|SQLITE_FULL|SQLITE_IOERR)/;

export function damaged(file: string, reason: string, cause?: unknown): StorageError {
  return new StorageError(
    "workspace_damaged",
    `${file} is damaged or is not a devnode workspace (${reason}). It was left as it is: restore a copy, or start anew with --reset.`,
    { cause },
  );
}

/** Says what a failure of SQLite or of the file system means for the user. Other errors pass unchanged. */
export function explainStorageError(error: unknown, file: string | undefined): unknown {
  const code = codeOf(error) ?? "";
  if (!code.startsWith("SQLITE_") && !isSystemError(error)) return error;
  const where = file ?? "the chain in memory";
  const reason = messageOf(error);
  const explain = (name: string, message: string) => new StorageError(name, message, { cause: error });
  if (code.startsWith("SQLITE_BUSY")) {
    return explain(
      "workspace_in_use",
      `${where} is in use by another process. Stop it, or choose another --workspace.`,
    );
  }
  if (FORBIDDEN.test(code)) {
    return explain(
      "storage_failure",
      `Cannot write ${where}: it or its folder is read-only for this user (${reason}). Change its owner or permissions, or choose another place.`,
    );
  }
  if (FULL.test(code)) {
    return explain(
      "disk_full",
      `Cannot write to ${where}: the disk is full or failing (${reason}). All that was confirmed is kept; free some space and try again.`,
    );
  }
  if (code === "SQLITE_NOTADB" || code.startsWith("SQLITE_CORRUPT")) return damaged(where, reason, error);
  return explain("storage_failure", `Cannot ${isSystemError(error) ? "write" : "use"} ${where}: ${reason}`);
}
