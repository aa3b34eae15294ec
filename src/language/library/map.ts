import { type Value, ValueMap } from "../../protocol/value/value.js";
import type { Run } from "../run.js";
import { asMap } from "./arguments.js";
import { chargeWalk, warnIfOrderDiffers } from "./costs.js";
import type { LibraryFunction, LibraryModule } from "./definition.js";
import { changeMap } from "./grow-map.js";
import { ANY_LIST, ANY_MAP, anything, map, text, withOptional } from "./signature.js";

/** A literal key must be a string, but a computed one may be anything. */
const KEY = text("key", "any");

function inOrder(run: Run, value: Value, role: string): ValueMap {
  const source = asMap(value, role);
  warnIfOrderDiffers(run, source);
  return source;
}

/** The functions whose result does not depend on the order of their first argument. */
export const ORDER_BLIND: ReadonlySet<string> = new Set(["List.sort", "List.size", "List.in?", "List.empty?"]);

/** What stands in for these as the argument of such a function. */
export const UNORDERED_READS = new Map<string, LibraryFunction["call"]>([
  ["Map.keys", (_, source) => asMap(source, "The argument of Map.keys").keys],
  ["Map.values", (_, source) => asMap(source, "The argument of Map.values").values],
]);

export const MAP: LibraryModule = [
  { name: "new", parameters: [], returns: ANY_MAP, call: () => ValueMap.EMPTY },
  {
    name: "size",
    parameters: [map("map")],
    returns: "integer",
    call: (_, source) => BigInt(asMap(source, "The argument of Map.size").size),
  },
  {
    name: "keys",
    parameters: [map("map")],
    returns: ANY_LIST,
    call: (run, source) => inOrder(run, source, "The argument of Map.keys").keys,
  },
  {
    name: "values",
    parameters: [map("map")],
    returns: ANY_LIST,
    call: (run, source) => inOrder(run, source, "The argument of Map.values").values,
  },
  ...withOptional(2, {
    name: "get",
    parameters: [map("map"), KEY, anything("default")],
    returns: "any",
    call(run, source, key, fallback = null) {
      chargeWalk(run, key);
      const found = asMap(source, "The first argument of Map.get").get(key);
      return found === undefined ? fallback : found;
    },
  }),
  {
    name: "set",
    parameters: [map("map"), KEY, anything("value")],
    returns: ANY_MAP,
    call(run, source, key, value) {
      const entries = asMap(source, "The first argument of Map.set");
      chargeWalk(run, key);
      return changeMap(run, entries, key, value);
    },
  },
  {
    name: "delete",
    parameters: [map("map"), anything("key")],
    returns: ANY_MAP,
    call(run, source, key) {
      const entries = asMap(source, "The first argument of Map.delete");
      chargeWalk(run, key);
      return changeMap(run, entries, key, undefined);
    },
  },
];
