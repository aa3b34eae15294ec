import type { List, Value } from "../../protocol/value/value.js";
import type { Budget } from "../arithmetic/budget.js";
import { checkListLength, reserveItems } from "./costs.js";

// On the real node a list changes at its front for nothing, while an array must be copied for each change. So a long
// list only notes what changed at its ends, and is put together when something reads all of it.

export type End = "front" | "back";

/** Up to here a copy costs less than reading through a proxy afterwards. */
const LONGEST_COPIED = 128;
/** How far from an end a change is still noted. */
const NEAR = 32;
const DEFERRED_STEPS = 30;

/** The items that were added at one end, outermost first. */
interface Link {
  readonly item: Value;
  readonly inner: Link | undefined;
  readonly count: number;
}

/** The list is `front`, then `middle` from `start` up to `stop`, then `back`. */
interface Parts {
  readonly front: Link | undefined;
  readonly middle: List;
  readonly start: number;
  readonly stop: number;
  readonly back: Link | undefined;
}

const countOf = (link: Link | undefined) => link?.count ?? 0;
const lengthOf = ({ front, start, stop, back }: Parts) => countOf(front) + stop - start + countOf(back);
const whole = (middle: List): Parts => ({ front: undefined, middle, start: 0, stop: middle.length, back: undefined });

function itemsOf(outermost: Link | undefined): Value[] {
  const items: Value[] = [];
  for (let link = outermost; link; link = link.inner) items.push(link.item);
  return items;
}

function assemble(parts: Parts, budget: Budget): List {
  const { front, middle, start, stop, back } = parts;
  reserveItems(budget, lengthOf(parts));
  budget.charge(3 * (countOf(front) + countOf(back)));
  return itemsOf(front).concat(
    stop - start < middle.length ? middle.slice(start, stop) : middle,
    itemsOf(back).reverse(),
  );
}

/** The key under which a proxy gives its handler. */
const HANDLER = Symbol("handler");

/** The handler of a proxy whose target stays empty: it is there to make the proxy an array. */
class DeferredList implements ProxyHandler<Value[]> {
  /** The links followed for single items. Once they outnumber the items, an array is the cheaper way. */
  walked = 0;

  constructor(
    public parts: Parts,
    /** Undefined once it is put together. */
    private budget: Budget | undefined,
  ) {}

  get(_: Value[], key: string | symbol): unknown {
    if (key === HANDLER) return this;
    return key === "length" ? lengthOf(this.parts) : Reflect.get(this.items(), key);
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

  items(): List {
    if (this.budget) this.parts = whole(assemble(this.parts, this.budget));
    this.budget = undefined;
    return this.parts.middle;
  }
}

function handlerOf(list: List): DeferredList | undefined {
  return list.length > LONGEST_COPIED ? Reflect.get(list, HANDLER) : undefined;
}

function listOf(parts: Parts, budget: Budget): List {
  const length = lengthOf(parts);
  if (length <= LONGEST_COPIED) return assemble(parts, budget);
  checkListLength(length);
  budget.charge(DEFERRED_STEPS);
  return new Proxy([], new DeferredList(parts, budget));
}

/** What a list that may not be put together yet consists of. Undefined for an array. */
export function deferredParts(list: List): Parts | undefined {
  return handlerOf(list)?.parts;
}

/** The array behind a long list, for code that reads many of its items. */
export function plainList(list: List): List {
  return handlerOf(list)?.items() ?? list;
}

/** The position must be within the list. */
export function itemAt(budget: Budget, list: List, position: number): Value {
  const handler = handlerOf(list);
  if (!handler) return list[position] as Value;
  const { front, middle, start, stop, back } = handler.parts;
  const index = start + position - countOf(front);
  if (index >= start && index < stop) return middle[index] as Value;
  const distance = index < start ? position : list.length - 1 - position;
  handler.walked += distance;
  if (handler.walked > list.length) return handler.items()[position] as Value;
  budget.charge(distance >>> 1);
  let link = (index < start ? front : back) as Link;
  for (let left = distance; left > 0; left--) link = link.inner as Link;
  return link.item;
}

/** `items` are innermost first. */
function withMore(parts: Parts, end: End, items: List): Parts {
  let link = parts[end];
  for (const item of items) link = { item, inner: link, count: countOf(link) + 1 };
  const { front, middle, start, stop, back } = parts;
  return end === "front" ? { front: link, middle, start, stop, back } : { front, middle, start, stop, back: link };
}

function withFewer(list: List, end: End, count: number): Parts {
  let parts = deferredParts(list) ?? whole(list);
  if (countOf(parts[end]) + parts.stop - parts.start < count) parts = whole(plainList(list));
  const { front, middle, start, stop, back } = parts;
  let link = parts[end];
  let left = count;
  for (; link && left > 0; left--) link = link.inner;
  return end === "front"
    ? { front: link, middle, start: start + left, stop, back }
    : { front, middle, start, stop: stop - left, back: link };
}

/** The list with one more item. */
export function growList(budget: Budget, list: List, end: End, item: Value): List {
  const { length } = list;
  if (length >= LONGEST_COPIED) return listOf(withMore(deferredParts(list) ?? whole(list), end, [item]), budget);
  reserveItems(budget, length + 1);
  return list.toSpliced(end === "front" ? 0 : length, 0, item);
}

/** One list after the other. A few items on either side only grow the other list. */
export function joinTwo(budget: Budget, left: List, right: List): List {
  const end = right.length <= left.length ? "back" : "front";
  const [long, short] = end === "back" ? [left, right] : [right, left];
  if (long.length < LONGEST_COPIED || short.length > NEAR) {
    reserveItems(budget, left.length + right.length);
    return plainList(left).concat(plainList(right));
  }
  budget.charge(2 * short.length);
  return listOf(withMore(deferredParts(long) ?? whole(long), end, end === "back" ? short : short.toReversed()), budget);
}

/** The list with `replacement`, of one item or none, in place of the item at a position within it. */
export function replaceItem(budget: Budget, list: List, position: number, replacement: List): List {
  const { length } = list;
  const end = position < length / 2 ? "front" : "back";
  const distance = end === "front" ? position : length - 1 - position;
  if (length <= LONGEST_COPIED || distance > NEAR) {
    reserveItems(budget, length);
    return plainList(list).toSpliced(position, 1, ...replacement);
  }
  const kept = Array.from({ length: distance }, (_, offset) =>
    itemAt(budget, list, end === "front" ? position - 1 - offset : position + 1 + offset),
  );
  budget.charge(4 * distance);
  return listOf(withMore(withFewer(list, end, distance + 1), end, [...replacement, ...kept]), budget);
}
