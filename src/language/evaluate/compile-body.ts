import type { Body } from "../check/program.js";
import { compileExpression } from "./compile-expression.js";
import { Frame } from "./frame.js";
import { type Linkage, type Routine, slotOf, type Unit } from "./unit.js";

export function compileBody(body: Body, parameters: readonly string[], linkage: Linkage): Routine {
  const unit: Unit = { ...linkage, slots: new Map(), steps: 0 };
  const parameterSlots = parameters.map((name) => slotOf(unit, name));
  const root = compileExpression(body.root, unit);
  const start = body.defect ? compileExpression(body.defect, unit) : root;
  const { size } = unit.slots;
  return (run, args) => {
    const frame = new Frame(run, size);
    run.charge(size);
    for (const [position, slot] of parameterSlots.entries()) frame.bind(slot, args[position] ?? null);
    return start(frame);
  };
}
