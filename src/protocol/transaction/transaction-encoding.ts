import { toHex } from "../../support/hex.js";
import type { Address } from "../address.js";
import { ByteCounter, ByteReader, ByteWriter, EncodingError } from "../bytes.js";
import { bytesToText } from "../value/text.js";
import { ValueMap } from "../value/value.js";
import { readValue, writeValue } from "../value/value-encoding.js";
import { readRecipient, writeRecipient } from "./recipient-encoding.js";
import {
  EMPTY_DATA,
  type Ownership,
  TRANSACTION_TYPES,
  type Transaction,
  type TransactionData,
  type TransactionDraft,
  type TransactionType,
  toTokenId,
  type WasmCode,
} from "./transaction.js";

const TYPE_BY_BYTE = new Map<number, TransactionType>(
  Object.entries(TRANSACTION_TYPES).map(([type, byte]) => [byte, type as TransactionType]),
);

/** The size in bytes of an AES key that was encrypted for this public key. */
export function encryptedKeySize(publicKey: string): number {
  return publicKey.startsWith("00") ? 80 : 113;
}

export function writeWasmCode(writer: ByteWriter, { bytecode, manifest }: WasmCode): void {
  writeValue(writer.sized(bytecode), manifest);
}

export function readWasmCode(reader: ByteReader): WasmCode {
  const bytecode = reader.sized();
  const manifest = readValue(reader);
  if (manifest instanceof ValueMap) return { bytecode, manifest };
  throw new EncodingError("A contract's manifest is not a map");
}

function writeOwnership(writer: ByteWriter, { secret, authorizedKeys }: Ownership): void {
  const sorted = authorizedKeys.toSorted((a, b) => (a.publicKey < b.publicKey ? -1 : 1));
  writer
    .u32(secret.length >>> 1)
    .hex(secret)
    .list(sorted, (key) => writer.hex(key.publicKey).hex(key.encryptedSecretKey));
}

function readOwnership(reader: ByteReader): Ownership {
  const secret = toHex(reader.sized());
  const authorizedKeys = reader.list(() => {
    const publicKey = reader.publicKey();
    return { publicKey, encryptedSecretKey: reader.hex(encryptedKeySize(publicKey)) };
  });
  return { secret, authorizedKeys };
}

function writeHeader({ version, type }: TransactionDraft, address: Address, writer: ByteWriter) {
  return writer.u32(version).hex(address).u8(TRANSACTION_TYPES[type]);
}

function writeCode(writer: ByteWriter, { code, contract }: TransactionData, version: number): ByteWriter {
  if (version < 4) writer.text(code);
  else if (contract) writeWasmCode(writer.u8(1), contract);
  else writer.u8(0);
  return writer;
}

function writeData(writer: ByteWriter, data: TransactionData, version: number): void {
  writeCode(writer, data, version)
    .text(data.content)
    .list(data.ownerships, (ownership) => writeOwnership(writer, ownership))
    .list(data.ucoTransfers, ({ to, amount }) => writer.hex(to).u64(amount))
    .list(data.tokenTransfers, (each) =>
      writer.hex(each.tokenAddress).hex(each.to).u64(each.amount).varInt(each.tokenId),
    )
    .list(data.recipients, (recipient) => writeRecipient(writer, recipient, version));
}

function readData(reader: ByteReader, version: number): TransactionData {
  return {
    code: version < 4 ? bytesToText(reader.sized()) : "",
    contract: version >= 4 && reader.u8() === 1 ? readWasmCode(reader) : null,
    content: bytesToText(reader.sized()),
    ownerships: reader.list(() => readOwnership(reader)),
    ucoTransfers: reader.list(() => ({ to: reader.address(), amount: reader.u64() })),
    tokenTransfers: reader.list(() => ({
      tokenAddress: reader.address(),
      to: reader.address(),
      amount: reader.u64(),
      tokenId: toTokenId(reader.varInt()),
    })),
    recipients: reader.list(() => readRecipient(reader, version)),
  };
}

/** Starts a transaction's encoding with the part that its previous key signs. */
export function writePayload(draft: TransactionDraft, address: Address, writer = new ByteWriter()): ByteWriter {
  writeData(writeHeader(draft, address, writer), draft.data, draft.version);
  return writer;
}

/** Throws `EncodingError` as `writePayload` does. */
export function payloadSizeOf(draft: TransactionDraft, address: Address): number {
  return writePayload(draft, address, new ByteCounter()).length;
}

export function writeSignature(writer: ByteWriter, signature: string): ByteWriter {
  return writer.u8(signature.length / 2).hex(signature);
}

/** The last byte says that no stamp follows. */
export function finishTransaction(writer: ByteWriter, originSignature: string): Buffer {
  return writeSignature(writer, originSignature).u8(0).finish();
}

/** Three nested views of one encoding. */
export interface EncodedTransaction {
  readonly signedByPreviousKey: Buffer;
  readonly signedByOriginKey: Buffer;
  /** The whole transaction, without a stamp. */
  readonly bytes: Buffer;
}

export function encodeTransaction(transaction: Transaction): EncodedTransaction {
  const { previousSignature, originSignature } = transaction.signatures;
  const writer = writePayload(transaction, transaction.address);
  const previousEnd = writer.length;
  const originEnd = writeSignature(writer.hex(transaction.previousPublicKey), previousSignature).length;
  const bytes = finishTransaction(writer, originSignature);
  return {
    signedByPreviousKey: bytes.subarray(0, previousEnd),
    signedByOriginKey: bytes.subarray(0, originEnd),
    bytes,
  };
}

/** Cuts the code out of a transaction's bytes. Encoding it anew would not do: a value that was cut may encode otherwise. */
export function withoutCode(transaction: Transaction, bytes: Buffer): Buffer {
  const { version, address, data } = transaction;
  const start = writeHeader(transaction, address, new ByteCounter()).length;
  const end = start + writeCode(new ByteCounter(), data, version).length;
  const none = writeCode(new ByteWriter(), EMPTY_DATA, version).finish();
  return Buffer.concat([bytes.subarray(0, start), none, bytes.subarray(end)]);
}

export function decodeTransaction(bytes: Buffer): Transaction {
  const reader = new ByteReader(bytes);
  const version = reader.u32();
  const address = reader.address();
  const type = TYPE_BY_BYTE.get(reader.u8());
  if (!type) throw new EncodingError("The transaction's type is unknown");
  return {
    version,
    address,
    type,
    data: readData(reader, version),
    previousPublicKey: reader.publicKey(),
    signatures: { previousSignature: reader.hex(reader.u8()), originSignature: reader.hex(reader.u8()) },
  };
}
