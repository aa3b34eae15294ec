import { fromUnits, toUnits } from "../amount.js";
import { EncodingError, varIntSize } from "../bytes.js";
import { byteLength } from "./text.js";
import { isList, type List, type Value, ValueMap } from "./value.js";
import { MAX_VALUE_DEPTH } from "./value-encoding.js";

interface Measure {
  readonly bits: number;
  readonly height: number;
}

/** Large lists and maps that are in stored form already, so that a change to a large state reads only what changed. */
const measured = new WeakMap<List | ValueMap, Measure>();
const REMEMBERED_FROM_BITS = 8 * 256;

const TAG_BITS = 8;

class Measuring {
  bits = 0;
  private deepest = 0;

  constructor(private readonly maxBytes: number) {}

  store(value: Value, depth: number): Value {
    let stored = value;
    if (typeof value === "string") {
      const length = byteLength(value);
      this.bits += TAG_BITS + 8 * (varIntSize(length) + length);
    } else if (typeof value === "bigint") {
      this.bits += TAG_BITS + 1 + 8 * varIntSize(value < 0n ? -value : value);
    } else if (typeof value === "number") {
      const units = toUnits(Math.abs(value));
      this.bits += TAG_BITS + 1 + 8 * varIntSize(units);
      stored = (value >= 0 ? 1 : -1) * fromUnits(units);
    } else if (value === null || typeof value === "boolean") {
      this.bits += TAG_BITS + Number(value !== null);
    } else {
      stored = this.storeContainer(value, depth);
    }
    if (this.bits > 8 * this.maxBytes) throw new EncodingError(`The value takes more than ${this.maxBytes} bytes`);
    return stored;
  }

  private reach(depth: number): void {
    if (depth > MAX_VALUE_DEPTH)
      throw new EncodingError(`A value nested over ${MAX_VALUE_DEPTH} deep cannot be stored`);
    this.deepest = Math.max(this.deepest, depth);
  }

  private storeContainer(value: List | ValueMap, depth: number): Value {
    const known = measured.get(value);
    if (known) {
      this.bits += known.bits;
      this.reach(depth + known.height);
      return value;
    }
    const { bits: start, deepest } = this;
    this.deepest = depth;
    this.bits += TAG_BITS + 8 * varIntSize(isList(value) ? value.length : value.size);
    const stored = isList(value) ? this.storeItems(value, depth + 1) : this.storeMap(value, depth + 1);
    const bits = this.bits - start;
    if (bits >= REMEMBERED_FROM_BITS) measured.set(stored, { bits, height: this.deepest - depth });
    this.reach(deepest);
    return stored;
  }

  private storeMap(map: ValueMap, depth: number): ValueMap {
    const [keys, values] = [this.storeItems(map.keys, depth), this.storeItems(map.values, depth)];
    // Keys that were cut may have become equal.
    if (keys !== map.keys) return ValueMap.from(keys.map((key, at) => [key, values[at] as Value]));
    return values === map.values ? map : new ValueMap(keys, values);
  }

  private storeItems(items: List, depth: number): List {
    if (items.length > 0) this.reach(depth);
    let changed: Value[] | undefined;
    for (let at = 0; at < items.length; at++) {
      const stored = this.store(items[at] as Value, depth);
      if (Object.is(stored, items[at])) continue;
      changed ??= [...items];
      changed[at] = stored;
    }
    return changed ?? items;
  }
}

/**
 * A value as it comes back from storage, with its floats cut to 8 places, and the bytes that the real node's packed
 * encoding gives it. Parts that stay the same are shared. Throws `EncodingError`.
 */
export function asStored<T extends List | ValueMap>(value: T, maxBytes = Number.POSITIVE_INFINITY) {
  const measuring = new Measuring(maxBytes);
  const stored = measuring.store(value, 0) as T;
  return { stored, size: Math.ceil(measuring.bits / 8) };
}
