import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { TextDecoder } from "node:util";
import { DevnodeError, messageOf } from "./errors.js";

const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** By its byte-order mark or, without one, by the zero byte that an ASCII first character has in UTF-16. */
function encodingOf(bytes: Buffer): "utf-8" | "utf-16le" | "utf-16be" {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and any line ends, which become LF. */
export function decodeText(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes);
  const refuse = (reason: string) => new DevnodeError("invalid_encoding", `${name} ${reason}. Save it as UTF-8.`);
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    const line =
      bytes
        .toString("latin1")
        .split("\n")
        .findIndex((each) => !isUtf8(Buffer.from(each, "latin1"))) + 1;
    throw refuse(`is neither UTF-8 nor UTF-16: line ${line} has a byte of another encoding`);
  }
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw refuse("starts as UTF-16 but is not valid UTF-16");
  }
  if (text.includes("\0")) throw refuse("is not text in UTF-8 or UTF-16");
  return text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n");
}

/** `node --watch` and `node --test --watch` run a program again when a file that it reports in this way is saved. */
function reportToWatcher(file: string): void {
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.connected) process.send?.({ "watch:require": [resolve(file)] });
}

/** Reads a user's file, or throws a `DevnodeError` that names it and the cause. */
export function readUserFile(file: string): Buffer {
  const refuse = (code: string, reason: string) => new DevnodeError(code, `Cannot read ${file}: ${reason}`);
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) throw refuse("file_not_found", "there is no such file");
    if (stats.isDirectory()) throw refuse("invalid_file", "it is a folder");
    if (stats.size > MAX_FILE_BYTES) throw refuse("invalid_file", `it is over ${MAX_FILE_BYTES} bytes`);
    reportToWatcher(file);
    return readFileSync(file);
  } catch (error) {
    throw error instanceof DevnodeError ? error : refuse("invalid_file", messageOf(error));
  }
}

export function readTextFile(file: string): string {
  return decodeText(readUserFile(file), file);
}
