import { lazyRequire } from "../../support/lazy.js";
import { isExact } from "../arithmetic/decimal.js";
import { MAX_HELD_BYTES, tooMuchMemory } from "../library/costs.js";
import { deferredParts } from "../library/grow-list.js";
import { LayeredMap } from "../library/grow-map.js";

const v8 = lazyRequire<typeof import("node:v8")>("node:v8");

const SLOT_BYTES = 8;
const HEADER_BYTES = 24;
/** A shorter string is counted wherever it is held, since strings have no identity to go by. */
const LONG_TEXT = 1024;

const MAX_COMPARED_TEXT = 16 * 1024 * 1024;

const isLongText = (item: unknown) => typeof item === "string" && item.length >= LONG_TEXT;

/**
 * Gives 0 for a string that equals the last of its length. Comparing copies a string that was only joined, so after a
 * while the length alone decides.
 */
function longTextSizer(): (text: string) => number {
  const lastByLength = new Map<number, string>();
  let compared = 0;
  return (text) => {
    const last = lastByLength.get(text.length);
    if (last !== undefined && (compared > MAX_COMPARED_TEXT || last === text)) {
      compared += text.length;
      return 0;
    }
    lastByLength.set(text.length, text);
    return 2 * text.length;
  };
}

function contentsOf(holder: object): readonly unknown[] {
  if (holder instanceof LayeredMap) return [holder.layers];
  if (!Array.isArray(holder)) return ArrayBuffer.isView(holder) ? [] : Object.values(holder);
  const parts = deferredParts(holder);
  return parts ? [parts] : holder;
}

/** Whether the values take more room than a run may hold. What they share counts once. */
function exceedsBudget(roots: readonly unknown[]): boolean {
  const seen = new Set<object>();
  const sizeOfLongText = longTextSizer();
  const waiting: object[] = [roots];
  let bytes = 0;
  const sizeOf = (item: unknown): number => {
    if (typeof item === "bigint") return HEADER_BYTES + (isExact(item) ? 0 : item.toString(16).length / 2);
    if (typeof item === "string") return isLongText(item) ? sizeOfLongText(item) : HEADER_BYTES + item.length;
    if (typeof item !== "object" || item === null || seen.has(item)) return 0;
    seen.add(item);
    waiting.push(item);
    return 2 * HEADER_BYTES;
  };
  for (let holder = waiting.pop(); holder; holder = waiting.pop()) {
    let previous: unknown;
    for (const item of contentsOf(holder)) {
      bytes += SLOT_BYTES + (!isLongText(item) && item === previous ? 0 : sizeOf(item));
      if (bytes > MAX_HELD_BYTES) return true;
      previous = item;
    }
  }
  return false;
}

/** Counting takes time, so it waits until the heap has grown by this much. */
const GROWTH_BETWEEN_COUNTS = MAX_HELD_BYTES / 2;
const NEARLY_FULL = 0.7;

/**
 * Keeps a run within its budget of memory. The heap's size only says when to count what the run holds, since most of
 * it may be garbage, or another's. Gives a check to repeat during the run.
 */
export function watchMemory(held: () => readonly unknown[]): () => void {
  let lowest = Number.POSITIVE_INFINITY;
  let lowestSinceCount = lowest;
  return () => {
    const { used_heap_size: used, heap_size_limit: limit } = v8().getHeapStatistics();
    lowest = Math.min(lowest, used);
    lowestSinceCount = Math.min(lowestSinceCount, used);
    // The operands of an unfinished expression are in no variable, and so escape the count.
    if (used > limit * NEARLY_FULL && used - lowest > Math.min(MAX_HELD_BYTES, limit / 6)) throw tooMuchMemory();
    if (used - lowestSinceCount < GROWTH_BETWEEN_COUNTS) return;
    if (exceedsBudget(held())) throw tooMuchMemory();
    lowestSinceCount = v8().getHeapStatistics().used_heap_size;
  };
}
