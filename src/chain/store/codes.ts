import { ByteReader, ByteWriter } from "../../protocol/bytes.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { TransactionData } from "../../protocol/transaction/transaction.js";
import { readWasmCode, writeWasmCode } from "../../protocol/transaction/transaction-encoding.js";
import { bytesToText, textToBytes } from "../../protocol/value/text.js";
import { identical } from "../../protocol/value/value.js";
import type { Connection } from "./connection.js";
import type { Lookup } from "./lookup.js";
import { WriteQueue } from "./write-queue.js";

/** A script's source or a WebAssembly module. A transaction carries at most one of the two. */
export type Code = Pick<TransactionData, "code" | "contract">;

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

interface Row {
  /** Also its id. */
  readonly seq: number;
  readonly code: Code;
  readonly hash: string;
  readonly body: Buffer;
}

/** Each distinct code is stored once, however many transactions carry it. */
export class Codes {
  private readonly queue: WriteQueue<Row>;
  private readonly codes: Lookup<Row, number, Code>;
  private readonly ids: Lookup<Row, string, number | undefined>;

  constructor(private readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bcodes\b/,
      sizeOf: ({ body }) => body.length,
      write: (rows) => {
        for (const { seq, code, hash, body } of rows)
          sql.write("INSERT INTO codes VALUES (?, unhex(?), ?, ?)", seq, hash, code.contract ? 1 : 0, body);
      },
      deleteAfter: (seq) => sql.write("DELETE FROM codes WHERE made > ?", seq),
    });
    this.codes = this.queue.lookup({
      keyOf: ({ seq }) => seq,
      foundIn: ({ code }) => code,
      read(id): Code {
        const [wasm, body] = sql.row("SELECT wasm, body FROM codes WHERE made = ?", id) as [number, Buffer];
        if (wasm) return { code: "", contract: readWasmCode(new ByteReader(body)) };
        return { code: bytesToText(body), contract: null };
      },
      // Kept, so that a list of a contract's transactions shares one copy of its code.
      sizeOf: ({ code, contract }) => code.length + (contract?.bytecode.length ?? 0),
    });
    this.ids = this.queue.lookup({
      keyOf: ({ hash }) => hash,
      foundIn: ({ seq }): number | undefined => seq,
      read: (hash) => sql.value<number>("SELECT made FROM codes WHERE hash = unhex(?)", hash),
    });
  }

  byId(id: number): Code {
    return this.codes.get(id);
  }

  /** Returns its id. */
  store({ code, contract }: Code): number {
    const { seq } = this.sql;
    const body = encodeCode({ code, contract });
    const hash = sha256Hex(body);
    const id = this.ids.get(hash);
    if (id === undefined) this.queue.add({ seq, code: { code, contract }, hash, body });
    return id ?? seq;
  }
}
