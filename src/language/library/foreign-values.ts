import { type List, type Value, ValueMap } from "../../protocol/value/value.js";

// Elixir terms that the language cannot spell, but that the real library lets slip into a contract.

/** A map's entry or an `{:error, reason}`. It is truthy, and anything that would read or print it raises. */
export class Tuple extends ValueMap {
  constructor(items: List) {
    super(
      items.map((_, position) => BigInt(position)),
      items,
    );
  }
}

/** What `List.prepend` makes of something that is no list: its items can be read, but its end cannot be reached. */
export class ImproperList extends Array<Value> {}

export function isMap(value: Value | undefined): value is ValueMap {
  return value instanceof ValueMap && !(value instanceof Tuple);
}

export function isProperList(value: Value | undefined): value is List {
  return Array.isArray(value) && !(value instanceof ImproperList);
}
