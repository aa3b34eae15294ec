import { compareText } from "../../protocol/value/text.js";
import { compareKeys, isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { plainList } from "../library/grow-list.js";
import { type Budget, UNMETERED } from "./budget.js";
import { chargeIfHuge, isNumeric } from "./decimal.js";

function compareItems(a: List, b: List, strict: boolean, budget: Budget): number {
  const shared = Math.min(a.length, b.length);
  for (let position = 0; position < shared; position++) {
    budget.charge(1);
    const order = compare(a[position] as Value, b[position] as Value, strict, budget);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function compare(a: Value, b: Value, strict: boolean, budget: Budget): number {
  if (typeof a === "string" && typeof b === "string") {
    if (a === "" || b === "") return a.length - b.length;
    // To read a single character, JavaScript copies all of a string that was joined.
    if (a.length > 64 || b.length > 64)
      budget.charge((Math.min(a.length, b.length) >> 2) + ((a.length + b.length) >> 8));
    return a === b ? 0 : compareText(a, b);
  }
  if (typeof a === "bigint") chargeIfHuge(a, budget);
  if (a === b) return 0;
  if (!strict && isNumeric(a) && isNumeric(b)) return a < b ? -1 : a > b ? 1 : 0;
  if (isList(a) && isList(b)) {
    if (a.length === 0 || b.length === 0) return a.length - b.length;
    return compareItems(plainList(a), plainList(b), strict, budget);
  }
  if (a instanceof ValueMap && b instanceof ValueMap) {
    return (
      a.size - b.size || compareItems(a.keys, b.keys, true, budget) || compareItems(a.values, b.values, strict, budget)
    );
  }
  return compareKeys(a, b);
}

/**
 * Erlang's order: numbers, false, nil, true, maps, lists, strings, with 1 equal to 1.0. Pass the run as `budget`: a
 * list that holds another twice over can be far larger than the work that built it.
 */
export function compareValues(a: Value, b: Value, budget = UNMETERED): number {
  return compare(a, b, false, budget);
}

/** The same order, but with every integer before every float. */
export function compareStrictly(a: Value, b: Value, budget: Budget): number {
  return compare(a, b, true, budget);
}
