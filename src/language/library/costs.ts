import { isUtf8 } from "node:buffer";
import { MAX_SORTED_KEYS } from "../../protocol/value/hash-order.js";
import { bytesToText, isValidUtf8, textToBytes } from "../../protocol/value/text.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";

/** Several times what a transaction or a state can hold. */
export const MAX_TEXT_LENGTH = 16 * 1024 * 1024;
export const MAX_LIST_LENGTH = 4 * 1024 * 1024;
/** Of all the values that one run holds at a time. */
export const MAX_HELD_BYTES = 128 * 1024 * 1024;

/** What one read of the chain costs. */
export const READ_STEPS = 500;
/** A read that finds a transaction by its address or its place, and decodes it. */
export const LOOKUP_STEPS = 1_500;

/** Pays for a native pass over so many characters or bytes. */
export function chargeText(budget: Budget, length: number): void {
  budget.charge(1 + (length >>> 3));
}

/** Text that is not UTF-8 is converted a byte at a time. */
const STEPS_PER_STRAY_BYTE = 16;

export function toBytes(budget: Budget, text: string): Buffer {
  if (isValidUtf8(text)) chargeText(budget, text.length);
  else budget.charge(text.length * STEPS_PER_STRAY_BYTE);
  return textToBytes(text);
}

export function fromBytes(budget: Budget, bytes: Uint8Array): string {
  if (isUtf8(bytes)) chargeText(budget, bytes.length);
  else budget.charge(bytes.length * STEPS_PER_STRAY_BYTE);
  return bytesToText(bytes);
}

export function tooMuchMemory(): Raise {
  return new Raise(
    `The contract's values take too much memory: a run may hold ${MAX_HELD_BYTES / 2 ** 20} MB`,
    "Look for a list, a map or a string that grows in a loop.",
  );
}

export function checkTextLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) {
    throw new Raise(`The string would be ${length} characters long, over the limit of ${MAX_TEXT_LENGTH}`);
  }
}

/** Pays for a string before it is built. */
export function reserveText(budget: Budget, length: number): void {
  checkTextLength(length);
  chargeText(budget, length);
}

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH) {
    throw new Raise(`The list would hold ${length} items, over the limit of ${MAX_LIST_LENGTH}`);
  }
}

/** V8 gives a longer array pages of its own, which makes each item many times dearer to copy. */
const LONGEST_SMALL_ARRAY = 16_000;

/** Pays for a list or a map before it is copied together. */
export function reserveItems(budget: Budget, length: number): void {
  checkListLength(length);
  budget.charge(length > LONGEST_SMALL_ARRAY ? length * 2 : 1 + (length >>> 5));
}

/** A map is two arrays. */
export function reserveEntries(budget: Budget, size: number): void {
  reserveItems(budget, size);
  reserveItems(budget, size);
}

/** A key is walked several times over, and a long list may be behind a proxy. */
const STEPS_PER_WALKED_ITEM = 12;

/** Pays for a walk through all of a value, ahead of code that walks it without a budget. */
export function chargeWalk(budget: Budget, value: Value): void {
  if (typeof value === "string") {
    if (value.length > 128) budget.charge(value.length);
  } else if (isList(value)) {
    budget.charge(1 + value.length * STEPS_PER_WALKED_ITEM);
    for (const item of value) chargeWalk(budget, item);
  } else if (value instanceof ValueMap) {
    chargeWalk(budget, value.keys);
    chargeWalk(budget, value.values);
  }
}

export function warnIfOrderDiffers(run: Pick<Run, "warn">, map: ValueMap): void {
  if (map.size <= MAX_SORTED_KEYS) return;
  run.warn(
    "large-map-order",
    `This uses the order of a map of over ${MAX_SORTED_KEYS} keys. It is sorted here, but arbitrary on the real node.`,
    "Where the order matters, go through List.sort(Map.keys(map)).",
  );
}
