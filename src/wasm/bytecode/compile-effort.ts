import { refusal } from "../refusal.js";
import { type Instruction, OP } from "./instructions.js";
import type { Outline, Signature } from "./outline.js";

// V8 copies a function's locals and operands at each block and branch, outside the heap and with no limit. A few
// kilobytes of bytecode could take all of the machine's memory that way.

const MAX_PER_FUNCTION = 10_000_000;
const MAX_PER_MODULE = 100_000_000;
/** What a block or a branch costs beside its values. */
const BASE_EFFORT = 50;
/** A call, or one label of a table, only reads the values. */
const READING_SHARE = 1 / 16;

const OPENS = new Set<number>([OP.block, OP.loop, OP.if]);
const BRANCHES = new Set<number>([OP.else, OP.br, OP.brIf, OP.memoryGrow, OP.memoryCopy, OP.memoryFill, OP.memoryInit]);

/** The first and last opcode of a range, and what each adds to the operands. Any other adds at most nothing. */
const GROWTH_BY_RANGE = [
  [OP.if, OP.if, -1],
  [OP.brIf, OP.brTable, -1],
  [OP.drop, OP.drop, -1],
  [OP.select, OP.selectTyped, -2],
  [OP.localGet, OP.localGet, 1],
  [OP.localSet, OP.localSet, -1],
  [OP.globalGet, OP.globalGet, 1],
  [OP.globalSet, OP.globalSet, -1],
  [OP.i32Store, OP.i64Store32, -2],
  [OP.memorySize, OP.memorySize, 1],
  [OP.i32Const, OP.f64Const, 1],
  // Comparisons and arithmetic of two operands.
  [0x46, 0x4f, -1],
  [0x51, 0x66, -1],
  [0x6a, 0x78, -1],
  [0x7c, 0x8a, -1],
  [0x92, 0x98, -1],
  [0xa0, 0xa6, -1],
  [OP.refNull, OP.refNull, 1],
  [OP.refFunc, OP.refFunc, 1],
  [OP.memoryCopy, OP.memoryFill, -3],
  [OP.tableSize, OP.tableSize, 1],
  [OP.v128Const, OP.v128Const, 1],
] as const;

const GROWTH = new Map(
  GROWTH_BY_RANGE.flatMap(([first, last, growth]) =>
    Array.from({ length: last - first + 1 }, (_, offset) => [first + offset, growth] as const),
  ),
);

const growthOf = ({ parameters, results }: Signature) => results.length - parameters.length;

/** Follows a module's functions one instruction at a time, and refuses it if compiling would take too much. */
export class CompileEffort {
  private ofModule = 0;
  private ofFunction = 0;
  /** At least as many as the locals and operands. */
  private values = 0;
  private blocks: { readonly atStart: number; readonly atEnd: number }[] = [];

  constructor(private readonly outline: Outline) {}

  startFunction(index: number, locals: number): void {
    this.values = locals + (this.outline.functions[index] as Signature).parameters.length;
    this.blocks = [];
    this.ofFunction = 0;
    this.add(1);
  }

  follow({ opcode, index = 0, results = 0, type }: Instruction): void {
    const { functions, types } = this.outline;
    const signature = opcode === OP.call ? functions[index] : type === undefined ? undefined : types[type];
    const growth = signature ? growthOf(signature) : results;
    this.values += GROWTH.get(opcode) ?? 0;
    if (OPENS.has(opcode)) this.blocks.push({ atStart: this.values, atEnd: this.values + growth });
    else if (opcode === OP.else) this.values = this.blocks.at(-1)?.atStart ?? 0;
    else if (opcode === OP.end) this.values = this.blocks.pop()?.atEnd ?? 0;
    else this.values += growth;

    if (OPENS.has(opcode) || BRANCHES.has(opcode)) this.add(1);
    else if (opcode === OP.brTable) this.add(1 + index * READING_SHARE);
    else if (signature) this.add(READING_SHARE);
  }

  private add(copies: number): void {
    // Code that cannot be reached may take operands that are not there.
    const effort = copies * (BASE_EFFORT + Math.max(0, this.values));
    this.ofFunction += effort;
    this.ofModule += effort;
    if (this.ofFunction <= MAX_PER_FUNCTION && this.ofModule <= MAX_PER_MODULE) return;
    throw refusal(
      "module-too-large",
      "The module has too many branches among too many local variables to be compiled",
      {
        hint: "Build it optimised, or split its largest function.",
      },
    );
  }
}
