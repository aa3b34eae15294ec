import { LRUCache } from "lru-cache";
import { ByteReader, ByteWriter } from "../../protocol/bytes.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { TransactionData } from "../../protocol/transaction/transaction.js";
import { readWasmCode, writeWasmCode } from "../../protocol/transaction/transaction-encoding.js";
import { bytesToText, textToBytes } from "../../protocol/value/text.js";
import { identical } from "../../protocol/value/value.js";
import type { Connection } from "./connection.js";

/** A script's source or a WebAssembly module. A transaction carries at most one of the two. */
export type Code = Pick<TransactionData, "code" | "contract">;

const CACHE_BYTES = 8 * 1024 * 1024;

export function hasCode({ code, contract }: Code): boolean {
  return code !== "" || contract !== null;
}

export function isSameCode(a: Code, b: Code): boolean {
  if (!a.contract || !b.contract) return a.code === b.code && a.contract === b.contract;
  return a.contract.bytecode.equals(b.contract.bytecode) && identical(a.contract.manifest, b.contract.manifest);
}

export function encodeCode({ code, contract }: Code): Buffer {
  if (!contract) return textToBytes(code);
  const writer = new ByteWriter();
  writeWasmCode(writer, contract);
  return writer.finish();
}

/** Each distinct code is stored once, however many transactions carry it. */
export class Codes {
  private readonly cache = new LRUCache<number, Code>({ maxSize: CACHE_BYTES });
  /** No code is later. */
  private lastMade = Number.POSITIVE_INFINITY;

  constructor(private readonly sql: Connection) {}

  byId(id: number): Code {
    let code = this.cache.get(id);
    if (!code) {
      const [wasm, body] = this.sql.row("SELECT wasm, body FROM codes WHERE made = ?", id) as [number, Buffer];
      code = wasm
        ? { code: "", contract: readWasmCode(new ByteReader(body)) }
        : { code: bytesToText(body), contract: null };
      this.cache.set(id, code, { size: body.length });
    }
    return code;
  }

  store(code: Code): number {
    this.lastMade = this.sql.seq;
    const body = encodeCode(code);
    const hash = sha256Hex(body);
    return (
      this.sql.value<number>("SELECT made FROM codes WHERE hash = unhex(?)", hash) ??
      this.sql.write("INSERT INTO codes VALUES (?, unhex(?), ?, ?)", this.sql.seq, hash, code.contract ? 1 : 0, body)
    );
  }

  revertTo(seq: number): void {
    if (this.lastMade <= seq) return;
    this.lastMade = seq;
    for (const [id] of this.sql.rows<[number]>("SELECT made FROM codes WHERE made > ?", seq)) this.cache.delete(id);
    this.sql.write("DELETE FROM codes WHERE made > ?", seq);
  }

  forgetCaches(): void {
    this.cache.clear();
    this.lastMade = Number.POSITIVE_INFINITY;
  }
}
