import type { Activation, Site, Watcher } from "../../protocol/contract/watcher.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import { isMap } from "../library/foreign-values.js";
import type { Point } from "./point.js";

/** One value of one expression, with what it was made from if it may need explaining. */
export interface Fact {
  readonly point: Point;
  readonly value: Value;
  /** Rises with time. */
  readonly order: number;
  /** Undefined for an operand that did not run. */
  readonly operands: readonly (Fact | undefined)[];
  /** It is the default of a `Map.get` that found nothing, or a copy of that. */
  readonly isDefault: boolean;
  /** Of a variable: how it got its value, unless it is an action's argument, a loop's variable, or unbound. */
  readonly binding?: Binding;
  /** Of a variable that is not in scope. */
  readonly isUnbound?: boolean;
  /** Of a call: the value of the function's body. */
  readonly result?: Fact;
  readonly state: ValueMap;
}

export interface Binding {
  /** The assignment, or the argument in a call. */
  readonly fact: Fact;
  /** The test of the innermost `if` around the assignment. */
  guard?: Fact;
  /** The test of the last `if` that passed over an assignment of something else, with that assignment. */
  skipped?: { readonly test: Fact; readonly assignment: Point };
}

const CONTAINERS = new Set(["list", "map"]);

function assignmentsIn(point: Point): Point[] {
  return [...(point.kind === "assign" ? [point] : []), ...point.operands.flatMap(assignmentsIn)];
}

/** Notes where each `nil`, `true` and `false` of one run comes from. */
export class Facts implements Watcher {
  /** The expression that finished last. */
  last?: Fact;
  /** The values that wait for the expression around them to finish. After a failure, they are what it saw. */
  readonly waiting = new Map<Point, Fact>();
  private readonly bindings = new WeakMap<Activation, Map<string, Binding>>();
  private readonly callsByLastArgument = new Map<Point | undefined, Point>();
  private readonly assignments = new Map<Point, Point[]>();
  private count = 0;

  constructor(readonly points: readonly Point[]) {
    for (const point of points) if (point.kind === "call") this.callsByLastArgument.set(point.operands.at(-1), point);
  }

  entered({ id }: Site, activation: Activation): void {
    const bindings = new Map<string, Binding>();
    this.bindings.set(activation, bindings);
    const call = this.last && this.callsByLastArgument.get(this.last.point);
    for (const [position, name] of (this.points[id] as Point).parameters.entries()) {
      const fact = call && this.waiting.get(call.operands[position] as Point);
      if (fact) bindings.set(name, { fact });
    }
  }

  evaluated({ id }: Site, value: Value, activation: Activation): void {
    const point = this.points[id] as Point;
    const { kind, name } = point;
    const bindings = this.bindings.get(activation) as Map<string, Binding>;
    const operands = point.operands.map((operand) => this.waiting.get(operand));
    for (const operand of point.operands) this.waiting.delete(operand);
    const origin = kind === "variable" ? this.originOf(name, value, bindings, activation) : {};
    const isDefault = name === "Map.get" ? misses(operands) : isCopyOfDefault(kind, operands, origin.binding);
    const isKept = value === null || typeof value === "boolean" || isDefault || CONTAINERS.has(kind);
    const fact: Fact = {
      point,
      value,
      order: this.count++,
      operands: isKept ? operands : [],
      isDefault,
      result: kind === "call" && isKept ? this.last : undefined,
      state: activation.state,
      ...origin,
    };
    if (kind === "assign") bindings.set(name, { fact });
    if (kind === "if") this.noteBranches(point, operands, bindings);
    this.waiting.set(point, fact);
    this.last = fact;
  }

  private originOf(name: string, value: Value, bindings: Map<string, Binding>, activation: Activation) {
    const binding = bindings.get(name);
    const isUnbound = value === null && !activation.variables().has(name) && !activation.constants().has(name);
    const origin: Pick<Fact, "binding" | "isUnbound"> = { isUnbound };
    return binding && (isUnbound || binding.fact.value === value) ? { ...origin, binding: { ...binding } } : origin;
  }

  private noteBranches(point: Point, [test, ...taken]: Fact["operands"], bindings: Map<string, Binding>): void {
    if (!test) return;
    for (const [position, branch] of point.operands.slice(1).entries()) {
      if (!this.assignments.has(branch)) this.assignments.set(branch, assignmentsIn(branch));
      for (const assignment of this.assignments.get(branch) ?? []) {
        const binding = bindings.get(assignment.name);
        if (!binding) continue;
        if (binding.fact.order > test.order) binding.guard ??= test;
        else if (!taken[position] && assignment.text !== binding.fact.point.text) {
          // An inner `if` has the later test, and says more.
          if ((binding.skipped?.test.order ?? -1) < test.order) binding.skipped = { test, assignment };
        }
      }
    }
  }
}

function misses([map, key]: Fact["operands"]): boolean {
  return isMap(map?.value) && key !== undefined && !map.value.has(key.value);
}

function isCopyOfDefault(kind: string, operands: Fact["operands"], binding: Binding | undefined): boolean {
  return (kind === "assign" ? operands[0] : binding?.fact)?.isDefault ?? false;
}
