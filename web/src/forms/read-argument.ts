import { isMap, Numeral, readJson } from "../api/json.js";
import type { TypedName, ValueType } from "../api/types.js";

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

export function spellType(type: ValueType): string {
  if (typeof type === "string") return type;
  if ("list" in type) return `list(${spellType(type.list)})`;
  if ("map" in type) return `map(${spellType(type.map)})`;
  if ("optional" in type) return `${spellType(type.optional)} | nil`;
  return `[${type.record.map((field) => `${field.name}: ${spellType(field.type)}`).join(", ")}]`;
}

/** JSON of the right shape, to show in an empty field. */
export function sampleOf(type: ValueType): string {
  if (type === "any") return '1, 1.0, "text", [1], {"a": 1}';
  const sample = (each: ValueType): string => {
    if (typeof each === "string")
      return { integer: "0", number: "0", float: "0.0", boolean: "true" }[each as string] ?? '"…"';
    if ("list" in each) return `[${sample(each.list)}]`;
    if ("map" in each) return `{"key": ${sample(each.map)}}`;
    if ("optional" in each) return sample(each.optional);
    return `{${each.record.map(({ name, type }) => `${JSON.stringify(name)}: ${sample(type)}`).join(", ")}}`;
  };
  if (typeof type === "string") return type === "address" ? "0000…" : "";
  return "optional" in type ? "nil" : sample(type);
}

/** What was typed in an argument's field, as the value of its type. */
export function readArgument({ name, type }: TypedName, typed: string): unknown {
  const text = typed.trim();
  const refuse = (wanted: string) => new Error(`${name} must be ${wanted}`);
  const json = () => {
    try {
      return readJson(text);
    } catch (error) {
      throw refuse(`valid JSON. ${(error as Error).message}`);
    }
  };
  if (typeof type === "object" && "optional" in type)
    return text === "" ? null : readArgument({ name, type: type.optional }, typed);
  switch (type) {
    case "nil":
      return null;
    case "string":
      return typed;
    case "address":
    case "hex": {
      const digits = text.replace(/^0x/i, "");
      if (/^([\da-f]{2})*$/i.test(digits) && (digits || type === "hex")) return digits;
      throw refuse(type === "hex" ? "hexadecimal, two digits for each byte" : "an address in hexadecimal");
    }
    case "boolean":
      return text === "true";
    case "integer":
    case "float":
    case "number": {
      const isWhole = /^-?\d+$/.test(text);
      if (type === "integer" && !isWhole) throw refuse("a whole number");
      if (isWhole) return new Numeral(`${BigInt(text)}${type === "float" ? ".0" : ""}`);
      if (!NUMBER.test(text)) throw refuse("a number, such as 12 or 0.5");
      return new Numeral(text);
    }
    case "any":
      if (text === "nil") return null;
      return /^([[{"]|(true|false|null)$)/.test(text) || NUMBER.test(text) ? json() : typed;
  }
  const value = json();
  if ("list" in type ? Array.isArray(value) : isMap(value)) return value;
  throw refuse("list" in type ? "a JSON array" : "a JSON object");
}
