import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { describeChanges } from "../trace/describe-changes.js";
import type { ChangeRecord } from "../trace/entry.js";
import { type Call, ENOUGH, type Replay, stackOf } from "./replay.js";
import type { Step } from "./views.js";

/** Both count about the bytes that JSON takes. */
const MAX_VALUE_SIZE = 64 * 1024;
const MAX_PAGE_SIZE = 4 * 1024 * 1024;
const ITEM_SIZE = 8;
const PLACE_SIZE = 160;
const MAX_NESTING = 50;
const MAX_TEXT = 200;
/** A loop's own line can set variables without end. */
const MAX_EFFECTS = 50;

interface OpenStep extends Step {
  readonly assigned: Step["assigned"][number][];
  readonly changes: ChangeRecord[];
}

/** A copy that no longer belongs to its run, or undefined if the value is too large. `room` is used up by it. */
function copyWithin(value: Value, room: { left: number }, nesting = 0): Value | undefined {
  const parts = value instanceof ValueMap ? value.size : isList(value) ? value.length : undefined;
  const isLong = typeof value === "string" || typeof value === "bigint";
  room.left -= ITEM_SIZE + (isLong ? value.toString(16).length : 0);
  if (room.left < (parts ?? 0) * ITEM_SIZE || nesting > MAX_NESTING) return undefined;
  const copyAll = (items: readonly Value[]) => {
    const copies: Value[] = [];
    for (const item of items) {
      const copy = copyWithin(item, room, nesting + 1);
      if (copy === undefined) return undefined;
      copies.push(copy);
    }
    return copies;
  };
  if (!(value instanceof ValueMap)) return isList(value) ? copyAll(value) : value;
  const [keys, values] = [copyAll(value.keys), copyAll(value.values)];
  return keys && values && new ValueMap(keys, values);
}

const stateWith = (key: string, value: Value | undefined) =>
  value === undefined ? ValueMap.EMPTY : ValueMap.EMPTY.set(key, value);

/** Up to `limit` steps from `first`, and fewer if they are large. */
export function readSteps(replay: Replay, first: number, limit: number): Step[] {
  const steps: OpenStep[] = [];
  let size = 0;
  let isFull = false;
  const stepOf = ({ step = -1 }: Call) => (step < first ? undefined : steps[step - first]);
  const look = (work: () => void) => replay.run.withoutCharge(work);

  function variablesOf({ activation }: Call): Pick<Step, "variables" | "cut"> {
    const cut: string[] = [];
    const entries = Array.from(activation.ownVariables(), ([name, value]): [string, Value] => {
      const room = { left: MAX_VALUE_SIZE };
      const copy = copyWithin(value, room);
      size += copy === undefined ? MAX_TEXT : MAX_VALUE_SIZE - room.left;
      if (copy === undefined) cut.push(name);
      return [name, copy === undefined ? inspectValue(value, MAX_TEXT) : copy];
    });
    return { variables: ValueMap.from(entries), cut: cut.length > 0 ? cut : undefined };
  }

  if (first >= replay.total) return steps;
  replay.pass({
    step(index, site, call) {
      if (index < first) return;
      const callers = stackOf(call.caller);
      isFull ||= steps.length === limit || size > MAX_PAGE_SIZE;
      // A statement of this page that has called a function has yet to show what it did.
      if (isFull && !callers.some(stepOf)) throw ENOUGH;
      if (isFull) return;
      const place = replay.placeOf(site, call.activation);
      const stack = [place, ...callers.map((each) => replay.placeOf(each.site, each.activation))];
      const text = site.location.sourceLine.trim();
      size += PLACE_SIZE * (stack.length + 1) + text.length;
      look(() =>
        steps.push({
          index,
          ...place,
          depth: callers.length,
          text,
          ...variablesOf(call),
          assigned: [],
          changes: [],
          stack,
        }),
      );
    },
    assigned(name, call) {
      const assigned = stepOf(call)?.assigned;
      if (!assigned || assigned.length >= MAX_EFFECTS) return;
      look(() => assigned.push({ name, value: inspectValue(call.activation.variables().get(name) ?? null, MAX_TEXT) }));
    },
    stateChanged({ key, before, after }, call) {
      const changes = stepOf(call)?.changes;
      if (!changes || changes.length >= MAX_EFFECTS) return;
      look(() => changes.push(...describeChanges(stateWith(key, before), stateWith(key, after))));
    },
  });
  return steps;
}
