import { unsupported } from "../refusal.js";

export const HEADER_BYTES = 8;

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  code: 10,
  tag: 13,
} as const;

export const EXTERNAL = { function: 0, memory: 2, global: 3 } as const;

const VALUE_TYPES = new Map([
  [0x7f, "i32"],
  [0x7e, "i64"],
  [0x7d, "f32"],
  [0x7c, "f64"],
  [0x7b, "v128"],
  [0x70, "funcref"],
  [0x6f, "externref"],
]);

export interface Section {
  readonly id: number;
  readonly content: Buffer;
}

/** Reads the WebAssembly binary format. It is only given modules that V8 has validated, so it checks no bounds. */
export class Cursor {
  position = 0;

  constructor(readonly buffer: Buffer) {}

  get atEnd(): boolean {
    return this.position >= this.buffer.length;
  }

  peek(): number {
    return this.buffer[this.position] as number;
  }

  byte(): number {
    return this.buffer[this.position++] as number;
  }

  /** An unsigned LEB128 number. It also steps over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }

  take(size: number): Buffer {
    this.position += size;
    return this.buffer.subarray(this.position - size, this.position);
  }

  sized(): Buffer {
    return this.take(this.number());
  }

  rest(): Buffer {
    return this.take(this.buffer.length - this.position);
  }

  name(): string {
    return this.sized().toString();
  }

  valueType(): string {
    const type = VALUE_TYPES.get(this.byte());
    if (type === undefined) throw unsupported("typed references");
    return type;
  }

  vector<T>(read: () => T): T[] {
    return Array.from({ length: this.number() }, read);
  }
}

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...unsigned(Math.floor(value / 0x80))];
}

/** The signed LEB128 form of a number that is not negative. */
export function signed(value: number): number[] {
  return value < 0x40 ? [value] : [(value % 0x80) | 0x80, ...signed(Math.floor(value / 0x80))];
}

export function sized(bytes: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(unsigned(bytes.length)), bytes]);
}

/** Of the custom sections, which may be countless, it keeps only the one that names the functions. */
export function readSections(bytecode: Buffer): Section[] {
  const cursor = new Cursor(bytecode.subarray(HEADER_BYTES));
  const sections = new Map<number, Section>();
  while (!cursor.atEnd) {
    const [id, content] = [cursor.byte(), cursor.sized()];
    if (id !== SECTION.custom || new Cursor(content).name() === "name") sections.set(id, { id, content });
  }
  return [...sections.values()];
}

/** A cursor on a section; one that is absent reads as an empty vector. */
export function openSection(sections: readonly Section[], id: number): Cursor {
  return new Cursor(sections.find((section) => section.id === id)?.content ?? Buffer.of(0));
}
