import { tryParseJson } from "../protocol/value/parse-json.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";

// A node's API is JSON, so it gives every key of a map as text: the key 1 arrives as "1".

/** The key that is no text and is written so. Undefined if there is none. A state spells it as JSON, and arguments say nil. */
export function keySpelledBy(key: Value): Value | undefined {
  if (typeof key !== "string" || !/^[-\d[{tfn]/.test(key)) return undefined;
  const value = key === "nil" ? null : tryParseJson(key);
  return value !== undefined && (value === null || valueToJson(value) === key) ? value : undefined;
}

export const isSpelled = (key: Value): boolean => keySpelledBy(key) !== undefined;

/** The first key that passes a test, in any map within a value. */
export function findKey(value: Value, test: (key: Value) => boolean): Value | undefined {
  const own = value instanceof ValueMap ? value.keys.find(test) : undefined;
  if (own !== undefined) return own;
  for (const item of value instanceof ValueMap ? value.values : isList(value) ? value : []) {
    const found = findKey(item, test);
    if (found !== undefined) return found;
  }
  return undefined;
}

export const hasSpelledKeys = (value: Value): boolean => findKey(value, isSpelled) !== undefined;

/** Takes such keys for what they spell, in each map for which `choose` says so. It is asked in a fixed order. */
export function unspell(value: Value, choose: () => boolean): Value {
  if (isList(value)) return value.map((item) => unspell(item, choose));
  if (!(value instanceof ValueMap)) return value;
  const isChosen = value.keys.some(isSpelled) && choose();
  const keyOf = (key: Value) => (isChosen && isSpelled(key) ? (keySpelledBy(key) as Value) : key);
  return ValueMap.from(value.entries().map(([key, item]) => [keyOf(key), unspell(item, choose)]));
}
