import type { Comparison, Relation } from "../../protocol/contract/watcher.js";
import { isList, type Value, type ValueMap } from "../../protocol/value/value.js";
import { Range } from "../evaluate/range.js";
import { isMap } from "../library/foreign-values.js";

/** Reads an expression as a comparison, from its first two operands, its result and the state. */
export type ComparisonReader = (a: Value, b: Value, result: Value, state: ValueMap) => Comparison | undefined;

function tested(relation: Relation): ComparisonReader {
  return (left, right, result) => ({ relation, left, right, holds: result === true });
}

function membership(left: Value, right: Value, result: Value): Comparison | undefined {
  const holds = result === true;
  if (right instanceof Range) return { relation: "between", left, right: [right.first, right.last], holds };
  return isList(right) ? { relation: "in", left, right, holds } : undefined;
}

function keyed(map: Value, key: Value): Comparison | undefined {
  return isMap(map) ? { relation: "key", left: key, right: map, holds: map.has(key) } : undefined;
}

/** By an operator, a function of either version, or the kind of an expression. */
export const COMPARISON_READERS: ReadonlyMap<string, ComparisonReader> = new Map<string, ComparisonReader>([
  ...(["==", "!=", "<", "<=", ">", ">="] as const).map((operator) => [operator, tested(operator)] as const),
  ["in", membership],
  ["in?", membership],
  ["List.in?", (list, item, result) => membership(item, list, result)],
  ["String.in?", (right, left, result) => ({ relation: "within", left, right, holds: result === true })],
  ["Regex.match?", tested("matches")],
  ["regex_match?", tested("matches")],
  ["lookup", keyed],
  ["index", keyed],
  ["Map.get", keyed],
  ["State.get", (key, _, __, state) => keyed(state, key)],
]);
