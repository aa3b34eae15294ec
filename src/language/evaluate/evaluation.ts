import { ContractFailure, type FailureDetails, type StackFrame } from "../../protocol/contract/failure.js";
import {
  DEFAULT_MAX_STEPS,
  type Execution,
  MAX_CALL_DEPTH,
  type Meter,
  type RunKind,
} from "../../protocol/contract/host.js";
import type { Watcher } from "../../protocol/contract/watcher.js";
import { EMPTY_DATA, type TransactionDraft } from "../../protocol/transaction/transaction.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";
import { Stopwatch } from "../timing/stopwatch.js";
import { Watch } from "../watch/watch.js";
import type { Frame } from "./frame.js";
import { HOPELESS_LOOP_SHARE, STEPS_BETWEEN_MEMORY_CHECKS, STEPS_PER_TURN, TIMEOUTS } from "./limits.js";
import { watchMemory } from "./memory.js";

/** `transaction`, `contract`, `previous`, `next` and an action's arguments. A function builds one at its first use. */
export type Globals = Map<string, Value | (() => Value)>;

/** A declaration that is being entered. */
export interface Entry {
  readonly title: string;
  readonly span: Span;
  readonly parameters?: readonly string[];
}

/** One run of a condition, an action or an exported function. */
export class Evaluation implements Run {
  state: ValueMap;
  next: TransactionDraft;
  /** Any call that writes to the next transaction makes one, even if it changes nothing. */
  wroteNext = false;
  /** What is running. Whatever can fail sets it first, which is cheaper than catching at every step. */
  at: Span;
  /** The functions that are open, outermost first, each with the call that entered it. */
  readonly calls: Entry[] = [];
  /** The variables of each body that is running. */
  readonly bodies: Frame[] = [];
  readonly stopwatch: Stopwatch;
  private watching?: Watch;
  readonly meter: Meter;
  private limit: number;
  /** Set once the run is in a loop of so many turns that it cannot finish. */
  private hopelessTurns?: number;
  private checkpoint: number;
  private checkMemory?: () => void;
  private asked = 0;
  private warned?: Set<string>;

  constructor(
    readonly execution: Execution,
    readonly source: Source,
    readonly entry: Entry,
    readonly kind: RunKind,
    public globals: Globals,
    private readonly watchers: readonly Watcher[],
    /** What `once` has given, in order. A second run starts with those of the first. */
    readonly answers: unknown[] = [],
  ) {
    this.state = execution.state;
    this.next = { version: 3, type: "contract", data: { ...EMPTY_DATA, code: execution.contract.data.code } };
    this.at = entry.span;
    this.meter = execution.meter;
    this.stopwatch = new Stopwatch(this, kind, this.meter.strict ?? false);
    this.limit = this.meter.steps + this.budget;
    this.checkpoint = this.meter.steps + STEPS_BETWEEN_MEMORY_CHECKS;
  }

  /** Only code with probes asks for it. */
  get watch(): Watch {
    this.watching ??= new Watch(this, this.watchers);
    return this.watching;
  }

  private get budget(): number {
    return this.meter.maxSteps ?? DEFAULT_MAX_STEPS;
  }

  charge(steps: number): void {
    this.meter.steps += steps;
    if (this.meter.steps > this.checkpoint) this.checkLimits();
  }

  spend(microseconds: number): void {
    this.stopwatch.add(microseconds);
  }

  hold(words: number): void {
    this.stopwatch.hold(words);
  }

  once<T>(ask: () => T): T {
    const position = this.asked++;
    if (position === this.answers.length) this.answers.push(ask());
    return this.answers[position] as T;
  }

  /** Only a failure leaves a loop early, so one with more turns than the steps left pay for need not use them all up. */
  expectTurns(turns: number): void {
    if (this.hopelessTurns || this.meter.steps + turns * STEPS_PER_TURN <= this.limit) return;
    const sooner = this.meter.steps + this.budget * HOPELESS_LOOP_SHARE;
    if (sooner >= this.limit) return;
    this.limit = sooner;
    this.hopelessTurns = turns;
  }

  private checkLimits(): void {
    if (this.meter.steps > this.limit) {
      const { failure, wireMessage, limitMs } = TIMEOUTS[this.kind];
      const budget = `within ${this.budget / 1_000_000} million steps`;
      const message = this.hopelessTurns
        ? `${this.entry.title} cannot finish ${budget}: it is in a loop of ${this.hopelessTurns} turns`
        : `${this.entry.title} did not finish ${budget}`;
      const hint = `Look for a huge range or a growing value. The real node would stop it after ${limitMs / 1000} s; --max-steps allows more here.`;
      throw new ContractFailure(failure, message, { wireMessage, hint });
    }
    this.checkMemory ??= watchMemory(() => [
      ...this.bodies.map((frame) => frame.held()),
      ...this.globals.values(),
      this.state,
      this.next,
    ]);
    this.checkMemory();
    this.checkpoint = Math.min(this.limit, this.meter.steps + STEPS_BETWEEN_MEMORY_CHECKS);
  }

  warn(code: string, message: string, hint: string): void {
    const key = `${code} ${this.at.start}`;
    this.warned ??= new Set();
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.execution.observer.warn({ severity: "warning", code, message, hint, location: this.source.locate(this.at) });
  }

  global(name: string): Value {
    const found = this.globals.get(name);
    if (typeof found !== "function") return found ?? null;
    const value = found();
    this.globals.set(name, value);
    return value;
  }

  /** Runs the work, and gives whatever fails in it a place and a call stack. */
  attempt<T>(work: () => T): T {
    this.meter.depth++;
    try {
      if (this.meter.depth > MAX_CALL_DEPTH) throw new Raise(`Contracts call each other over ${MAX_CALL_DEPTH} deep`);
      return work();
    } catch (error) {
      throw this.explain(error);
    } finally {
      this.meter.depth--;
    }
  }

  private explain(error: unknown): unknown {
    if (error instanceof ContractFailure) return this.placed(error, error.details);
    if (error instanceof Raise) return this.placed(new ContractFailure("execution_raise", error.message), error);
    // JavaScript's own limits: the stack, under a value nested thousands deep, or the size of a number.
    if (!(error instanceof RangeError)) return error;
    return this.placed(new ContractFailure("execution_raise", "A value is too large or nested too deeply"), {});
  }

  private placed({ kind, message, wireMessage, details }: ContractFailure, { hint }: FailureDetails): ContractFailure {
    const frames = [...(details.frames ?? []), ...this.frames()];
    const hasLine = kind === "execution_raise" || kind === "contract_throw";
    const line = hasLine ? ` - L${this.source.lineOf(this.at.start)}` : "";
    const { thrown, check } = details;
    return new ContractFailure(kind, message, { thrown, check, hint, frames, wireMessage: wireMessage + line });
  }

  private frames(): StackFrame[] {
    const contract = this.execution.genesis;
    return [this.entry, ...this.calls]
      .map(({ title }, position) => {
        const location = this.source.locate(this.calls[position]?.span ?? this.at);
        return { name: title, contract, location };
      })
      .reverse();
  }
}
