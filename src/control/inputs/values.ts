import { MAX_JSON_DEPTH } from "../../protocol/value/parse-json.js";
import { Exact } from "../../protocol/value/print-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { isPlainObject } from "../../support/fields/shapes.js";

/** A contract's value, with plain objects allowed for maps. A bigint is an integer, and a number is a float. */
export type ValueInput = Value | Exact | readonly ValueInput[] | { readonly [key: string]: ValueInput | undefined };

/** Throws `invalid_parameter` for what JSON could not carry. */
export function toValue(given: unknown, depth = 0): Value {
  if (depth > MAX_JSON_DEPTH) throw new DevnodeError("invalid_parameter", `It is nested over ${MAX_JSON_DEPTH} deep`);
  if (given === null || given instanceof ValueMap) return given;
  if (given instanceof Exact) return given.value;
  if (typeof given === "string" || typeof given === "bigint" || typeof given === "boolean") return given;
  if (typeof given === "number" && Number.isFinite(given)) return given;
  if (Array.isArray(given)) return Array.from(given, (item) => toValue(item, depth + 1));
  if (isPlainObject(given)) {
    const entries = Object.entries(given).filter(([, field]) => field !== undefined);
    return ValueMap.from(entries.map(([key, field]) => [key, toValue(field, depth + 1)]));
  }
  const found = typeof given === "number" || given === undefined ? given : `A ${Object(given).constructor?.name}`;
  throw new DevnodeError("invalid_parameter", `${found} is not a value that a contract can hold`);
}
