import type { Body } from "../check/program.js";
import { timesOfBody } from "../timing/body-times.js";
import { compileExpression } from "./compile-expression.js";
import { Frame } from "./frame.js";
import { type Linkage, type Routine, slotOf, type Unit } from "./unit.js";

export function compileBody(body: Body, parameters: readonly string[], linkage: Linkage): Routine {
  const times = timesOfBody(body.root, parameters);
  const unit: Unit = { ...linkage, slots: new Map(), unordered: new Set(), times, steps: 0 };
  const parameterSlots = parameters.map((name) => slotOf(unit, name));
  const root = compileExpression(body.root, unit);
  const start = body.defect ? compileExpression(body.defect, unit) : root;
  const { size } = unit.slots;
  return (run, args) => {
    const frame = new Frame(run, size);
    run.charge(size);
    run.spend(times.entry);
    for (const [position, slot] of parameterSlots.entries()) frame.bind(slot, args[position] ?? null);
    run.bodies.push(frame);
    const result = start(frame);
    run.bodies.pop();
    return result;
  };
}
