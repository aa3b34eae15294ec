import { DevnodeError } from "../support/errors.js";
import type { Hex } from "../support/hex.js";
import { HASH_SIZES } from "./crypto/hash.js";
import { PUBLIC_KEY_SIZES } from "./crypto/keys.js";
import { byteLength, isValidUtf8, textToBytes } from "./value/text.js";

const MAX_VAR_INT_BYTES = 255;
/** `Buffer` writes a number of up to six bytes in one step. */
const MAX_SHORT_NUMBER = 2 ** 48;

export class EncodingError extends DevnodeError {
  constructor(message: string) {
    super("invalid_encoding", message);
  }
}

/** The bytes that `ByteWriter.varInt` writes, its length byte included. */
export function varIntSize(value: number | bigint): number {
  if (value < 0x100) return 2;
  if (value < MAX_SHORT_NUMBER) {
    let size = 1;
    for (let rest = Number(value); rest >= 1; rest /= 0x100) size++;
    return size;
  }
  const size = Math.ceil(value.toString(16).length / 2);
  if (size > MAX_VAR_INT_BYTES) throw new EncodingError(`A number of ${size} bytes is too large to store`);
  return 1 + size;
}

/** Big-endian, as everything in the protocol is. */
export class ByteWriter {
  length = 0;

  constructor(private buffer: Buffer = Buffer.allocUnsafe(512)) {}

  /** Makes room and returns where it starts. It may replace the buffer, so call it first. */
  protected claim(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.buffer.length) {
      const larger = Buffer.allocUnsafe(this.length * 2);
      this.buffer.copy(larger, 0, 0, start);
      this.buffer = larger;
    }
    return start;
  }

  u8(value: number): this {
    if (value > 0xff) throw new EncodingError(`${value} does not fit in the one byte that the protocol gives it`);
    const at = this.claim(1);
    this.buffer[at] = value;
    return this;
  }

  u32(value: number): this {
    const at = this.claim(4);
    this.buffer.writeUInt32BE(value, at);
    return this;
  }

  u64(value: bigint): this {
    if (BigInt.asUintN(64, value) !== value) throw new EncodingError(`The amount ${value} does not fit in 64 bits`);
    const at = this.claim(8);
    this.buffer.writeBigUInt64BE(value, at);
    return this;
  }

  /** A length byte, then the number in that many bytes. */
  varInt(value: number | bigint): this {
    if (value < 0) throw new EncodingError(`${value} is negative where the protocol allows no sign`);
    const size = varIntSize(value) - 1;
    if (value >= MAX_SHORT_NUMBER) return this.u8(size).hex(value.toString(16).padStart(size * 2, "0"));
    const at = this.u8(size).claim(size);
    this.buffer.writeUIntBE(Number(value), at, size);
    return this;
  }

  hex(hex: Hex): this {
    const at = this.claim(hex.length >>> 1);
    this.buffer.write(hex, at, "hex");
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const at = this.claim(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  /** A four-byte length, then the bytes. */
  sized(bytes: Uint8Array): this {
    return this.u32(bytes.length).bytes(bytes);
  }

  /** As `sized`. */
  text(text: string): this {
    if (!isValidUtf8(text)) return this.sized(textToBytes(text));
    const size = Buffer.byteLength(text);
    const at = this.u32(size).claim(size);
    this.buffer.write(text, at, size);
    return this;
  }

  /** A count, then each item. */
  list<T>(items: readonly T[], write: (item: T) => unknown): this {
    this.varInt(items.length);
    for (const item of items) write(item);
    return this;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

const SCRAP = Buffer.alloc(8);

/** Takes what a writer takes, refuses what it refuses, and keeps only the length. */
export class ByteCounter extends ByteWriter {
  constructor() {
    super(SCRAP);
  }

  protected override claim(size: number): number {
    this.length += size;
    return 0;
  }

  override hex(hex: Hex): this {
    this.length += hex.length >>> 1;
    return this;
  }

  override bytes(bytes: Uint8Array): this {
    this.length += bytes.length;
    return this;
  }

  override text(text: string): this {
    this.length += 4 + byteLength(text);
    return this;
  }
}

export class ByteReader {
  private position = 0;

  constructor(private readonly buffer: Buffer) {}

  get atEnd(): boolean {
    return this.position === this.buffer.length;
  }

  private advance(size: number): number {
    const start = this.position;
    if (size > this.buffer.length - start) throw new EncodingError(`The data ends too soon, after ${start} bytes`);
    this.position += size;
    return start;
  }

  u8(): number {
    return this.buffer[this.advance(1)] as number;
  }

  u32(): number {
    return this.buffer.readUInt32BE(this.advance(4));
  }

  u64(): bigint {
    return this.buffer.readBigUInt64BE(this.advance(8));
  }

  varInt(): bigint {
    const size = this.u8();
    if (size > 0 && size <= 6) return BigInt(this.buffer.readUIntBE(this.advance(size), size));
    return BigInt(`0x0${this.hex(size)}`);
  }

  count(): number {
    return Number(this.varInt());
  }

  bytes(size: number): Buffer {
    return this.buffer.subarray(this.advance(size), this.position);
  }

  sized(): Buffer {
    return this.bytes(this.u32());
  }

  hex(size: number): Hex {
    return this.buffer.toString("hex", this.advance(size), this.position).toUpperCase();
  }

  address(): Hex {
    return this.prefixed(HASH_SIZES[this.buffer[this.position + 1] ?? 0], "address");
  }

  publicKey(): Hex {
    return this.prefixed(PUBLIC_KEY_SIZES[this.buffer[this.position] ?? 0], "public key");
  }

  private prefixed(size: number | undefined, what: string): Hex {
    if (size === undefined) throw new EncodingError(`There is no valid ${what} at byte ${this.position}`);
    return this.hex(2 + size);
  }

  list<T>(read: () => T, count = this.count()): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}
