import { EncodingError } from "../../protocol/bytes.js";
import { asStored } from "../../protocol/value/stored-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { isExact } from "../arithmetic/decimal.js";
import { plainList } from "../library/grow-list.js";
import { MEASURED } from "./prices.js";

/** The real node's time for one operation. `steps` are those that it took here, which follow the length of a search. */
export type TimeOf = (a: Value, b: Value, result: Value, steps: number) => number;

const DIGITS_PER_HEX_DIGIT = Math.log10(16);

/** Erlang finds the digits of a huge integer in a time that grows with their square. */
export function digitPairs(value: Value): number {
  if (typeof value !== "bigint" || isExact(value)) return 0;
  return (value.toString(16).length * DIGITS_PER_HEX_DIGIT) ** 2;
}

function wideTime(result: Value): number {
  const pairs = digitPairs(result);
  return pairs === 0 ? 0 : MEASURED.wideInteger + MEASURED.digitPair * pairs;
}

/** Whether a result has few digits. The real node finds and rounds the 28 of any other one by one. */
export function endsSoon(result: Value): boolean {
  if (typeof result !== "number") return true;
  return Math.abs(result) < 1e9 && Math.abs(result * 1e5 - Math.round(result * 1e5)) < 1e-4;
}

export const sumTime: TimeOf = (_, __, result) =>
  typeof result === "bigint" ? MEASURED.integerSum + wideTime(result) : MEASURED.floatSum;

/** A factor of few digits leaves little to round. */
const isShort = (factor: Value) => endsSoon(factor) || Math.abs(factor as number) < 1e-3;

export const productTime: TimeOf = (a, b, result) => {
  if (typeof result === "bigint") return MEASURED.integerSum + wideTime(result);
  return isShort(a) || isShort(b) ? MEASURED.floatProduct : MEASURED.floatLongProduct;
};

export const quotientTime: TimeOf = (a, b, result) => {
  if (typeof result === "bigint") return MEASURED.exactQuotient + wideTime(a);
  if (endsSoon(result)) return MEASURED.floatQuotient;
  return typeof a === "bigint" && typeof b === "bigint" ? MEASURED.longQuotient : MEASURED.floatLongQuotient;
};

/** Of `to_string`. */
export function spellingTime(value: Value): number {
  if (typeof value === "string") return MEASURED.copiedByte * value.length;
  if (typeof value === "number") return MEASURED.floatText;
  return isList(value) ? MEASURED.joinedItem * value.length : MEASURED.digitPairText * digitPairs(value);
}

const BYTES_PER_ITEM = 8;
const SMALL_CONTAINER = 16;
const sizes = new WeakMap<object, number>();

/** The items of a value at every depth, with a string as one for every few bytes. */
export function itemsIn(value: Value): number {
  if (typeof value === "string") return 1 + value.length / BYTES_PER_ITEM;
  if (typeof value !== "object" || value === null) return 1;
  let size = sizes.get(value);
  if (size !== undefined) return size;
  size = 1;
  for (const items of value instanceof ValueMap ? [value.keys, value.values] : [plainList(value)]) {
    for (const item of items) size += itemsIn(item);
  }
  if (size > SMALL_CONTAINER) sizes.set(value, size);
  return size;
}

/** What the real node does before it runs a function of another contract: it parses the code and decodes the state. */
export function loadingTime(code: string, state: ValueMap): number {
  // The encoding is not aligned to bytes, so the rest of it is copied again for each string.
  const items = itemsIn(state);
  return MEASURED.codeByte * code.length + items * (MEASURED.stateItem + MEASURED.stateItemPair * items);
}

function storedBytes(state: ValueMap): number {
  try {
    // The engine measures both states too, and a large one is measured only once.
    return state.size === 0 ? 0 : asStored(state).size;
  } catch (error) {
    if (error instanceof EncodingError) return 0;
    throw error;
  }
}

/** Within an action's limit, the real node decodes the whole state and encodes it again, changed or not. */
export function stateTime(before: ValueMap, after: ValueMap): number {
  return MEASURED.loadedByte * storedBytes(before) + MEASURED.storedByte * storedBytes(after);
}

/** A function runs in a process of its own, out of which its result is copied. */
export function copyingTime(value: Value): number {
  return MEASURED.sentItem * itemsIn(value);
}
