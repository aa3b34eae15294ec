import { formatFloat } from "./float.js";
import { isList, type Value, ValueMap } from "./value.js";

/** Marks a contract's value inside plain data, so that its whole floats keep their `.0`. */
export class Exact {
  /** Keeps other objects with a `value` from passing for one. */
  declare private readonly brand: never;

  constructor(readonly value: Value) {}
}

/** A contract's value as JSON. A key that is not a string is spelled as its own JSON, as the real node shows state. */
export function valueToJson(value: Value): string {
  if (typeof value === "number") return formatFloat(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (isList(value)) return `[${value.map(valueToJson).join(",")}]`;
  if (!(value instanceof ValueMap)) return String(value);
  const fields = value.keys.map((key, position) => {
    const name = typeof key === "string" ? key : valueToJson(key);
    return `${JSON.stringify(name)}:${valueToJson(value.values[position] as Value)}`;
  });
  return `{${fields.join(",")}}`;
}

/** `JSON.stringify` for data that may hold bigints (written in full), `ValueMap`s and `Exact` values. */
export function printJson(data: unknown): string {
  if (typeof data === "bigint") return String(data);
  if (typeof data !== "object" || data === null) return JSON.stringify(data) ?? "null";
  if (data instanceof Exact) return valueToJson(data.value);
  if (data instanceof ValueMap) return valueToJson(data);
  if (Array.isArray(data)) return `[${data.map(printJson).join(",")}]`;
  let fields = "";
  for (const [key, field] of Object.entries(data)) {
    if (field !== undefined) fields += `${fields && ","}${JSON.stringify(key)}:${printJson(field)}`;
  }
  return `{${fields}}`;
}

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g;

/** Lays out compact JSON over lines without respelling a number. */
export function indentJson(json: string): string {
  let depth = 0;
  const line = () => `\n${"  ".repeat(depth)}`;
  return json.replace(JSON_TOKEN, (token) => {
    if (token === ":") return ": ";
    if (token === ",") return `,${line()}`;
    if (token.length > 1) return token;
    const opens = token === "{" || token === "[";
    depth += opens ? 1 : -1;
    return opens ? token + line() : line() + token;
  });
}
