import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { describeChanges } from "../trace/describe-changes.js";
import { Expression } from "./expression.js";
import type { Destination } from "./moves.js";
import { type Call, ENOUGH, type Replay, stackOf } from "./replay.js";
import type { Item, Listing, Place, Scope, Stop } from "./views.js";

const MAX_TEXT = 160;
const ITEMS_AT_ONCE = 100;

/** A scope or a value, as numbered parts. */
interface Parts {
  readonly size: number;
  at(position: number): readonly [name: string, value: Value];
}

interface Frame {
  readonly place: Place;
  readonly state: ValueMap;
  parts(scope: Scope): Parts;
  evaluate(expression: Expression): Value;
}

function named(values: ReadonlyMap<string, Value>): Parts {
  const entries = [...values];
  return { size: entries.length, at: (position) => entries[position] as [string, Value] };
}

function partsOf(value: Value): Parts {
  if (isList(value)) return { size: value.length, at: (position) => [String(position), value[position] as Value] };
  if (value instanceof ValueMap) {
    const nameOf = (key: Value) =>
      typeof key === "string" && key.length <= MAX_TEXT ? key : inspectValue(key, MAX_TEXT);
    return { size: value.size, at: (at) => [nameOf(value.keys[at] as Value), value.values[at] as Value] };
  }
  // A text that is too long to show opens into pieces.
  const text = typeof value === "string" && value.length > MAX_TEXT - 2 ? value : "";
  const piece = MAX_TEXT / 2;
  const at = (position: number) =>
    [`${position * piece}…`, text.slice(position * piece, (position + 1) * piece)] as const;
  return { size: Math.ceil(text.length / piece), at };
}

function list({ size, at }: Parts, offset = 0, limit = ITEMS_AT_ONCE): Listing {
  const items = Array.from({ length: Math.min(limit, size - offset) }, (_, index): Item => {
    const [name, value] = at(offset + index);
    return { name, text: inspectValue(value, MAX_TEXT), size: partsOf(value).size || undefined };
  });
  return { items, size };
}

/** Gives `look` the frames at a step, innermost first, while the run stands there. */
function atStep<T>(replay: Replay, target: number, look: (frames: Frame[]) => T): T {
  let found: T | undefined;
  /** A body that has finished has no variables left, so at the end its last ones are shown. */
  let last: { call: Call; variables: Map<string, Value> } | undefined;
  const noteVariables = (call: Call) => {
    last = { call, variables: call.activation.ownVariables() };
  };
  const arrive = (innermost: Call | undefined, place: Place | undefined) => {
    const frames = stackOf(innermost).map((call): Frame => {
      const { activation, site } = call;
      const { state } = activation;
      const finished = call === last?.call ? last.variables : [];
      const variables = () => new Map([...finished, ...activation.ownVariables()]);
      const scopes = {
        variables: () => named(variables()),
        state: () => partsOf(state),
        constants: () => named(replay.constantsOf(activation)),
      };
      const own = call === innermost ? place : undefined;
      return {
        place: own ?? replay.placeOf(site, activation),
        state,
        parts: (scope) => scopes[scope](),
        evaluate: (expression) => replay.evaluate(expression, activation, variables()),
      };
    });
    found = replay.run.withoutCharge(() => look(frames));
    throw ENOUGH;
  };
  const isEnd = target === replay.total;
  replay.pass({
    step(index, site, call) {
      if (index === target) arrive(call, replay.placeOf(site, call.activation));
      if (isEnd && index === replay.lastOutermost) noteVariables(call);
    },
    assigned: isEnd ? (_, call) => call === last?.call && noteVariables(call) : undefined,
    end: (call, failedAt) => arrive(call, call && replay.placeOf(call.site, call.activation, failedAt)),
  });
  return found as T;
}

function reasonFor({ total, failed }: Replay, { step, isBreakpoint }: Destination): Stop["reason"] {
  if (step === total) return failed ? "failure" : "end";
  return isBreakpoint ? "breakpoint" : step === 0 ? "start" : "step";
}

export function readStop(replay: Replay, destination: Destination): Stop {
  const { step, note } = destination;
  const { state } = replay.run.subject;
  return atStep(replay, step, (frames) => ({
    step,
    reason: reasonFor(replay, destination),
    note,
    frames: frames.map(({ place, parts }) => ({
      ...place,
      variables: list(parts("variables")),
      state: list(parts("state")),
      constants: list(parts("constants")),
    })),
    changes: describeChanges(state, frames.at(-1)?.state ?? state),
  }));
}

export interface PartsRequest {
  readonly step: number;
  readonly frame: number;
  readonly scope: Scope;
  /** In place of the scope: one whose only item is this expression's value. */
  readonly expression?: string;
  /** Positions, each among the parts of the one before. */
  readonly path?: readonly number[];
  readonly offset?: number;
  readonly limit?: number;
}

/** Opens a scope, or a value in it. */
export function readParts(replay: Replay, request: PartsRequest): Listing {
  const { step, frame, scope, expression: text, path = [], offset, limit } = request;
  const expression = text === undefined ? undefined : new Expression(text);
  return atStep(replay, Math.min(step, replay.total), (frames) => {
    const own = frames[frame];
    let parts = own && (expression ? named(new Map([[String(text), own.evaluate(expression)]])) : own.parts(scope));
    for (const position of path) parts = parts && position < parts.size ? partsOf(parts.at(position)[1]) : undefined;
    if (parts) return list(parts, offset, limit);
    throw new DevnodeError("not_found", `Step ${step} has nothing at [${path}] in the ${scope} of frame ${frame}`);
  });
}
