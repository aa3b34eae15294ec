import { ContractFailure } from "../../protocol/contract/failure.js";
import { inMebibytes, MAX_EXCHANGE_BYTES } from "../limits.js";
import { Crash } from "../warn.js";

/** The bytes that a module and the node share, apart from the module's own memory. The input comes first. */
export class Exchange {
  private buffer: Buffer;
  size: number;

  constructor(input: Buffer) {
    this.buffer = input;
    this.size = input.length;
  }

  /** Adds zeroed bytes and returns where they start. */
  allocate(count: number): number {
    const start = this.size;
    if (count < 0 || start + count > MAX_EXCHANGE_BYTES) {
      const limit = inMebibytes(MAX_EXCHANGE_BYTES);
      throw new ContractFailure(
        "execution_raise",
        `alloc(${count}) takes the shared buffer past its limit of ${limit}`,
      );
    }
    this.size += count;
    if (this.size > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], Math.min(this.size * 2, MAX_EXCHANGE_BYTES));
    return start;
  }

  append(bytes: Buffer): number {
    const start = this.allocate(bytes.length);
    bytes.copy(this.buffer, start);
    return start;
  }

  load(offset: number): number {
    this.check("load_u8", offset, 1);
    return this.buffer[offset] as number;
  }

  store(offset: number, byte: number): void {
    this.check("store_u8", offset, 1);
    this.buffer[offset] = byte;
  }

  /** A view, which later stores change. */
  read(caller: string, offset: number, length: number): Buffer {
    this.check(caller, offset, length);
    return this.buffer.subarray(offset, offset + length);
  }

  private check(caller: string, offset: number, length: number): void {
    if (offset >= 0 && length >= 0 && offset + length <= this.size) return;
    const range = length === 1 ? `byte ${offset}` : `${length} bytes from ${offset}`;
    throw new Crash("execution_raise", `${caller} names ${range}, but the shared buffer has ${this.size} bytes`);
  }
}
