import type { List, Value } from "../../protocol/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { checkListLength, reserveItems } from "./costs.js";

// On the real node a list grows at its front for nothing, while an array must be copied for each item. So a long
// list only notes what was added to it, and is put together when one of its items is first read.

export type End = "front" | "back";

/** Up to here a copy costs less than reading through a proxy afterwards. */
const LONGEST_COPIED = 128;
const DEFERRED_STEPS = 30;

interface Addition {
  readonly list: List;
  readonly end: End;
  readonly item: Value;
}

/** The key under which a list that is not yet put together gives its `Addition`. */
const ADDITION = Symbol("addition");
const ITEMS = Symbol("items");

function assemble(last: Addition, budget: Budget): List {
  const front: Value[] = [];
  const back: Value[] = [];
  let base = last.list;
  for (let addition: Addition | undefined = last; addition; addition = Reflect.get(base, ADDITION)) {
    (addition.end === "front" ? front : back).push(addition.item);
    base = addition.list;
  }
  budget.charge(3 * (front.length + back.length));
  return front.concat(plainList(base), back.reverse());
}

/** The handler of a proxy whose target stays empty: it is there to make the proxy an array. */
class DeferredList implements ProxyHandler<Value[]> {
  private assembled: List = [];

  constructor(
    private pending: (Addition & { readonly budget: Budget }) | undefined,
    private readonly length: number,
  ) {}

  get(_: Value[], key: string | symbol): unknown {
    if (key === ADDITION) return this.pending;
    if (key === ITEMS) return this.items();
    return key === "length" ? this.length : Reflect.get(this.items(), key);
  }

  has(_: Value[], key: string | symbol): boolean {
    return Reflect.has(this.items(), key);
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.items());
  }

  getOwnPropertyDescriptor(_: Value[], key: string | symbol): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.items(), key);
  }

  private items(): List {
    const { pending } = this;
    if (pending) {
      reserveItems(pending.budget, this.length);
      this.assembled = assemble(pending, pending.budget);
      this.pending = undefined;
    }
    return this.assembled;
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

/** One list after the other. A single item on either side only grows the other list. */
export function joinTwo(budget: Budget, left: List, right: List): List {
  if (right.length === 1) return growList(budget, left, "back", right[0] as Value);
  if (left.length === 1) return growList(budget, right, "front", left[0] as Value);
  reserveItems(budget, left.length + right.length);
  return plainList(left).concat(plainList(right));
}
