import type { Value } from "../../protocol/value/value.js";
import type { Evaluation } from "./evaluation.js";

export type Closure = (frame: Frame) => Value;

/**
 * The variables of one body while it runs. Each name has one slot, which holds its innermost binding; a scope that
 * closes puts back what its bindings hid. Which scope a name lives in is known only at run time, because an
 * assignment may sit in a skipped operand and a parenthesised block never closes its scope.
 */
export class Frame {
  /** Undefined where a name is not bound. */
  values: (Value | undefined)[] = [];
  /** The depth of the scope that holds each binding. */
  private depths: number[] = [];
  /** For each binding made: its slot and the depth that it hid. */
  private trail: number[] = [];
  private hidden: (Value | undefined)[] = [];
  /** The length of `hidden` when each open scope began. */
  private scopes: number[] = [];

  constructor(
    readonly run: Evaluation,
    size: number,
  ) {
    for (let slot = 0; slot < size; slot++) {
      this.values.push(undefined);
      this.depths.push(-1);
    }
  }

  get depth(): number {
    return this.scopes.length;
  }

  /** Its values, with those that inner scopes hide. */
  held(): readonly unknown[] {
    return [this.values, this.hidden];
  }

  open(): void {
    this.scopes.push(this.hidden.length);
  }

  close(): void {
    const { hidden, trail } = this;
    for (const start = this.scopes.pop() as number; hidden.length > start; ) {
      const depth = trail.pop() as number;
      const slot = trail.pop() as number;
      this.depths[slot] = depth;
      this.values[slot] = hidden.pop();
    }
  }

  /** Leaves the innermost scope open for good. Each one so left makes all later work slower on the real node. */
  abandon(): void {
    this.run.charge(this.scopes.length);
  }

  /** Binds a name in the innermost scope. */
  bind(slot: number, value: Value): void {
    const depth = this.scopes.length;
    if (this.depths[slot] !== depth) {
      this.trail.push(slot, this.depths[slot] as number);
      this.hidden.push(this.values[slot]);
      this.depths[slot] = depth;
    }
    this.values[slot] = value;
  }

  /** Runs the work, and then undoes all that it did to variables, the state and the next transaction. */
  isolated<T>(work: () => T): T {
    const { run, values, depths, trail, hidden, scopes } = this;
    const { globals, state, next } = run;
    run.charge(values.length + hidden.length + scopes.length);
    run.globals = new Map(globals);
    this.values = [...values];
    this.depths = [...depths];
    this.trail = [...trail];
    this.hidden = [...hidden];
    this.scopes = [...scopes];
    const result = work();
    Object.assign(run, { globals, state, next });
    Object.assign(this, { values, depths, trail, hidden, scopes });
    return result;
  }
}
