// A workspace on disk is a SQLite file and, while it is open or after a kill, a write-ahead log beside it.
// Whoever copies or replaces the file must keep the two together: under another file, a log corrupts it.

import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { codeOf, DevnodeError } from "../../support/errors.js";
import { sqlite } from "./driver.js";
import { damaged, explainStorageError } from "./storage-error.js";

const COMPANIONS = ["-wal", "-shm", "-journal"];
const OF_COMPANION = new RegExp(`(${COMPANIONS.join("|")})$`);
/** Where the header says whether the file uses a log, in two bytes that are 2 if so and 1 if not. */
const LOG_FLAGS_AT = 18;

export const PAGE_SIZE = 4096;

/** SQLite follows a link, and keeps a file's companions beside the target. */
const targetOf = (file: string) => (existsSync(file) ? realpathSync(file) : file);

export const logOf = (file: string) => `${targetOf(file)}-wal`;

/** 0 for a file that is not there. */
export const sizeOf = (file: string) => (existsSync(file) ? statSync(file).size : 0);

function removeCompanions(file: string): void {
  for (const ending of COMPANIONS) rmSync(file + ending, { force: true });
}

/** Whether a node has the file open, in this process or another. */
export function isInUse(file: string): boolean {
  if (!existsSync(logOf(file)) || sizeOf(file) === 0) return false;
  const index = `${targetOf(file)}-shm`;
  const hadIndex = existsSync(index);
  try {
    const database = new (sqlite())(file, { readonly: true, timeout: 0 });
    try {
      database.pragma("user_version");
    } finally {
      database.close();
      if (!hadIndex) rmSync(index, { force: true });
    }
    return false;
  } catch (error) {
    if (error instanceof DevnodeError) throw error;
    return codeOf(error)?.startsWith("SQLITE_BUSY") ?? false;
  }
}

/**
 * Whether a log beside the file holds changes to it, and was not left by an earlier file of that name.
 * Never call it on a file that is in use: closing any descriptor of a file drops the process's lock on it.
 */
export function hasOwnLog(file: string): boolean {
  if (sizeOf(logOf(file)) === 0) return false;
  const flag = Buffer.alloc(1);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, flag, 0, 1, LOG_FLAGS_AT);
  } finally {
    closeSync(descriptor);
  }
  return flag[0] !== 1;
}

/** Marks a file's bytes as using no log, since a database in memory can have none. */
export function withoutLog(file: string, bytes: Buffer): Buffer {
  if (bytes.length === 0 || bytes.length % PAGE_SIZE !== 0) throw damaged(file, "it is cut short");
  return bytes.fill(1, LOG_FLAGS_AT, LOG_FLAGS_AT + 2);
}

/** Makes the file's folder, and throws a system error unless this user may write there, and to these files in it. */
export function prepareFolder(file: string, written: readonly string[] = []): void {
  mkdirSync(dirname(file), { recursive: true });
  for (const path of [dirname(file), ...written.filter(existsSync)]) accessSync(path, constants.W_OK);
}

/** A file that is made under another name, and takes the place of `file` only when it is whole. */
export class Replacement {
  readonly draft: string;
  private readonly target: string;

  /** Throws if `file` cannot be replaced. */
  constructor(private readonly file: string) {
    try {
      this.target = targetOf(file);
      this.check();
      prepareFolder(this.target);
    } catch (error) {
      throw explainStorageError(error, file);
    }
    this.draft = `${this.target}.${randomUUID().slice(0, 8)}.partial`;
  }

  private check(): void {
    const { file, target } = this;
    if (!existsSync(target)) return;
    if (!statSync(target).isFile())
      throw new DevnodeError("storage_failure", `Cannot write ${file}: it is a folder or a device, not a file`);
    if (OF_COMPANION.test(target) && existsSync(target.replace(OF_COMPANION, "")))
      throw new DevnodeError("invalid_file", `${file} is a workspace's own file`);
    if (isInUse(target)) {
      const message = `${file} is in use by another process or node, as a workspace's own file. Stop that, or choose another.`;
      throw new DevnodeError("workspace_in_use", message);
    }
  }

  finish(): void {
    this.check();
    removeCompanions(this.target);
    renameSync(this.draft, this.target);
  }

  /** Call it in any case. */
  cleanUp(): void {
    rmSync(this.draft, { force: true });
    removeCompanions(this.draft);
  }
}

/** If `write` throws, `file` stays as it was. */
export function replaceFile(file: string, write: (draft: string) => void): void {
  const replacement = new Replacement(file);
  try {
    write(replacement.draft);
    replacement.finish();
  } catch (error) {
    throw explainStorageError(error, file);
  } finally {
    replacement.cleanUp();
  }
}

/** Where the command keeps workspaces, and both it and the library their caches. */
export const DEFAULT_DATA_DIR = "data/devnode";
