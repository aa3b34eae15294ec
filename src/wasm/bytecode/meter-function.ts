import { ByteWriter } from "../../protocol/bytes.js";
import { inMebibytes, MAX_MEMORY_PAGES, MAX_METERED_BYTES, MAX_TABLE_ENTRIES } from "../limits.js";
import { refusal } from "../refusal.js";
import { Cursor, signed, unsigned } from "./binary.js";
import { CompileEffort } from "./compile-effort.js";
import { EMPTY_BLOCK, type Instruction, OP, readInstruction } from "./instructions.js";
import type { Outline } from "./outline.js";

/** What a metered module leaves in its `overrun` global when it stops itself for growing too far. */
export const OVERRUN = { memory: 1, table: 2 } as const;

const FREE = new Set<number>([OP.nop, OP.drop, OP.block, OP.loop, OP.unreachable, OP.else, OP.end, OP.return]);
/** Control may arrive at the next instruction from elsewhere, or not arrive at all. */
const ENDS_RUN = new Set<number>([OP.loop, OP.if, OP.else, OP.end, OP.br, OP.brIf, OP.brTable, OP.return]);
export const IMPORT_COST = 20;
const INDIRECT_CALL_COST = 20;
const GROW_COST = 2000;
/** V8 runs these outside the compiled code. */
const COSTS = new Map<number, number>([
  [OP.callIndirect, INDIRECT_CALL_COST],
  [OP.returnCallIndirect, INDIRECT_CALL_COST],
  [OP.memoryInit, 5],
  [OP.memoryCopy, 5],
  [OP.memoryFill, 5],
  [OP.memoryGrow, GROW_COST],
  [OP.tableGrow, GROW_COST],
  ...[OP.refFunc, OP.tableGet, OP.tableSet, OP.tableInit, OP.tableCopy, OP.tableFill, OP.elemDrop].map(
    (opcode) => [opcode, 100] as const,
  ),
]);
const BYTES_PER_FUEL_LOG2 = 4;
const FUEL_PER_TABLE_ENTRY = 100;
const LOCALS_PER_FUEL = 4;

export interface MeterSetting {
  /** The indices of the globals that metering adds. */
  readonly globals: { readonly fuel: number; readonly overrun: number; readonly operand: number };
  readonly outline: Outline;
  /** Multiplies every cost. */
  readonly weight: number;
}

/** Makes a rewriter of a module's function bodies, to be given in order: each straight run of instructions first pays for itself, or traps. A result lasts until the next call. */
export function functionMeter({ globals, outline, weight }: MeterSetting): (body: Buffer) => Buffer {
  const importCount = outline.imports.length;
  const get = (global: number) => [OP.globalGet, ...unsigned(global)];
  const set = (global: number) => [OP.globalSet, ...unsigned(global)];
  const i64 = (value: number) => [OP.i64Const, ...signed(value)];
  const trapIf = (...before: number[]) => [OP.if, EMPTY_BLOCK, ...before, OP.unreachable, OP.end];

  const fuel = get(globals.fuel);
  const settle = [OP.i64Sub, ...set(globals.fuel), ...fuel, ...i64(0), OP.i64LtS, ...trapIf()];
  const pay = (amount: readonly number[]) => [...fuel, ...amount, ...settle];
  // The size that a bulk instruction works on is on top of the stack, and has to stay there.
  const keepOperand = [...set(globals.operand), ...get(globals.operand)];
  const operand = [...get(globals.operand), OP.i64ExtendI32U];
  const payForBytes = [...keepOperand, ...pay([...operand, ...i64(BYTES_PER_FUEL_LOG2), OP.i64ShrU])];
  const payForEntries = [...keepOperand, ...pay([...operand, ...i64(FUEL_PER_TABLE_ENTRY), OP.i64Mul])];
  const limitGrowth = (size: readonly number[], limit: number, overrun: number) => [
    ...keepOperand,
    ...[...size, OP.i64ExtendI32U, ...operand, OP.i64Add, ...i64(limit), OP.i64GtU],
    ...trapIf(OP.i32Const, overrun, ...set(globals.overrun)),
  ];

  function guardOf({ opcode, index = 0 }: Instruction): readonly number[] {
    switch (opcode) {
      case OP.memoryInit:
      case OP.memoryCopy:
      case OP.memoryFill:
        return payForBytes;
      case OP.tableInit:
      case OP.tableCopy:
      case OP.tableFill:
        return payForEntries;
      case OP.memoryGrow:
        return limitGrowth([OP.memorySize, 0], MAX_MEMORY_PAGES, OVERRUN.memory);
      case OP.tableGrow: {
        const size = [OP.tableSize >> 8, OP.tableSize & 0xff, ...unsigned(index)];
        return [...limitGrowth(size, MAX_TABLE_ENTRIES, OVERRUN.table), ...payForEntries];
      }
      default:
        return [];
    }
  }

  function costOf({ opcode, index = 0 }: Instruction): number {
    if ((opcode === OP.call || opcode === OP.returnCall) && index < importCount) return IMPORT_COST;
    return COSTS.get(opcode) ?? (FREE.has(opcode) ? 0 : 1);
  }

  let totalBytes = 0;
  function write(writer: ByteWriter, bytes: readonly number[]): void {
    totalBytes += bytes.length;
    if (totalBytes > MAX_METERED_BYTES) {
      const limit = inMebibytes(MAX_METERED_BYTES);
      throw refusal("module-too-large", `Counting the module's instructions would add over ${limit} to its code`);
    }
    for (const byte of bytes) writer.u8(byte);
  }

  const [output, run] = [new ByteWriter(), new ByteWriter()];
  const effort = new CompileEffort(outline);
  let functionIndex = importCount;
  return (body) => {
    const cursor = new Cursor(body);
    let locals = 0;
    for (let groups = cursor.number(); groups > 0; groups--) {
      locals += cursor.number();
      cursor.valueType();
    }
    effort.startFunction(functionIndex++, locals);
    output.length = 0;
    output.bytes(body.subarray(0, cursor.position));
    let cost = 1 + Math.floor(locals / LOCALS_PER_FUEL);
    while (!cursor.atEnd) {
      const start = cursor.position;
      const instruction = readInstruction(cursor);
      effort.follow(instruction);
      cost += costOf(instruction);
      write(run, guardOf(instruction));
      for (let at = start; at < cursor.position; at++) run.u8(body[at] as number);
      if (!ENDS_RUN.has(instruction.opcode)) continue;
      if (cost > 0) write(output, pay(i64(cost * weight)));
      output.bytes(run.finish());
      run.length = 0;
      cost = 0;
    }
    return output.finish();
  };
}
