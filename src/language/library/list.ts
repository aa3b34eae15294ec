import { isList, type List, type Value } from "../../protocol/value/value.js";
import { compareStrictly, compareValues } from "../arithmetic/compare.js";
import type { Run } from "../run.js";
import { asInteger, asItems, asList, asMap, asText, describe } from "./arguments.js";
import { chargeWalk, reserveItems, warnIfOrderDiffers } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { ImproperList, isMap, isProperList } from "./foreign-values.js";
import { growList, itemAt, joinTwo, plainList, replaceItem } from "./grow-list.js";
import { ANY_LIST, anything, list, number, text } from "./signature.js";
import { joinText, toText } from "./to-text.js";

const SOURCE = list("list");
const INDEX = number("index", "integer");

/** Checks a list without putting a long one together. */
function unread(source: Value, role: string): List {
  return isProperList(source) ? source : asList(source, role);
}

/** Counts a negative index from the end. Undefined outside the list. */
export function positionIn(items: List, index: bigint | number): number | undefined {
  const position = Number(index) + (index < 0 ? items.length : 0);
  return position >= 0 && position < items.length ? position : undefined;
}

/** Whether JavaScript's own equality is the right one for it, and quick. */
function isPlain(value: Value): boolean {
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value;
  return typeof value === "string" ? value.length <= 256 : typeof value !== "object" || value === null;
}

export function contains(run: Run, items: List, wanted: Value): boolean {
  const position = isPlain(wanted)
    ? items.indexOf(wanted)
    : items.findIndex((item) => {
        run.charge(1);
        return compareStrictly(item, wanted, run) === 0;
      });
  run.charge(1 + ((position < 0 ? items.length : position) >>> 2));
  return position >= 0;
}

/** `asItems` for a function whose result follows their order. */
export function asOrderedItems(source: Value, role: string, run: Run): List {
  if (isMap(source)) warnIfOrderDiffers(run, source);
  return asItems(source, role, run);
}

function at(run: Run, source: Value, index: Value): Value {
  const whole = typeof index === "number" && Number.isInteger(index) ? index : asInteger(index, "The index of List.at");
  if (source instanceof ImproperList && whole >= 0 && whole < source.length) return source[Number(whole)] as Value;
  const items = isProperList(source) ? source : asOrderedItems(source, "The first argument of List.at", run);
  const position = positionIn(items, whole);
  return position === undefined ? null : itemAt(run, items, position);
}

function prepend(run: Run, source: Value, item: Value): List {
  if (isProperList(source)) return growList(run, source, "front", item);
  if (source instanceof ImproperList) {
    run.charge(source.length * 4);
    return ImproperList.from([item, ...source]);
  }
  run.charge(50);
  run.warn(
    "prepend-to-non-list",
    `List.prepend got ${describe(source)} for its list. The result can be neither measured, looped over nor stored.`,
    'Start from an empty list, as in State.get("items", []).',
  );
  return ImproperList.of(item);
}

const FEW_LISTS = 4;

function concat(run: Run, source: Value): List {
  const role = "Each item of List.concat's argument";
  const lists = asItems(source, "The argument of List.concat", run).map((item) =>
    isProperList(item) ? item : asOrderedItems(item, role, run),
  );
  run.charge(4 * lists.length);
  if (lists.length > 0 && lists.length <= FEW_LISTS) return lists.reduce((left, right) => joinTwo(run, left, right));
  const length = lists.reduce((total, items) => total + items.length, 0);
  reserveItems(run, length);
  run.charge(length >>> 1);
  const joined: Value[] = [];
  for (const items of lists) for (const item of plainList(items)) joined.push(item);
  return joined;
}

/** The positions of the keys in order. Equal keys keep theirs. */
function order(run: Run, keys: List, compare: typeof compareStrictly): number[] {
  run.charge(10 + keys.length * 2);
  return Array.from(keys.keys()).sort((a, b) => {
    run.charge(2);
    return compare(keys[a] as Value, keys[b] as Value, run);
  });
}

function sort(run: Run, source: Value): List {
  const items = asItems(source, "The argument of List.sort", run);
  run.charge(10);
  let hasTwins = false;
  const sorted = items.toSorted((a, b) => {
    run.charge(typeof a === "string" ? 2 : 1);
    const order = compareValues(a, b, run);
    hasTwins ||= order === 0 && a !== b && compareStrictly(a, b, run) !== 0;
    return order;
  });
  if (hasTwins) {
    run.warn(
      "sort-of-equal-numbers",
      "List.sort got an integer and a float that are equal, such as 1 and 1.0. The real node may put them in the other order.",
      "Make them all floats first, as in x * 1.0.",
    );
  }
  return sorted;
}

