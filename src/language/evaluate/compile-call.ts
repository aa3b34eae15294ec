import { ContractFailure } from "../../protocol/contract/failure.js";
import { type Expression, type ExpressionOf, flatten } from "../check/expression.js";
import { ORDER_BLIND, UNORDERED_READS } from "../library/map.js";
import { timed } from "../timing/library-times.js";
import { OK } from "./compile-control.js";
import { compileAll, compileExpression } from "./compile-expression.js";
import type { Closure, Frame } from "./frame.js";
import { checkOutgoing, forTrace, STEPS_PER_CALL } from "./limits.js";
import { RANGE_READERS, takingRanges } from "./range.js";
import { resultAsJson, UNENCODABLE_HINT } from "./result-json.js";
import type { Routine, Unit } from "./unit.js";

/** Keeps a loop from filling a trace and the terminal, as the real node's printing would slow it. */
const STEPS_PER_LOG = 500;

export function compileLibraryCall(expression: ExpressionOf<"library">, unit: Unit): Closure {
  const { name, definition, args } = expression;
  if (definition.effect === "write_contract") return compileWrite(expression, unit);
  if (ORDER_BLIND.has(name) && args[0]) unit.unordered.add(args[0]);
  const plain = (unit.unordered.has(expression) && UNORDERED_READS.get(name)) || definition.call;
  const call = timed(name, RANGE_READERS.has(name) ? takingRanges(name, plain) : plain);
  if (args.length === 2) {
    // The commonest arity, without an array for its arguments.
    const [first, second] = args.map((argument) => compileExpression(argument, unit)) as [Closure, Closure];
    return (frame) => {
      const a = first(frame);
      const b = second(frame);
      frame.run.at = expression;
      return call(frame.run, a, b);
    };
  }
  const evaluate = compileAll(args, unit);
  return (frame) => {
    const { run } = frame;
    const values = evaluate(frame);
    run.at = expression;
    return call(run, ...values);
  };
}

function hasEffect(expression: Expression): boolean {
  if (expression.kind === "library") return /^(State\.(set|delete)|Contract\.)/.test(expression.name);
  return ["assign", "call", "for", "block"].includes(expression.kind);
}

function compileWrite(expression: ExpressionOf<"library">, unit: Unit): Closure {
  const { name, definition, args } = expression;
  const call = timed(name, definition.call);
  const plain = compileAll(args, unit);
  // The real node stores the transaction into a copy of its variables that it took before evaluating the arguments.
  const mayLoseEffects = args.some((argument) => flatten(argument).some(hasEffect));
  const evaluate = mayLoseEffects ? (frame: Frame) => frame.isolated(() => plain(frame)) : plain;
  return (frame) => {
    const { run } = frame;
    const values = evaluate(frame);
    run.at = expression;
    run.wroteNext = true;
    call(run, ...values);
    return OK;
  };
}

export function compileCall(expression: ExpressionOf<"call">, unit: Unit): Closure {
  const evaluate = compileAll(expression.args, unit);
  const entry = { title: `fun ${expression.name}`, span: expression };
  const { functions } = unit;
  return (frame) => {
    const { run } = frame;
    const args = evaluate(frame);
    run.at = expression;
    run.charge(STEPS_PER_CALL);
    run.calls.push(entry);
    const result = (functions.get(expression.name) as Routine)(run, args);
    run.calls.pop();
    run.at = expression;
    return result;
  };
}

export function compileLog(expression: ExpressionOf<"log">, unit: Unit): Closure {
  const evaluate = compileExpression(expression.value, unit);
  const location = unit.source.locate(expression);
  return (frame) => {
    const { run } = frame;
    const value = evaluate(frame);
    run.at = expression;
    run.charge(STEPS_PER_LOG);
    run.execution.observer.log(forTrace(value, run), location);
    return value;
  };
}

export function compileThrow(expression: ExpressionOf<"throw">, unit: Unit): Closure {
  const { code, message } = expression;
  const evaluate = expression.data ? compileExpression(expression.data, unit) : () => null;
  return (frame) => {
    const data = evaluate(frame);
    frame.run.at = expression;
    const thrown = { code, message, data: checkOutgoing(data, "The data of this throw") };
    const { unencodable } = resultAsJson(thrown.data);
    if (unencodable) {
      const warning = `The data of this throw has ${unencodable}, so the real node leaves it out of the error`;
      frame.run.warn("data-not-json", warning, UNENCODABLE_HINT);
    }
    throw new ContractFailure("contract_throw", message, { thrown });
  };
}
