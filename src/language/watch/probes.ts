import type { Comparison } from "../../protocol/contract/watcher.js";
import type { Value } from "../../protocol/value/value.js";
import type { Entry, Evaluation } from "../evaluate/evaluation.js";
import type { Closure } from "../evaluate/frame.js";
import { isTruthy } from "../evaluate/operations.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";
import { COMPARISON_READERS } from "./comparisons.js";
import { Point } from "./point.js";
import type { NamesReader } from "./watch.js";

/** An expression of either version. */
export interface Probed {
  readonly kind: string;
  readonly name?: string;
  readonly operator?: string;
}

/** Tells of a verdict, and of the comparison that gave it if there was one. */
export type BranchReport = (run: Evaluation, isTruthy: boolean, comparison?: Comparison) => void;

const STATE_WRITERS: ReadonlySet<string> = new Set(["State.set", "State.delete"]);

/** Decorates closures so that they report to a run's watchers. Code that is compiled without probes has none of this. */
export class Probes {
  /** By id. */
  readonly points: Point[] = [];
  private readonly expressions = new Map<object, Point>();
  /** Of the declaration that is being compiled. */
  private slots = 0;

  constructor(private readonly source: Source) {}

  pointOf(expression: object): Point | undefined {
    return this.expressions.get(expression);
  }

  /** The operands must have been decorated already. */
  expression(expression: Probed, span: Span, operands: readonly Probed[], closure: Closure): Closure {
    const { kind, operator, name = operator ?? "" } = expression;
    const parts = operands.flatMap((operand) => this.pointOf(operand) ?? []);
    const point = this.add(span, kind, name, parts);
    this.expressions.set(expression, point);
    const callee = kind === "library" || kind === "function" ? name : undefined;
    const readComparison = COMPARISON_READERS.get(callee ?? operator ?? kind);
    const writesState = STATE_WRITERS.has(name);
    const [first = 0, second = first] = readComparison || writesState ? this.keep(parts.slice(0, 2)) : [];
    const evaluate = writesState ? reportingState(point, first, closure) : closure;
    return (frame) => {
      const value = evaluate(frame);
      const { run } = frame;
      const { watchers, current } = run.watch;
      const { operands } = current;
      if (point.slot >= 0) operands[point.slot] = value;
      const comparison = readComparison?.(operands[first] ?? null, operands[second] ?? null, value, run.state);
      for (const watcher of watchers) {
        if (comparison) watcher.compared?.(point, comparison, current);
        watcher.evaluated?.(point, value, current);
      }
      return value;
    };
  }

  statement(span: Span, readNames: NamesReader, closure: Closure, loopVariable?: string): Closure {
    const point = this.add(span, "statement", loopVariable);
    return (frame) => {
      const { watchers, current } = frame.run.watch;
      current.at = point;
      current.frame = frame;
      current.readNames = readNames;
      for (const watcher of watchers) watcher.statement?.(point, current);
      return closure(frame);
    };
  }

  test(span: Span, closure: Closure): Closure {
    const report = this.branch(span);
    return (frame) => {
      const value = closure(frame);
      report(frame.run, isTruthy(value));
      return value;
    };
  }

  branch(span: Span): BranchReport {
    const point = this.add(span, "branch");
    return ({ watch: { watchers, current } }, isTaken, comparison) => {
      for (const watcher of watchers) {
        if (comparison) watcher.compared?.(point, comparison, current);
        watcher.branched?.(point, isTaken, current);
      }
    };
  }

  declaration<Input>(
    { title, span, parameters }: Entry,
    routine: (run: Evaluation, input: Input) => Value,
  ): typeof routine {
    const point = this.add(span, "declaration", title, [], parameters);
    this.slots = 0;
    return (run, input) => run.watch.within(point, () => routine(run, input));
  }

  private keep(operands: readonly Point[]): number[] {
    for (const operand of operands) operand.slot = this.slots++;
    return operands.map(({ slot }) => slot);
  }

  private add(
    span: Span,
    kind: string,
    name = "",
    operands: readonly Point[] = [],
    parameters?: readonly string[],
  ): Point {
    const point = new Point(this.points.length, this.source, span, kind, name, operands, parameters);
    this.points.push(point);
    return point;
  }
}

function reportingState(point: Point, keySlot: number, closure: Closure): Closure {
  return (frame) => {
    const { run } = frame;
    const earlier = run.state;
    const value = closure(frame);
    const { watchers, current } = run.watch;
    const key = current.operands[keySlot] as string;
    const change = { key, before: earlier.get(key), after: run.state.get(key) };
    if (change.before !== change.after) for (const watcher of watchers) watcher.stateChanged?.(point, change, current);
    return value;
  };
}
