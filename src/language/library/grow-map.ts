import { compareKeys, type Value, ValueMap } from "../../protocol/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { checkListLength, reserveEntries } from "./costs.js";

/** Up to here, copying a whole map for each entry is the cheaper way. */
const LARGEST_COPIED = 2048;
const MOST_RECENT = 512;
const LAYER_STEPS = 160;

function merge(base: ValueMap, recent: ValueMap): ValueMap {
  const keys: Value[] = [];
  const values: Value[] = [];
  let position = 0;
  const copyWhile = (test: (key: Value) => boolean) => {
    for (; position < base.size && test(base.keys[position] as Value); position++) {
      keys.push(base.keys[position] as Value);
      values.push(base.values[position] as Value);
    }
  };
  for (const [key, value] of recent.entries()) {
    copyWhile((earlier) => compareKeys(earlier, key) < 0);
    if (base.has(key)) position++;
    keys.push(key);
    values.push(value);
  }
  copyWhile(() => true);
  return new ValueMap(keys, values);
}

/** A large map with its latest entries kept beside it. The two are merged when its keys or values are first read. */
class LayeredMap extends ValueMap {
  private merged: ValueMap | undefined;

  constructor(
    readonly base: ValueMap,
    readonly recent: ValueMap,
    private readonly count: number,
    private readonly budget: Budget,
  ) {
    super([], []);
    Object.defineProperties(this, LayeredMap.READERS);
  }

  private static readonly READERS: PropertyDescriptorMap = {
    keys: {
      get(this: LayeredMap) {
        return this.whole().keys;
      },
    },
    values: {
      get(this: LayeredMap) {
        return this.whole().values;
      },
    },
  };

  override get size(): number {
    return this.count;
  }

  override get(key: Value): Value | undefined {
    const found = this.recent.get(key);
    return found === undefined ? this.base.get(key) : found;
  }

  override has(key: Value): boolean {
    return this.get(key) !== undefined;
  }

  whole(): ValueMap {
    if (!this.merged) this.budget.charge(this.count * 5);
    this.merged ??= merge(this.base, this.recent);
    return this.merged;
  }
}

/** `map.set`, at a cost that stays small for a large map, as it does on the real node. */
export function growMap(budget: Budget, map: ValueMap, key: Value, value: Value): ValueMap {
  if (map.size < LARGEST_COPIED) {
    reserveEntries(budget, map.size + 1);
    return map.set(key, value);
  }
  const count = map.size + (map.has(key) ? 0 : 1);
  checkListLength(count);
  budget.charge(LAYER_STEPS);
  const isLayered = map instanceof LayeredMap;
  if (isLayered && map.recent.size < MOST_RECENT) {
    return new LayeredMap(map.base, map.recent.set(key, value), count, budget);
  }
  return new LayeredMap(isLayered ? map.whole() : map, ValueMap.EMPTY.set(key, value), count, budget);
}
