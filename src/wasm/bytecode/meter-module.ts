import { ByteWriter } from "../../protocol/bytes.js";
import { EXTERNAL, HEADER_BYTES, openSection, SECTION, type Section, sized, unsigned } from "./binary.js";
import { OP } from "./instructions.js";
import { functionMeter } from "./meter-function.js";
import type { Outline } from "./outline.js";

/** The exports that metering adds. */
export const METER_EXPORTS = {
  fuel: "\0devnode:fuel",
  memory: "\0devnode:memory",
  overrun: "\0devnode:overrun",
  start: "\0devnode:start",
} as const;

const MUTABLE = 1;
const I64_GLOBAL = Buffer.of(0x7e, MUTABLE, OP.i64Const, 0, OP.end);
const I32_GLOBAL = Buffer.of(0x7f, MUTABLE, OP.i32Const, 0, OP.end);
/** The order in which sections must come, which is not that of their ids. */
const SECTION_ORDER = [1, 2, 3, 4, 5, 13, 6, 7, 8, 9, 12, 10, 11, SECTION.custom];
const RESULTS_PER_WEIGHT = 8;

/**
 * Rewrites a valid module so that it pays for its instructions from a fuel global. All that is added goes after what
 * is there, so no index moves, and the module's own code, having been validated without the additions, cannot name them.
 */
export function meterModule(bytecode: Buffer, sections: readonly Section[], outline: Outline): Buffer {
  const extend = (id: number, items: readonly Buffer[]): Section => {
    const cursor = openSection(sections, id);
    const count = Buffer.from(unsigned(cursor.number() + items.length));
    return { id, content: Buffer.concat([count, cursor.rest(), ...items]) };
  };
  const exported = (name: string, kind: number, index: number) =>
    Buffer.concat([sized(Buffer.from(name)), Buffer.of(kind, ...unsigned(index))]);

  const fuel = openSection(sections, SECTION.global).number();
  const globals = { fuel, overrun: fuel + 1, operand: fuel + 2 };
  const exports = [
    exported(METER_EXPORTS.fuel, EXTERNAL.global, globals.fuel),
    exported(METER_EXPORTS.overrun, EXTERNAL.global, globals.overrun),
  ];
  if (openSection(sections, SECTION.memory).number() > 0)
    exports.push(exported(METER_EXPORTS.memory, EXTERNAL.memory, 0));
  // A start function would run before there is any fuel, so the node calls it instead.
  if (sections.some(({ id }) => id === SECTION.start)) {
    exports.push(exported(METER_EXPORTS.start, EXTERNAL.function, openSection(sections, SECTION.start).number()));
  }

  // Where a function or a block can yield many values, one instruction can move them all.
  const mostValues = outline.types.reduce((most, { results }) => Math.max(most, results.length), 0);
  const weight = 1 + Math.floor(mostValues / RESULTS_PER_WEIGHT);
  const meter = functionMeter({ globals, outline, weight });
  const code = openSection(sections, SECTION.code);
  const bodies = new ByteWriter().bytes(Buffer.from(unsigned(code.number())));
  while (!code.atEnd) bodies.bytes(sized(meter(code.sized())));

  const rewritten = [
    extend(SECTION.global, [I64_GLOBAL, I32_GLOBAL, I32_GLOBAL]),
    extend(SECTION.export, exports),
    { id: SECTION.code, content: bodies.finish() },
  ];
  const replaced = new Set<number>([SECTION.start, ...rewritten.map(({ id }) => id)]);
  const ordered = [...sections.filter(({ id }) => !replaced.has(id)), ...rewritten].sort(
    (a, b) => SECTION_ORDER.indexOf(a.id) - SECTION_ORDER.indexOf(b.id),
  );
  return Buffer.concat([
    bytecode.subarray(0, HEADER_BYTES),
    ...ordered.flatMap(({ id, content }) => [Buffer.of(id), sized(content)]),
  ]);
}
