import { type Value, ValueMap } from "../../protocol/value/value.js";
import { type Expression, type ExpressionOf, operandsOf } from "../check/expression.js";
import { Tuple } from "../library/foreign-values.js";
import { toText } from "../library/to-text.js";
import { Raise } from "../raise.js";
import { spellingTime } from "../timing/value-times.js";
import { compileCall, compileLibraryCall, compileLog, compileThrow } from "./compile-call.js";
import { compileBlock, compileFor, compileIf } from "./compile-control.js";
import { compileBinary, compileUnary } from "./compile-operator.js";
import type { Closure, Frame } from "./frame.js";
import { appendText, byteOf, lookUp } from "./operations.js";
import { slotOf, type Unit } from "./unit.js";

export function compileExpression(expression: Expression, unit: Unit): Closure {
  unit.steps++;
  const closure = compileByKind(expression, unit);
  return unit.probes?.expression(expression, expression, operandsOf(expression), closure) ?? closure;
}

/** A closure that evaluates the expressions in order. */
export function compileAll(expressions: readonly Expression[], unit: Unit): (frame: Frame) => Value[] {
  const closures = expressions.map((expression) => compileExpression(expression, unit));
  const [first, second, third] = closures as [Closure, Closure, Closure];
  // Array literals are several times quicker than a loop.
  if (closures.length === 1) return (frame) => [first(frame)];
  if (closures.length === 2) return (frame) => [first(frame), second(frame)];
  if (closures.length === 3) return (frame) => [first(frame), second(frame), third(frame)];
  return (frame) => closures.map((closure) => closure(frame));
}

function compileByKind(expression: Expression, unit: Unit): Closure {
  switch (expression.kind) {
    case "constant": {
      const { value } = expression;
      return () => value;
    }
    case "text":
    case "bytes":
      return compileText(expression, unit);
    case "list":
      return compileAll(expression.items, unit);
    case "map":
      return compileMap(expression, unit);
    case "tuple": {
      const items = compileAll(expression.items, unit);
      return (frame) => new Tuple(items(frame));
    }
    case "variable":
      return compileVariable(expression, unit);
    case "assign":
      return compileAssignment(expression, unit);
    case "lookup":
      return compileLookup(expression, unit);
    case "subject":
      return ({ run }) => lookUp(run.global(expression.holder), expression.field, true, run);
    case "unary":
      return compileUnary(expression, unit);
    case "binary":
      return compileBinary(expression, unit);
    case "block":
      return compileBlock(expression, unit);
    case "if":
      return compileIf(expression, unit);
    case "for":
      return compileFor(expression, unit);
    case "library":
      return compileLibraryCall(expression, unit);
    case "call":
      return compileCall(expression, unit);
    case "log":
      return compileLog(expression, unit);
    case "throw":
      return compileThrow(expression, unit);
    case "defect":
      return ({ run }) => {
        run.at = expression;
        throw new Raise(expression.message, expression.hint);
      };
  }
}

function compileText(expression: ExpressionOf<"text" | "bytes">, unit: Unit): Closure {
  const parts = expression.parts.map((part) => ({ part, closure: compileExpression(part, unit) }));
  const isText = (part: Expression) =>
    expression.kind === "text" ||
    part.kind === "text" ||
    part.kind === "bytes" ||
    (part.kind === "constant" && typeof part.value === "string");
  return (frame) => {
    const { run } = frame;
    let text = "";
    for (const { part, closure } of parts) {
      const value = closure(frame);
      run.at = part;
      run.spend(spellingTime(value));
      text = appendText(text, isText(part) ? toText(value, run) : byteOf(value), run);
    }
    return text;
  };
}

/** The keys are known, so they are sorted once. */
function compileMap({ keys, values }: ExpressionOf<"map">, unit: Unit): Closure {
  const evaluate = compileAll(values, unit);
  const layout = ValueMap.from(keys.map((key, position) => [key, position]));
  const positions = layout.values as readonly number[];
  if (positions.length === keys.length && positions.every((position, sorted) => position === sorted)) {
    return (frame) => new ValueMap(layout.keys, evaluate(frame));
  }
  return (frame) => {
    const written = evaluate(frame);
    const sorted = positions.map((position) => written[position] as Value);
    return new ValueMap(layout.keys, sorted);
  };
}

function compileVariable({ name }: ExpressionOf<"variable">, unit: Unit): Closure {
  const slot = slotOf(unit, name);
  if (!unit.globalNames.has(name)) return (frame) => frame.values[slot] ?? null;
  return (frame) => {
    const value = frame.values[slot];
    return value === undefined ? frame.run.global(name) : value;
  };
}

/** An assignment changes the variable wherever it lives, among the globals too, and otherwise makes a new one. */
function compileAssignment({ name, value }: ExpressionOf<"assign">, unit: Unit): Closure {
  const slot = slotOf(unit, name);
  const evaluate = compileExpression(value, unit);
  const mayBeGlobal = unit.globalNames.has(name);
  return (frame) => {
    const result = evaluate(frame);
    if (frame.values[slot] !== undefined) frame.values[slot] = result;
    else if (mayBeGlobal && frame.run.globals.has(name)) frame.run.globals.set(name, result);
    else frame.bind(slot, result);
    return result;
  };
}

function compileLookup(expression: ExpressionOf<"lookup">, unit: Unit): Closure {
  const target = compileExpression(expression.target, unit);
  const key = compileExpression(expression.key, unit);
  const onVariable = expression.target.kind === "variable";
  return (frame) => {
    // The real node reads a variable after its key, and any other target before.
    const early = onVariable ? null : target(frame);
    const wanted = key(frame);
    frame.run.at = expression;
    return lookUp(onVariable ? target(frame) : early, wanted, onVariable, frame.run);
  };
}
