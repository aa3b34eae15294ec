import { unsupported } from "../refusal.js";
import type { Cursor } from "./binary.js";

const MISC_PREFIX = 0xfc;
const SIMD_PREFIX = 0xfd;
const ATOMIC_PREFIX = 0xfe;

/** Opcodes by their names in the specification. One with a prefix has it as its high byte. */
export const OP = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  drop: 0x1a,
  select: 0x1b,
  selectTyped: 0x1c,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  tableGet: 0x25,
  tableSet: 0x26,
  i32Load: 0x28,
  i32Store: 0x36,
  i64Store32: 0x3e,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i64LtS: 0x53,
  i64GtU: 0x56,
  i64Add: 0x7c,
  i64Sub: 0x7d,
  i64Mul: 0x7e,
  i64ShrU: 0x88,
  i64ExtendI32U: 0xad,
  i64Extend32S: 0xc4,
  refNull: 0xd0,
  refIsNull: 0xd1,
  refFunc: 0xd2,
  memoryInit: 0xfc08,
  dataDrop: 0xfc09,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
  tableInit: 0xfc0c,
  elemDrop: 0xfc0d,
  tableCopy: 0xfc0e,
  tableGrow: 0xfc0f,
  tableSize: 0xfc10,
  tableFill: 0xfc11,
  v128Const: 0xfd0c,
} as const;

export const EMPTY_BLOCK = 0x40;

const NO_OPERAND = new Set<number>([
  OP.unreachable,
  OP.nop,
  OP.else,
  OP.end,
  OP.return,
  OP.drop,
  OP.select,
  OP.refIsNull,
]);
const ONE_NUMBER = new Set<number>([OP.br, OP.brIf, OP.call, OP.returnCall, OP.refFunc]);
const TWO_NUMBERS = new Set<number>([OP.returnCallIndirect, OP.memoryInit, OP.memoryCopy, OP.tableInit, OP.tableCopy]);
const EXCEPTION_OPCODES = new Set([0x06, 0x07, 0x08, 0x09, 0x0a, 0x18, 0x19, 0x1f]);

export interface Instruction {
  readonly opcode: number;
  /** The function, variable or table that it names; of a br_table, how many labels it lists. */
  readonly index?: number;
  /** The index of the signature of an indirect call, or of a block that has one. */
  readonly type?: number;
  /** Of a block without a signature. */
  readonly results?: number;
}

/** Reads one instruction of WebAssembly 2.0, or a tail call. Any other could hide work from the meter, so it is refused. */
export function readInstruction(cursor: Cursor): Instruction {
  const first = cursor.byte();
  if (first === SIMD_PREFIX) return { opcode: first * 0x100 + readSimd(cursor) };
  const opcode = first === MISC_PREFIX ? first * 0x100 + cursor.number() : first;
  const within = (low: number, high: number) => opcode >= low && opcode <= high;

  if (NO_OPERAND.has(opcode) || within(OP.i32Eqz, OP.i64Extend32S) || within(MISC_PREFIX * 0x100, OP.memoryInit - 1)) {
    return { opcode };
  }
  if (within(OP.block, OP.if)) return readBlock(opcode, cursor);
  if (opcode === OP.callIndirect) return { opcode, type: cursor.number(), index: cursor.number() };
  if (opcode === OP.brTable) {
    const index = cursor.number();
    for (let labels = index + 1; labels > 0; labels--) cursor.number();
    return { opcode, index };
  }
  if (TWO_NUMBERS.has(opcode)) {
    cursor.number();
    cursor.number();
  } else if (
    ONE_NUMBER.has(opcode) ||
    within(OP.localGet, OP.tableSet) ||
    within(OP.memorySize, OP.i64Const) ||
    within(OP.dataDrop, OP.tableFill)
  ) {
    return { opcode, index: cursor.number() };
  } else if (within(OP.i32Load, OP.i64Store32)) skipMemoryArgument(cursor);
  else if (within(OP.f32Const, OP.f64Const)) cursor.take(opcode === OP.f32Const ? 4 : 8);
  else if (opcode === OP.selectTyped) cursor.vector(() => cursor.valueType());
  else if (opcode === OP.refNull) cursor.valueType();
  else if (opcode === ATOMIC_PREFIX) throw unsupported("atomic instructions");
  else if (EXCEPTION_OPCODES.has(opcode)) throw unsupported("exception handling");
  else throw unsupported(`the instruction 0x${opcode.toString(16)}`);
  return { opcode };
}

function readBlock(opcode: number, cursor: Cursor): Instruction {
  const first = cursor.peek();
  if (first < EMPTY_BLOCK || first >= 0x80) return { opcode, type: cursor.number() };
  if (first === EMPTY_BLOCK) cursor.byte();
  else cursor.valueType();
  return { opcode, results: Number(first !== EMPTY_BLOCK) };
}

function skipMemoryArgument(cursor: Cursor): void {
  const namesMemory = 0x40;
  if (cursor.number() & namesMemory) cursor.number();
  cursor.number();
}

function readSimd(cursor: Cursor): number {
  const opcode = cursor.number();
  if (opcode > 0xff) throw unsupported("relaxed SIMD");
  const accessesLane = opcode >= 0x54 && opcode <= 0x5b;
  if (opcode <= 0x0b || accessesLane || opcode === 0x5c || opcode === 0x5d) skipMemoryArgument(cursor);
  if (accessesLane || (opcode >= 0x15 && opcode <= 0x22)) cursor.byte();
  const isConstantOrShuffle = opcode === 0x0c || opcode === 0x0d;
  if (isConstantOrShuffle) cursor.take(16);
  return opcode;
}
