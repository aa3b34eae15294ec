import { isList, type List, type Value } from "../../protocol/value/value.js";
import { describe } from "../library/arguments.js";
import { checkListLength, reserveItems } from "../library/costs.js";
import type { LibraryFunction } from "../library/definition.js";
import { Tuple } from "../library/foreign-values.js";
import { plainList } from "../library/grow-list.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";

/** `first..last`, with both ends. It counts down if `first` is the greater, and is no list. */
export class Range extends Tuple {
  constructor(
    readonly first: bigint,
    readonly last: bigint,
  ) {
    super([first, "..", last]);
  }

  get step(): bigint {
    return this.first <= this.last ? 1n : -1n;
  }

  get length(): number {
    return Number((this.last - this.first) * this.step) + 1;
  }
}

export function makeRange(first: Value, last: Value): Range {
  if (typeof first === "bigint" && typeof last === "bigint") return new Range(first, last);
  const hint =
    typeof first === "number" || typeof last === "number" ? "Math.trunc makes a float an integer." : undefined;
  throw new Raise(`Both ends of a range must be integers, but it is ${describe(first)}..${describe(last)}`, hint);
}

/** The ends can be huge numbers, whose every sum takes time. Gives the steps for each item. */
export function weightOf({ first }: Range): number {
  return BigInt.asIntN(64, first) === first ? 0 : first.toString(16).length >>> 5;
}

function listOf(range: Range, run: Run): List {
  reserveItems(run, range.length);
  const { first, step, length } = range;
  const weight = 3 + weightOf(range);
  const items: Value[] = [];
  // Paying as it grows lets the budget of memory step in.
  for (let item = first; items.length < length; item += step) {
    run.charge(weight);
    items.push(item);
  }
  return items;
}

function itemOf(range: Range, index: bigint, run: Run): Value {
  run.charge(weightOf(range));
  const { first, last, step } = range;
  const length = (last - first) * step + 1n;
  const position = index < 0n ? index + length : index;
  return position >= 0n && position < length ? first + position * step : null;
}

/** The functions that go through their first argument as `for` does, and so take a range. */
export const RANGE_READERS: ReadonlySet<string> = new Set(
  ["at", "concat", "empty?", "in?", "join", "reverse", "sort", "sort_by", "uniq"].map((name) => `List.${name}`),
);

/** What stands in for the first argument of a range reader. */
function withoutRanges(name: string, source: Value, second: Value, run: Run): Value {
  if (name === "List.concat" && isList(source)) {
    checkListLength(
      plainList(source).reduce<number>((total, item) => total + (item instanceof Range ? item.length : 0), 0),
    );
    return plainList(source).map((item) => (item instanceof Range ? listOf(item, run) : item));
  }
  if (!(source instanceof Range)) return source;
  // These two answer at once for a range of any size.
  if (name === "List.empty?") return [source.first];
  if (name !== "List.in?") return listOf(source, run);
  return typeof second === "bigint" && (second - source.first) * (source.last - second) >= 0n ? [second] : [];
}

export function takingRanges(name: string, call: LibraryFunction["call"]): LibraryFunction["call"] {
  return (run, source, ...rest) => {
    const [second = null] = rest;
    if (name === "List.at" && source instanceof Range && typeof second === "bigint") return itemOf(source, second, run);
    return call(run, withoutRanges(name, source, second, run), ...rest);
  };
}
