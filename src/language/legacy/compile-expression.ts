import type { TransactionDraft } from "../../protocol/transaction/transaction.js";
import { type List, type Value, ValueMap } from "../../protocol/value/value.js";
import type { Evaluation } from "../evaluate/evaluation.js";
import { type Closure, Frame } from "../evaluate/frame.js";
import { applySign, isTruthy, lookUp } from "../evaluate/operations.js";
import { asList, wrongArgument } from "../library/arguments.js";
import { chargeWalk, reserveItems } from "../library/costs.js";
import { Tuple } from "../library/foreign-values.js";
import { joinText, toText } from "../library/to-text.js";
import { Raise } from "../raise.js";
import { timed } from "../timing/library-times.js";
import { MEASURED } from "../timing/prices.js";
import type { Probes } from "../watch/probes.js";
import { DRAFT_FUNCTIONS } from "./draft-functions.js";
import { type Expression, findExpression } from "./expression.js";
import { FUNCTIONS, type LegacyFunction, STATEMENTS, type Statement } from "./functions.js";
import { OPERATIONS } from "./operators.js";

/**
 * All the variables and the next transaction, as one value. An assignment or a statement makes a new scope and also
 * evaluates to it, and an action yields a transaction only if its last value is a scope.
 */
export class Scope extends ValueMap {
  constructor(
    variables: ValueMap,
    readonly next: TransactionDraft,
  ) {
    super(variables.keys, variables.values);
  }
}

/** The current scope is a frame's only variable. */
const scopeOf = (frame: Frame) => frame.values[0] as Scope;

function enter(frame: Frame, scope: Scope): Scope {
  frame.values[0] = scope;
  return scope;
}

/** What the closure writes reaches the code after it only through its value. */
function enclosed(closure: Closure): Closure {
  return (frame) => {
    const outer = scopeOf(frame);
    const value = closure(frame);
    enter(frame, outer);
    return value;
  };
}

function checkArity(name: string, args: List, ...allowed: number[]): void {
  if (!allowed.includes(args.length)) throw new Raise(`${name} cannot take ${args.length} arguments`);
}

/** What an expression makes of the values of its parts. */
function combinerOf(expression: Expression): (frame: Frame, ...values: Value[]) => Value {
  switch (expression.kind) {
    case "constant":
      return () => expression.value;
    case "read":
      return (frame) =>
        expression.path.reduce<Value>((value, key) => lookUp(value, key, true, frame.run), scopeOf(frame));
    case "pair":
      return (_, key, value) => new Tuple([key, value]);
    case "index":
      return ({ run }, target, key) => lookUp(target, key, true, run);
    case "sign":
      return (_, value) => applySign(expression.operator, value);
    case "operator": {
      const operate = OPERATIONS[expression.operator as keyof typeof OPERATIONS];
      return ({ run }, a, b) => operate(a, b, run);
    }
    case "assign":
      return (frame, name, value) => {
        const scope = scopeOf(frame);
        chargeWalk(frame.run, name);
        reserveItems(frame.run, scope.size);
        return enter(frame, new Scope(scope.set(name, value), scope.next));
      };
    case "defect":
      return () => {
        throw new Raise(expression.message, expression.hint);
      };
    default:
      throw new TypeError(`A ${expression.kind} has no fixed parts`);
  }
}

function applierOf(expression: Expression): (frame: Frame, values: Value[]) => Value {
  if (expression.kind === "list") return (_, items) => items;
  if (expression.kind === "text")
    return ({ run }, parts) =>
      joinText(
        parts.map((part) => toText(part, run)),
        "",
        run,
      );
  if (expression.kind === "map")
    return (_, pairs) => ValueMap.from((pairs as Tuple[]).map(({ values }) => values as [Value, Value]));
  if (expression.kind === "function") {
    const { name } = expression;
    const { arity, call: untimed } = (FUNCTIONS.get(name) ?? DRAFT_FUNCTIONS.get(name)) as LegacyFunction;
    const call = timed(name, untimed);
    return ({ run }, args) => {
      checkArity(name, args, arity, name === "hash" ? 2 : arity);
      return call(run, ...args);
    };
  }
  if (expression.kind === "statement") {
    const write = STATEMENTS.get(expression.name) as Statement;
    return (frame, args) => {
      const { run } = frame;
      checkArity(expression.name, args, 1);
      run.next = scopeOf(frame).next;
      write(run, expression.name, args[0] as Value);
      return enter(frame, new Scope(scopeOf(frame), run.next));
    };
  }
  const combine = combinerOf(expression);
  return (frame, values) => combine(frame, ...values);
}

