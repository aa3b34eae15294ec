import { type Value, ValueMap } from "../value/value.js";

// A module may keep any value as its state. One that is no map is held under the key nil, which no other state has:
// a script's keys and those of JSON are strings.

export function stateHolding(value: Value): ValueMap {
  return value instanceof ValueMap ? value : new ValueMap([null], [value]);
}

/** A state as its module wrote it, and as clients read it. */
export function valueOfState(state: ValueMap): Value {
  return state.size === 1 && state.keys[0] === null ? (state.values[0] as Value) : state;
}
