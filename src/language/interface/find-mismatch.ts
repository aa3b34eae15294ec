import { isAddress } from "../../protocol/address.js";
import type { ValueType } from "../../protocol/contract/interface.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { isHex } from "../../support/hex.js";
import { renderType } from "./render-interface.js";

const SCALARS: Readonly<Record<Extract<ValueType, string>, (value: Value) => boolean>> = {
  any: () => true,
  nil: (value) => value === null,
  boolean: (value) => typeof value === "boolean",
  integer: (value) => typeof value === "bigint",
  float: (value) => typeof value === "number",
  number: (value) => typeof value === "bigint" || typeof value === "number",
  string: (value) => typeof value === "string",
  hex: (value) => typeof value === "string" && isHex(value),
  address: (value) => typeof value === "string" && isAddress(value),
};

type Part = readonly [value: Value, type: ValueType, path: string];

/** What must fit for the whole to fit. Undefined if the value is of another kind. */
function partsOf(value: Value, type: ValueType, path: string): Part[] | undefined {
  if (typeof type === "string") return SCALARS[type](value) ? [] : undefined;
  if ("optional" in type) return value === null ? [] : [[value, type.optional, path]];
  if ("list" in type) return isList(value) ? value.map((item, at) => [item, type.list, `${path}[${at}]`]) : undefined;
  if (!(value instanceof ValueMap)) return undefined;
  if ("map" in type) return value.entries().map(([key, item]) => [item, type.map, `${path}[${inspectValue(key, 80)}]`]);
  return type.record.map((field) => [value.get(field.name) ?? null, field.type, `${path}.${field.name}`]);
}

/** A sentence on the first part of a value that its type does not allow, if there is one. `path` names the value. */
export function findMismatch(
  value: Value,
  type: ValueType,
  path: string,
  isExcused: (value: Value, type: ValueType) => boolean = () => false,
): string | undefined {
  if (isExcused(value, type)) return undefined;
  const parts = partsOf(value, type, path);
  if (!parts) return `${path} must be ${renderType(type)}, but it is ${inspectValue(value, 80)}`;
  for (const part of parts) {
    const mismatch = findMismatch(...part, isExcused);
    if (mismatch) return mismatch;
  }
  return undefined;
}
