import { isList, type Value, ValueMap } from "./value.js";

/** JSON that gives back any value as it was, which neither plain JSON nor the protocol's encoding does. */
export type ExactJson =
  | null
  | boolean
  | string
  | ExactJson[]
  | { integer: string }
  | { float: string }
  | { keys: ExactJson[]; values: ExactJson[] };

export function toExactJson(value: Value): ExactJson {
  if (typeof value === "bigint") return { integer: String(value) };
  if (typeof value === "number") return { float: Object.is(value, -0) ? "-0" : String(value) };
  if (value instanceof ValueMap) return { keys: value.keys.map(toExactJson), values: value.values.map(toExactJson) };
  return isList(value) ? value.map(toExactJson) : value;
}

export function fromExactJson(json: ExactJson): Value {
  if (Array.isArray(json)) return json.map(fromExactJson);
  if (json === null || typeof json !== "object") return json;
  if ("integer" in json) return BigInt(json.integer);
  if ("float" in json) return Number(json.float);
  return new ValueMap(json.keys.map(fromExactJson), json.values.map(fromExactJson));
}
