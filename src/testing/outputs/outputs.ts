import { formatAmount, fromUnits, toUnits } from "../../protocol/amount.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { Exact, valueToJson } from "../../protocol/value/print-json.js";
import { type Value as ContractValue, isList, ValueMap } from "../../protocol/value/value.js";
import type { Amount, Value } from "../api/values.js";

// From the control API's replies to what a test gets.

type CamelCase<Name> = Name extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : Name;

type Plain<T> = T extends bigint
  ? Amount
  : T extends ValueMap
    ? Record<string, Value>
    : [T, Exact] extends [Exact, T]
      ? Value
      : T extends readonly (infer Item)[]
        ? Plain<Item>[]
        : T extends object
          ? { [Key in keyof T as CamelCase<Key>]: Plain<T[Key]> }
          : T;

export function toAmount(units: bigint): Amount {
  const near = fromUnits(units);
  return toUnits(near) === units ? near : formatAmount(units);
}

const OWN_FIELD = { enumerable: true, writable: true, configurable: true };

/** A key that is not a string is spelled as JSON, as the node API spells it. */
export function fromContractValue(value: ContractValue): Value {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (isList(value)) return value.map(fromContractValue);
  if (!(value instanceof ValueMap)) return value;
  const fields: Record<string, Value> = {};
  for (let at = 0; at < value.size; at++) {
    const key = value.keys[at] as ContractValue;
    const name = typeof key === "string" ? key : valueToJson(key);
    const field = fromContractValue(value.values[at] as ContractValue);
    // Assigning this one would set the prototype.
    if (name === "__proto__") Object.defineProperty(fields, name, { ...OWN_FIELD, value: field });
    else fields[name] = field;
  }
  return fields;
}

export const fromJson = (json: string): Value => fromContractValue(tryParseJson(json) ?? null);

const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

function convert(data: unknown): unknown {
  if (typeof data === "bigint") return toAmount(data);
  if (typeof data !== "object" || data === null) return data;
  if (data instanceof ValueMap) return fromContractValue(data);
  if (data instanceof Exact) return fromContractValue(data.value);
  if (Array.isArray(data)) return data.map(convert);
  const fields: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(data)) {
    if (field !== undefined) fields[name.includes("_") ? camelCase(name) : name] = convert(field);
  }
  return fields;
}

/** A copy with names in camel case, decimal amounts, plain values, and no field that JSON would have dropped. */
export function plain<T>(data: T): Plain<T> {
  return convert(data) as Plain<T>;
}

export function withoutEnvelope<Reply extends { result: unknown; chain: unknown }>(reply: Reply) {
  const { result: _result, chain: _chain, ...fields } = reply;
  return fields;
}
