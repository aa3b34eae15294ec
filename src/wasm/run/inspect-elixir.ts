import { formatFloat } from "../../protocol/value/float.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";

/** JSON as Elixir's `inspect` writes it, which is how the real node quotes a module's error. */
export function inspectElixir(value: Value): string {
  if (value === null) return "nil";
  if (typeof value === "string") return JSON.stringify(value).replaceAll("#{", "\\#{");
  if (typeof value === "number") return formatFloat(value);
  if (isList(value)) return `[${value.map(inspectElixir).join(", ")}]`;
  if (!(value instanceof ValueMap)) return String(value);
  const fields = value.entries().map(([key, field]) => `${inspectElixir(key)} => ${inspectElixir(field)}`);
  return `%{${fields.join(", ")}}`;
}
