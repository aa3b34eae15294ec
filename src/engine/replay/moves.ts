import { isTruthy } from "../../language/evaluate/operations.js";
import type { Site } from "../../protocol/contract/watcher.js";
import { DevnodeError } from "../../support/errors.js";
import { Expression } from "./expression.js";
import { type Call, ENOUGH, type Replay, stackOf } from "./replay.js";
import type { Breakpoint, Move, Stop } from "./views.js";

export interface MoveRequest {
  readonly move: Move;
  readonly step: number;
  readonly breakpoints?: readonly Breakpoint[];
  /** For `origin`: a variable of a frame, counted from the innermost, or else a key of the state. */
  readonly variable?: string;
  readonly key?: string;
  readonly frame?: number;
}

export type Destination = Pick<Stop, "step" | "note"> & { readonly isBreakpoint?: boolean };

/** Gives the destination if a breakpoint stops the run at this step. */
type BreakpointTest = (step: number, site: Site, call: Call) => Destination | undefined;

function breakpointTest(replay: Replay, breakpoints: readonly Breakpoint[]): BreakpointTest {
  const lines = new Set(breakpoints.map(({ line }) => line));
  const tests = breakpoints.map((each) => ({ ...each, expression: each.condition && new Expression(each.condition) }));
  return (step, site, { activation }) => {
    if (!lines.has(site.location.line)) return undefined;
    const at = replay.sourceOf(site, activation);
    for (const { source, line, condition, expression } of tests) {
      if (source !== at || line !== site.location.line) continue;
      try {
        if (!expression || isTruthy(replay.evaluate(expression, activation))) return { step, isBreakpoint: true };
      } catch (error) {
        if (!(error instanceof DevnodeError)) throw error;
        return { step, isBreakpoint: true, note: `The condition ${condition} failed: ${error.message}` };
      }
    }
    return undefined;
  };
}

function staying(replay: Replay, { step: at }: MoveRequest, breakpointAt: BreakpointTest): Destination {
  let destination: Destination | undefined;
  replay.pass({
    step(step, site, call) {
      if (step < at) return;
      destination = breakpointAt(step, site, call);
      throw ENOUGH;
    },
  });
  return destination ?? { step: at };
}

function forwards(replay: Replay, { move, step: from }: MoveRequest, breakpointAt: BreakpointTest): Destination {
  let destination: Destination = { step: replay.total };
  let start: Call | undefined;
  let targets: Call[] = [];
  replay.pass({
    step(step, site, call) {
      if (step === from) [start, targets] = [call, stackOf(move === "over" ? call : call.caller)];
      if (step <= from) return;
      // An action follows its condition without having called it.
      const isThere = move !== "continue" && (targets.includes(call) || (!call.caller && call !== start));
      const found = isThere ? { step } : breakpointAt(step, site, call);
      if (!found) return;
      destination = found;
      throw ENOUGH;
    },
  });
  return destination;
}

function backwards(replay: Replay, { move, step: from }: MoveRequest, breakpointAt: BreakpointTest): Destination {
  let breakpoint: Destination = { step: -1 };
  let target = -1;
  let outermost: Call | undefined;
  /** The last step of the condition, once the action has begun. */
  let earlier = -1;
  const arrive = (call: Call | undefined) => {
    const calls = stackOf(move === "back_over" ? call : call?.caller);
    if (move !== "reverse") target = calls.find(({ step }) => step !== undefined)?.step ?? earlier;
    throw ENOUGH;
  };
  replay.pass({
    step(step, site, call) {
      if (!call.caller && call !== outermost) [earlier, outermost] = [outermost?.step ?? -1, call];
      if (step === from) arrive(call);
      breakpoint = breakpointAt(step, site, call) ?? breakpoint;
    },
    end: arrive,
  });
  return breakpoint.step > target ? breakpoint : { step: Math.max(target, 0) };
}

/** The statement that last gave a variable its value: an assignment, its loop, or the call that passed it. */
function originOfVariable(replay: Replay, { step: from, variable, frame = 0 }: MoveRequest): Destination {
  const setAt = new WeakMap<Call, number | undefined>();
  let origin: number | undefined;
  let isInScope = true;
  const arrive = (innermost: Call | undefined) => {
    const call = stackOf(innermost)[frame];
    isInScope = from === replay.total || call?.activation.ownVariables().has(variable ?? "") === true;
    if (call && isInScope) origin = setAt.get(call) ?? call.caller?.step;
    throw ENOUGH;
  };
  replay.pass({
    step(step, site, call) {
      if (step === from) arrive(call);
      if (site.name === variable) setAt.set(call, step);
    },
    assigned: (name, call) => name === variable && setAt.set(call, call.step),
    end: arrive,
  });
  if (origin !== undefined) return { step: origin };
  const reason = isInScope ? "no statement has set it: it came with the call" : "there is no such variable here";
  return { step: from, note: `${variable}: ${reason}` };
}

function originOfKey(replay: Replay, { step: from, key }: MoveRequest): Destination {
  let origin: number | undefined;
  replay.pass({
    step(step) {
      if (step === from) throw ENOUGH;
    },
    stateChanged(change, call) {
      if (change.key === key) origin = call.step;
    },
  });
  return origin === undefined ? { step: from, note: `${key}: this run has not changed it so far` } : { step: origin };
}

/** Where a move from a step leads. The end comes after the last step. */
export function destinationOf(replay: Replay, given: MoveRequest): Destination {
  const request = { ...given, step: Math.min(given.step, replay.total) };
  const { move, step, breakpoints = [] } = request;
  const breakpointAt = breakpointTest(replay, breakpoints);
  switch (move) {
    case "stay":
      return breakpoints.length > 0 ? staying(replay, request, breakpointAt) : { step };
    case "into":
      return { step: Math.min(step + 1, replay.total) };
    case "back":
      return { step: Math.max(step - 1, 0) };
    case "end":
      return { step: replay.total };
    case "origin":
      return request.key === undefined ? originOfVariable(replay, request) : originOfKey(replay, request);
    case "continue":
      return breakpoints.length > 0 ? forwards(replay, request, breakpointAt) : { step: replay.total };
    case "over":
    case "out":
      return forwards(replay, request, breakpointAt);
    case "reverse":
      return breakpoints.length > 0 ? backwards(replay, request, breakpointAt) : { step: 0 };
    case "back_over":
    case "back_out":
      return backwards(replay, request, breakpointAt);
  }
}
