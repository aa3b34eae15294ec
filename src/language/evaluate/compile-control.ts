import type { Value } from "../../protocol/value/value.js";
import type { ExpressionOf } from "../check/expression.js";
import { asOrderedItems } from "../library/list.js";
import type { FixedTime } from "../timing/body-times.js";
import { compileExpression } from "./compile-expression.js";
import type { Closure, Frame } from "./frame.js";
import { STEPS_PER_TURN } from "./limits.js";
import { isTruthy } from "./operations.js";
import { Range, weightOf } from "./range.js";
import { boundIn, slotOf, type Unit } from "./unit.js";

/** Elixir's `:ok`, which an empty block, a loop and a write to the next transaction give. */
export const OK = "ok";

export function compileBlock(block: ExpressionOf<"block">, unit: Unit): Closure {
  const { statements, leaks } = block;
  const time = unit.times.parts.get(block) as FixedTime;
  const outerSteps = unit.steps;
  unit.steps = 1;
  const closures = statements.map((statement) => {
    const closure = compileExpression(statement, unit);
    const loopVariable = statement.kind === "for" ? statement.name : undefined;
    return unit.probes?.statement(statement, (frame) => boundIn(unit, frame), closure, loopVariable) ?? closure;
  });
  const { steps } = unit;
  unit.steps = outerSteps;
  return (frame) => {
    frame.run.charge(steps);
    frame.open();
    frame.run.spend(time.at(frame.depth));
    let result: Value = OK;
    for (let position = 0; position < closures.length; position++) result = (closures[position] as Closure)(frame);
    if (leaks) frame.abandon();
    else frame.close();
    return result;
  };
}

export function compileIf(expression: ExpressionOf<"if">, unit: Unit): Closure {
  const plainTest = compileExpression(expression.test, unit);
  const test = unit.probes?.test(expression, plainTest) ?? plainTest;
  const consequent = compileExpression(expression.consequent, unit);
  const alternative = expression.alternative ? compileExpression(expression.alternative, unit) : () => null;
  return (frame) => (isTruthy(test(frame)) ? consequent(frame) : alternative(frame));
}

/** The loop's variable lives in the scope around the loop, and keeps its last value there. */
export function compileFor(expression: ExpressionOf<"for">, unit: Unit): Closure {
  const slot = slotOf(unit, expression.name);
  const over = compileExpression(expression.over, unit);
  const body = compileExpression(expression.body, unit);
  const turn = (frame: Frame, item: Value) => {
    frame.run.at = expression;
    frame.run.charge(STEPS_PER_TURN);
    frame.bind(slot, item);
    body(frame);
  };
  return (frame) => {
    const { run } = frame;
    const source = over(frame);
    run.at = expression.over;
    if (source instanceof Range) {
      const { first, step, length } = source;
      run.expectTurns(length);
      const weight = weightOf(source);
      for (let item = first, left = length; left > 0; left--, item += step) {
        if (weight > 0) run.charge(weight);
        turn(frame, item);
      }
    } else {
      for (const item of asOrderedItems(source, 'What "for" goes through', run)) turn(frame, item);
    }
    return OK;
  };
}