function compileLogic(expression: Expression, operator: "and" | "or", left: Closure, right: Closure): Closure {
  return (frame) => {
    const value = left(frame);
    frame.run.at = expression.span;
    if (typeof value !== "boolean") throw wrongArgument(`The left side of ${operator}`, "true or false", value);
    return value === (operator === "or") ? value : right(frame);
  };
}

function compile(expression: Expression, probes: Probes | undefined): Closure {
  const closure = compileByKind(expression, probes);
  return probes?.expression(expression, expression.span, expression.parts, closure) ?? closure;
}

function namesIn(frame: Frame): [string, Value][] {
  return scopeOf(frame)
    .entries()
    .map(([name, value]) => [String(name), value]);
}

function compileByKind(expression: Expression, probes: Probes | undefined): Closure {
  const { span, parts } = expression;
  if (expression.kind === "block") {
    const statements = parts.map((part) => compileStatement(part, probes));
    return (frame) => statements.reduce<Value>((_, statement) => statement(frame), null);
  }
  if (expression.kind === "if") {
    const [condition, ...branches] = parts as [Expression, ...Expression[]];
    const plainTest = compile(condition, probes);
    const test = probes?.test(span, plainTest) ?? plainTest;
    const [yes, no] = branches.map((branch) => enclosed(compileStatement(branch, probes))) as [Closure, Closure];
    return (frame) => (isTruthy(test(frame)) ? yes : no)(frame);
  }
  if (expression.kind === "reduce") return compileReduce(expression, expression.names, probes);
  const operands = parts.map((part) => enclosed(compile(part, probes)));
  if (expression.kind === "operator" && (expression.operator === "and" || expression.operator === "or")) {
    return compileLogic(expression, expression.operator, ...(operands as [Closure, Closure]));
  }
  const apply = applierOf(expression);
  return (frame) => {
    const values = operands.map((operand) => operand(frame));
    frame.run.at = span;
    frame.run.charge(1);
    frame.run.spend(MEASURED.expandNode + MEASURED.node);
    return apply(frame, values);
  };
}

function compileReduce(
  { span, parts }: Expression,
  [item, result]: readonly [string, string],
  probes: Probes | undefined,
): Closure {
  const [list, first] = parts.slice(0, 2).map((part) => enclosed(compile(part, probes))) as [Closure, Closure];
  const body = compileStatement(parts[2] as Expression, probes);
  return enclosed((frame) => {
    const outer = scopeOf(frame);
    const [items, start] = [list(frame), first(frame)];
    frame.run.at = span;
    return asList(items, "The first argument of reduce").reduce<Value>((soFar, each) => {
      frame.run.charge(outer.size);
      enter(frame, new Scope(outer.set(item, each).set(result, soFar), outer.next));
      return body(frame);
    }, start);
  });
}

function compileStatement(expression: Expression, probes: Probes | undefined): Closure {
  const closure = compile(expression, probes);
  return expression.kind === "block" ? closure : (probes?.statement(expression.span, namesIn, closure) ?? closure);
}

/** `globals` are the transactions that the code may name. */
export type Routine = (run: Evaluation, globals: ValueMap) => Value;

export function compileRoutine(body: Expression, probes: Probes | undefined): Routine {
  const start = compileStatement(findExpression(body, ({ kind }) => kind === "defect") ?? body, probes);
  return (run, globals) => {
    const frame = new Frame(run, 1);
    enter(frame, new Scope(globals, run.next));
    return start(frame);
  };
}
