import type { Address } from "../../protocol/address.js";
import type { StackFrame } from "../../protocol/contract/failure.js";
import type { Activation, Watcher } from "../../protocol/contract/watcher.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import type { Evaluation } from "../evaluate/evaluation.js";
import type { Frame } from "../evaluate/frame.js";
import type { Point } from "./point.js";

/** All the names that a body can read, with their values. */
export type NamesReader = (frame: Frame) => Iterable<readonly [string, Value]>;

const CONSTANTS: ReadonlySet<string> = new Set(["transaction", "contract", "previous", "next"]);

class OpenCall implements Activation {
  readonly depth: number;
  /** By the slots of their points. */
  readonly operands: Value[] = [];
  /** These three are set by each statement. */
  at?: Point;
  frame?: Frame;
  readNames?: NamesReader;

  constructor(
    private readonly run: Evaluation,
    readonly title: string,
    readonly caller: OpenCall | undefined,
  ) {
    this.depth = caller ? caller.depth + 1 : 0;
  }

  get contract(): Address {
    return this.run.execution.genesis;
  }

  get state(): ValueMap {
    return this.run.state;
  }

  variables(): Map<string, Value> {
    return this.names((name) => !CONSTANTS.has(name));
  }

  ownVariables(): Map<string, Value> {
    const { run, caller, frame, readNames } = this;
    return caller?.run === run ? new Map(frame && readNames?.(frame)) : this.variables();
  }

  constants(): Map<string, Value> {
    return this.names((name) => CONSTANTS.has(name));
  }

  stack(): StackFrame[] {
    const { title: name, contract, at, caller } = this;
    return [{ name, contract, location: at?.location }, ...(caller?.stack() ?? [])];
  }

  private names(isWanted: (name: string) => boolean): Map<string, Value> {
    const { run, frame, readNames } = this;
    const names = new Map([...run.globals.keys()].filter(isWanted).map((name) => [name, run.global(name)]));
    for (const [name, value] of frame && readNames ? readNames(frame) : []) if (isWanted(name)) names.set(name, value);
    return names;
  }
}

/** Who watches one run, and where that run is. */
export class Watch {
  current: OpenCall;
  /** The innermost call that did not finish. */
  interrupted?: OpenCall;

  constructor(
    private readonly run: Evaluation,
    public watchers: readonly Watcher[],
  ) {
    this.current = new OpenCall(run, run.entry.title, undefined);
  }

  /** Runs a declaration as the innermost call. */
  within(point: Point, work: () => Value): Value {
    const { meter } = this.run.execution;
    const outer = this.current;
    const call = new OpenCall(this.run, point.name, meter.innermost as OpenCall | undefined);
    call.at = point;
    this.current = call;
    meter.innermost = call;
    let result: Value | undefined;
    try {
      for (const watcher of this.watchers) watcher.entered?.(point, call);
      result = work();
      return result;
    } catch (error) {
      this.interrupted ??= call;
      throw error;
    } finally {
      this.current = outer;
      meter.innermost = call.caller;
      for (const watcher of this.watchers) watcher.left?.(point, result, call);
    }
  }
}
