import type { List, Value } from "../../protocol/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { checkListLength, reserveItems } from "./costs.js";

// On the real node a list grows at its front for nothing, while an array must be copied for each item. So a long
// list only notes what was added to it, and is put together when one of its items is first read.

export type End = "front" | "back";

/** Up to here a copy costs less than reading through a proxy afterwards. */
const LONGEST_COPIED = 4096;
const DEFERRED_STEPS = 20;

interface Addition {
  readonly list: List;
  readonly end: End;
  readonly item: Value;
}

/** The key under which a list that is not yet put together gives its `Addition`. */
const ADDITION = Symbol("addition");
const ITEMS = Symbol("items");

function assemble(last: Addition, items: Value[]): void {
  const back: Value[] = [];
  let base = last.list;
  for (let addition: Addition | undefined = last; addition; addition = Reflect.get(base, ADDITION)) {
    (addition.end === "front" ? items : back).push(addition.item);
    base = addition.list;
  }
  for (const item of plainList(base)) items.push(item);
  for (const item of back.reverse()) items.push(item);
}

/** The handler of a proxy whose target is empty until it is read. */
class DeferredList implements ProxyHandler<Value[]> {
  constructor(
    private pending: (Addition & { readonly budget: Budget }) | undefined,
    private readonly length: number,
  ) {}

  get(items: Value[], key: string | symbol): unknown {
    if (key === ADDITION) return this.pending;
    if (key === ITEMS) return this.fill(items);
    return key === "length" ? this.length : Reflect.get(this.fill(items), key);
  }

  has(items: Value[], key: string | symbol): boolean {
    return Reflect.has(this.fill(items), key);
  }

  ownKeys(items: Value[]): (string | symbol)[] {
    return Reflect.ownKeys(this.fill(items));
  }

  getOwnPropertyDescriptor(items: Value[], key: string | symbol): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.fill(items), key);
  }

  private fill(items: Value[]): Value[] {
    const { pending } = this;
    if (!pending) return items;
    pending.budget.charge(this.length);
    assemble(pending, items);
    this.pending = undefined;
    return items;
  }
}

/** The array behind a long list, for code that reads many of its items. */
export function plainList(list: List): List {
  return list.length > LONGEST_COPIED ? (Reflect.get(list, ITEMS) ?? list) : list;
}

/** The list with one more item. */
export function growList(budget: Budget, list: List, end: End, item: Value): List {
  const { length } = list;
  if (length < LONGEST_COPIED) {
    reserveItems(budget, length + 1);
    return list.toSpliced(end === "front" ? 0 : length, 0, item);
  }
  checkListLength(length + 1);
  budget.charge(DEFERRED_STEPS);
  return new Proxy([], new DeferredList({ list, end, item, budget }, length + 1));
}
