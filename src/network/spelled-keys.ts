import { isList, type Value, ValueMap } from "../protocol/value/value.js";

// A node's API is JSON, so it gives every key of a map as text: the key 1 arrives as "1".

const WORDS = new Map<string, Value>([
  ["true", true],
  ["false", false],
  ["nil", null],
]);

/** The key that is no text and is written so. Undefined if there is none. */
export function keySpelledBy(key: Value): Value | undefined {
  if (typeof key !== "string") return undefined;
  if (/^(0|-?[1-9]\d*)$/.test(key)) return BigInt(key);
  return /^-?(0|[1-9]\d*)\.\d+(e-?\d+)?$/.test(key) ? Number(key) : WORDS.get(key);
}

export const isSpelled = (key: Value): boolean => keySpelledBy(key) !== undefined;

export function hasSpelledKeys(value: Value): boolean {
  if (isList(value)) return value.some(hasSpelledKeys);
  return value instanceof ValueMap && (value.keys.some(isSpelled) || hasSpelledKeys(value.values));
}

/** Takes such keys for what they spell, in each map for which `choose` says so. It is asked in a fixed order. */
export function unspell(value: Value, choose: () => boolean): Value {
  if (isList(value)) return value.map((item) => unspell(item, choose));
  if (!(value instanceof ValueMap)) return value;
  const isChosen = value.keys.some(isSpelled) && choose();
  const keyOf = (key: Value) => (isChosen && isSpelled(key) ? (keySpelledBy(key) as Value) : key);
  return ValueMap.from(value.entries().map(([key, item]) => [keyOf(key), unspell(item, choose)]));
}
