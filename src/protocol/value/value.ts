import { compareText } from "./text.js";

/**
 * What contracts compute with and what arguments and state hold. An integer is a `bigint` and a float is a
 * `number`, so the two never mix. A string is a sequence of bytes, held as text.ts describes. Values never change.
 */
export type Value = null | boolean | bigint | number | string | List | ValueMap;
export type List = readonly Value[];

export function isList(value: unknown): value is List {
  return Array.isArray(value);
}

/** An immutable map with keys of any type, kept in `compareKeys` order. */
export class ValueMap {
  static readonly EMPTY = new ValueMap([], []);

  /** `keys` must be distinct and in order already; `ValueMap.from` takes any. */
  constructor(
    readonly keys: List,
    readonly values: List,
  ) {}

  /** Of a repeated key, the last value counts. */
  static from(entries: Iterable<readonly [Value, Value]>): ValueMap {
    const keys: Value[] = [];
    const values: Value[] = [];
    for (const [key, value] of [...entries].sort(([a], [b]) => compareKeys(a, b))) {
      if (keys.length > 0 && compareKeys(keys[keys.length - 1] as Value, key) === 0) {
        values[values.length - 1] = value;
      } else {
        keys.push(key);
        values.push(value);
      }
    }
    return new ValueMap(keys, values);
  }

  static of(fields: Readonly<Record<string, Value>>): ValueMap {
    return ValueMap.from(Object.entries(fields));
  }

  get size(): number {
    return this.keys.length;
  }

  get(key: Value): Value | undefined {
    const position = this.find(key);
    return position < 0 ? undefined : this.values[position];
  }

  has(key: Value): boolean {
    return this.find(key) >= 0;
  }

  set(key: Value, value: Value): ValueMap {
    const position = this.find(key);
    if (position >= 0) return new ValueMap(this.keys, this.values.with(position, value));
    return new ValueMap(this.keys.toSpliced(~position, 0, key), this.values.toSpliced(~position, 0, value));
  }

  delete(key: Value): ValueMap {
    const position = this.find(key);
    return position < 0 ? this : new ValueMap(this.keys.toSpliced(position, 1), this.values.toSpliced(position, 1));
  }

  entries(): [Value, Value][] {
    return this.keys.map((key, position) => [key, this.values[position] as Value]);
  }

  /** The key's position, or the complement of where it would go. */
  private find(key: Value): number {
    const { keys } = this;
    if (typeof key === "string" && keys.length <= 8) {
      const position = keys.indexOf(key);
      if (position >= 0) return position;
    }
    let low = 0;
    let high = keys.length - 1;
    while (low <= high) {
      const middle = (low + high) >>> 1;
      const order = compareKeys(keys[middle] as Value, key);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle - 1;
    }
    return ~low;
  }
}

function rank(value: Value): number {
  switch (typeof value) {
    case "bigint":
      return 0;
    case "number":
      return 1;
    case "boolean":
      return value ? 4 : 2;
    case "string":
      return 7;
    default:
      return value === null ? 3 : isList(value) ? 6 : 5;
  }
}

function compareLists(a: List, b: List): number {
  for (let position = 0; position < a.length && position < b.length; position++) {
    const order = compareKeys(a[position] as Value, b[position] as Value);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Erlang's order of map keys: integers, floats, false, nil, true, maps, lists, strings. 1 and 1.0 differ. */
export function compareKeys(a: Value, b: Value): number {
  if (a === b) return 0;
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  const byType = rank(a) - rank(b);
  if (byType !== 0) return byType;
  if (a instanceof ValueMap && b instanceof ValueMap) {
    return a.size - b.size || compareLists(a.keys, b.keys) || compareLists(a.values, b.values);
  }
  if (isList(a) && isList(b)) return compareLists(a, b);
  return (a as number) < (b as number) ? -1 : 1;
}

/** Equality that tells 1 from 1.0. */
export function identical(a: Value, b: Value): boolean {
  return compareKeys(a, b) === 0;
}
