import { type Value, ValueMap } from "../../protocol/value.js";
import type { Run } from "../run.js";
import { asMap } from "./arguments.js";
import { chargeWalk, reserveEntries, warnIfOrderDiffers } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { growMap } from "./grow-map.js";
import { ANY_LIST, ANY_MAP, anything, map, text, withOptional } from "./signature.js";

/** A literal key must be a string, but a computed one may be anything. */
const KEY = text("key", "any");

function inOrder(run: Run, value: Value, role: string): ValueMap {
  const source = asMap(value, role);
  warnIfOrderDiffers(run, source);
  return source;
}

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
      return growMap(run, entries, key, value);
    },
  },
  {
    name: "delete",
    parameters: [map("map"), anything("key")],
    returns: ANY_MAP,
    call(run, source, key) {
      const entries = asMap(source, "The first argument of Map.delete");
      chargeWalk(run, key);
      reserveEntries(run, entries.size);
      return entries.delete(key);
    },
  },
];
