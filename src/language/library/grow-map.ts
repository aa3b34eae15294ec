import { compareKeys, type Value, ValueMap } from "../../protocol/value/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { type Changes, findChange, forEachChange, withChange } from "./change-tree.js";
import { checkListLength, reserveEntries } from "./costs.js";

/** Up to here, copying a whole map for each entry is the cheaper way. */
const LARGEST_COPIED = 2048;
const LAYER_STEPS = 160;

interface Layers {
  readonly base: ValueMap;
  readonly changes: Changes | undefined;
  /** How many changes were made, which the tree's size cannot exceed. */
  readonly made: number;
}

function merge({ base, changes }: Layers): ValueMap {
  const keys: Value[] = [];
  const values: Value[] = [];
  let position = 0;
  const copyWhile = (test: (key: Value) => boolean) => {
    for (; position < base.size && test(base.keys[position] as Value); position++) {
      keys.push(base.keys[position] as Value);
      values.push(base.values[position] as Value);
    }
  };
  forEachChange(changes, ({ key, value }) => {
    copyWhile((earlier) => compareKeys(earlier, key) < 0);
    if (position < base.size && compareKeys(base.keys[position] as Value, key) === 0) position++;
    if (value === undefined) return;
    keys.push(key);
    values.push(value);
  });
  copyWhile(() => true);
  return new ValueMap(keys, values);
}

/** A large map with its latest changes kept beside it. The two are merged when its keys or values are first read. */
export class LayeredMap extends ValueMap {
  constructor(
    public layers: Layers,
    private readonly count: number,
    /** Undefined once it is merged. */
    private budget: Budget | undefined,
  ) {
    super([], []);
    Object.defineProperties(this, LayeredMap.READERS);
  }

  private static readonly READERS: PropertyDescriptorMap = {
    keys: {
      get(this: LayeredMap) {
        return this.merged().base.keys;
      },
    },
    values: {
      get(this: LayeredMap) {
        return this.merged().base.values;
      },
    },
  };

  override get size(): number {
    return this.count;
  }

  override get(key: Value): Value | undefined {
    const change = findChange(this.layers.changes, key);
    return change ? change.value : this.layers.base.get(key);
  }

  override has(key: Value): boolean {
    return this.get(key) !== undefined;
  }

  merged(): Layers {
    if (this.budget) {
      this.budget.charge(this.count * 5);
      this.layers = { base: merge(this.layers), changes: undefined, made: 0 };
      this.budget = undefined;
    }
    return this.layers;
  }
}

function layersOf(map: ValueMap): Layers {
  if (!(map instanceof LayeredMap)) return { base: map, changes: undefined, made: 0 };
  return map.layers.made > map.size ? map.merged() : map.layers;
}

/** Sets a key, or deletes it if `value` is undefined, at a cost that stays small for a large map, as on the real node. */
export function changeMap(budget: Budget, map: ValueMap, key: Value, value: Value | undefined): ValueMap {
  if (map.size < LARGEST_COPIED) {
    reserveEntries(budget, map.size + 1);
    return value === undefined ? map.delete(key) : map.set(key, value);
  }
  const count = map.size - Number(map.has(key)) + Number(value !== undefined);
  checkListLength(count);
  budget.charge(LAYER_STEPS);
  const { base, changes, made } = layersOf(map);
  return new LayeredMap({ base, changes: withChange(changes, { key, value }), made: made + 1 }, count, budget);
}
