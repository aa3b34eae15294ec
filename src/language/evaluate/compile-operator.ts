import type { Value } from "../../protocol/value/value.js";
import { compareValues } from "../arithmetic/compare.js";
import { chargeIfHuge } from "../arithmetic/decimal.js";
import { add, divide, multiply, subtract } from "../arithmetic/index.js";
import type { Comparison, ExpressionOf } from "../check/expression.js";
import { timed } from "../timing/library-times.js";
import { MEASURED } from "../timing/prices.js";
import { productTime, quotientTime, sumTime } from "../timing/value-times.js";
import { compileExpression } from "./compile-expression.js";
import type { Closure } from "./frame.js";
import { applySign, isTruthy, joinLists } from "./operations.js";
import { makeRange } from "./range.js";
import type { Unit } from "./unit.js";

export function compileUnary(expression: ExpressionOf<"unary">, unit: Unit): Closure {
  const { operator } = expression;
  const operand = compileExpression(expression.operand, unit);
  if (operator === "!") return (frame) => !isTruthy(operand(frame));
  return (frame) => {
    const value = operand(frame);
    frame.run.at = expression;
    if (typeof value === "bigint") chargeIfHuge(value, frame.run);
    return applySign(operator, value);
  };
}

/** What each comparison gives when its left side is the lesser, the same and the greater. */
const VERDICTS: Readonly<Record<Comparison, readonly [boolean, boolean, boolean]>> = {
  "==": [false, true, false],
  "!=": [true, false, true],
  "<": [true, false, false],
  "<=": [true, true, false],
  ">": [false, false, true],
  ">=": [false, true, true],
};

const OPERATIONS = {
  "+": [add, sumTime],
  "-": [subtract, sumTime],
  "*": [multiply, productTime],
  "/": [divide, quotientTime],
} as const;

export function isComparison(operator: string): operator is Comparison {
  return Object.hasOwn(VERDICTS, operator);
}

export function compileBinary(expression: ExpressionOf<"binary">, unit: Unit): Closure {
  const { operator, operatorSpan } = expression;
  const left = compileExpression(expression.left, unit);
  const right = compileExpression(expression.right, unit);
  if (operator === "&&" || operator === "||") {
    const test = unit.probes?.test(operatorSpan, left) ?? left;
    const stopsAt = operator === "||";
    // A block pays for itself.
    const time = expression.right.kind === "block" ? undefined : unit.times.parts.get(expression.right);
    return (frame) => {
      const value = test(frame);
      if (isTruthy(value) === stopsAt) return value;
      if (time) frame.run.spend(time.at(frame.depth));
      return right(frame);
    };
  }
  if (isComparison(operator)) {
    const [ifLess, ifSame, ifGreater] = VERDICTS[operator];
    return (frame) => {
      const a = left(frame);
      const b = right(frame);
      const { run } = frame;
      const { steps } = run.meter;
      run.at = expression;
      const order = compareValues(a, b, run);
      if (typeof a === "object") run.spend(MEASURED.comparedItem * (run.meter.steps - steps));
      return order === 0 ? ifSame : order < 0 ? ifLess : ifGreater;
    };
  }
  if (operator === "..") return compileRange(expression, left, right);
  if (operator === "++") return compileJoin(expression, left, right);
  const [operate, timeOf] = OPERATIONS[operator];
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    frame.run.at = expression;
    const result = operate(a, b, frame.run);
    frame.run.spend(timeOf(a, b, result, 0));
    return result;
  };
}

function compileJoin(expression: ExpressionOf<"binary">, left: Closure, right: Closure): Closure {
  const join = timed("++", (run, a, b) => joinLists(a, b, run));
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    frame.run.at = expression;
    return join(frame.run, a, b);
  };
}

/** `0..size - 1` and `1..size`: a fixed start and a computed end, which its author means to count upwards. */
export function isCountingRange({ operator, left, right }: ExpressionOf<"binary">): boolean {
  const start: Value | undefined = left.kind === "constant" ? left.value : undefined;
  return operator === ".." && (start === 0n || start === 1n) && right.kind !== "constant" && right.kind !== "unary";
}

function compileRange(expression: ExpressionOf<"binary">, left: Closure, right: Closure): Closure {
  const isCounting = isCountingRange(expression);
  return (frame) => {
    const first = left(frame);
    const last = right(frame);
    frame.run.at = expression;
    const range = makeRange(first, last);
    if (isCounting && range.last === range.first - 1n) {
      frame.run.warn(
        "backwards-range",
        `This range is ${first}..${last}, which is not empty: it runs backwards, through ${first} and ${last}`,
        "Loop over the list itself, or put the loop in an if that tests for an empty list.",
      );
    }
    return range;
  };
}