function sortBy(run: Run, source: Value, key: Value): List {
  const items = asItems(source, "The first argument of List.sort_by", run);
  const keys = items.map((item) => {
    chargeWalk(run, key);
    return item === null ? null : (asMap(item, "Each item that List.sort_by sorts").get(key) ?? null);
  });
  return order(run, keys, compareValues).map((position) => items[position] as Value);
}

/** A larger set outgrows the memory in which V8 allocates cheaply. */
const LONGEST_SMALL_SET = 2048;

function uniq(run: Run, source: Value): List {
  const items = asOrderedItems(source, "The argument of List.uniq", run);
  if (items.every(isPlain)) {
    run.charge(10 + items.length * (items.length > LONGEST_SMALL_SET ? 10 : 3));
    return [...new Set(items)];
  }
  const repeats = new Set<number>();
  let previous: Value | undefined;
  for (const position of order(run, items, compareStrictly)) {
    const item = items[position] as Value;
    if (previous !== undefined && compareStrictly(previous, item, run) === 0) repeats.add(position);
    previous = item;
  }
  return items.filter((_, position) => !repeats.has(position));
}

function changeAt(run: Run, name: string, source: Value, index: Value, replacement: List): List {
  const items = unread(source, `The first argument of ${name}`);
  const position = positionIn(items, asInteger(index, `The index of ${name}`));
  return position === undefined ? items : replaceItem(run, items, position, replacement);
}

export const LIST: LibraryModule = [
  { name: "at", parameters: [SOURCE, INDEX], returns: "any", call: at },
  {
    name: "size",
    parameters: [SOURCE],
    returns: "integer",
    call: (_, source) => BigInt(unread(source, "The argument of List.size").length),
  },
  {
    name: "in?",
    parameters: [SOURCE, anything("item")],
    returns: "boolean",
    call: (run, source, item) =>
      (source instanceof ImproperList && contains(run, source, item)) ||
      contains(run, asItems(source, "The first argument of List.in?", run), item),
  },
  {
    name: "empty?",
    parameters: [SOURCE],
    returns: "boolean",
    call: (run, source) => (isList(source) ? source : asItems(source, "The argument of List.empty?", run)).length === 0,
  },
  { name: "concat", parameters: [list("lists", { list: ANY_LIST })], returns: ANY_LIST, call: concat },
  {
    name: "join",
    parameters: [SOURCE, text("separator")],
    returns: "string",
    call(run, source, separator) {
      const items = asItems(source, "The first argument of List.join", run);
      run.charge(items.length * 2);
      const parts = items.map((item) => toText(item, run));
      return joinText(parts, asText(separator, "The separator of List.join"), run);
    },
  },
  {
    name: "append",
    parameters: [SOURCE, anything("item")],
    returns: ANY_LIST,
    call: (run, source, item) => growList(run, unread(source, "The first argument of List.append"), "back", item),
  },
  { name: "prepend", parameters: [SOURCE, anything("item")], returns: ANY_LIST, call: prepend },
  {
    name: "reverse",
    parameters: [SOURCE],
    returns: ANY_LIST,
    call(run, source) {
      const items = asOrderedItems(source, "The argument of List.reverse", run);
      reserveItems(run, items.length);
      run.charge(items.length >>> 5);
      return items.toReversed();
    },
  },
  { name: "sort", parameters: [SOURCE], returns: ANY_LIST, call: sort },
  {
    name: "sort_by",
    parameters: [list("list", { list: { map: "any" } }), text("key")],
    returns: ANY_LIST,
    call: sortBy,
  },
  { name: "uniq", parameters: [SOURCE], returns: ANY_LIST, call: uniq },
  {
    name: "set_at",
    parameters: [SOURCE, INDEX, anything("item")],
    returns: ANY_LIST,
    call: (run, source, index, item) => changeAt(run, "List.set_at", source, index, [item]),
  },
  {
    name: "delete_at",
    parameters: [SOURCE, INDEX],
    returns: ANY_LIST,
    call: (run, source, index) => changeAt(run, "List.delete_at", source, index, []),
  },
];
