import { MAX_MEMORY_PAGES, MAX_TABLE_ENTRIES } from "../limits.js";
import { Cursor, signed, unsigned } from "./binary.js";
import { EMPTY_BLOCK, type Instruction, OP, readInstruction } from "./instructions.js";

/** What a metered module leaves in its `overrun` global when it stops itself for growing too far. */
export const OVERRUN = { memory: 1, table: 2 } as const;

const FREE = new Set<number>([OP.nop, OP.drop, OP.block, OP.loop, OP.unreachable, OP.else, OP.end, OP.return]);
/** Control may arrive at the next instruction from elsewhere, or not arrive at all. */
const ENDS_RUN = new Set<number>([OP.loop, OP.if, OP.else, OP.end, OP.br, OP.brIf, OP.brTable, OP.return]);
const LEAVES_MODULE_COST = 20;
const GROW_COST = 2000;
/** V8 runs these outside the compiled code. */
const COSTS = new Map<number, number>([
  [OP.callIndirect, LEAVES_MODULE_COST],
  [OP.returnCallIndirect, LEAVES_MODULE_COST],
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
  readonly importCount: number;
  /** Multiplies every cost. */
  readonly weight: number;
}

/** Makes a rewriter of function bodies: each straight run of instructions first pays for itself, or traps. */
export function functionMeter({ globals, importCount, weight }: MeterSetting): (body: Buffer) => Buffer {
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
    if ((opcode === OP.call || opcode === OP.returnCall) && index < importCount) return LEAVES_MODULE_COST;
    return COSTS.get(opcode) ?? (FREE.has(opcode) ? 0 : 1);
  }

  return (body) => {
    const cursor = new Cursor(body);
    let locals = 0;
    for (let groups = cursor.number(); groups > 0; groups--) {
      locals += cursor.number();
      cursor.valueType();
    }
    const output = Array.from(body.subarray(0, cursor.position));
    let run: number[] = [];
    let cost = 1 + Math.floor(locals / LOCALS_PER_FUEL);
    while (!cursor.atEnd) {
      const start = cursor.position;
      const instruction = readInstruction(cursor);
      cost += costOf(instruction);
      run.push(...guardOf(instruction));
      for (let at = start; at < cursor.position; at++) run.push(body[at] as number);
      if (!ENDS_RUN.has(instruction.opcode)) continue;
      if (cost > 0) output.push(...pay(i64(cost * weight)));
      for (const byte of run) output.push(byte);
      run = [];
      cost = 0;
    }
    return Buffer.from(output);
  };
}
