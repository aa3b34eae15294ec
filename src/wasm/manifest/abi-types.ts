import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import type { AbiType } from "./manifest.js";

export const HEX_TYPES = new Set<AbiType>(["Address", "PublicKey", "Hex"]);
export const BOOLEAN_TYPES = new Set<AbiType>(["boolean", "bool"]);
export const FLOAT_TYPES = new Set<AbiType>(["f32", "f64", "number"]);

const INTEGER_TYPE = /^([iu])(8|16|32|64)$/;

/** The lowest and highest value of an integer type; undefined for any other type. */
export function integerRange(type: AbiType): readonly [bigint, bigint] | undefined {
  const [, sign, bits] = (typeof type === "string" && INTEGER_TYPE.exec(type)) || [];
  if (bits === undefined) return undefined;
  const count = 2n ** BigInt(bits);
  return sign === "u" ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** What the real node refuses of a type whatever the value, apart from the types within it. */
export function alwaysRefused(type: AbiType): string | undefined {
  if (type instanceof ValueMap) return mapValueType(type) === undefined ? undefined : "any Map that has entries";
  if (isList(type)) return type.length === 1 ? undefined : "any list whose type does not name exactly one item";
  if (type === "i16" || type === "i32") return `any ${type}`;
  if (type === "string" || type === "map" || HEX_TYPES.has(type) || integerRange(type)) return undefined;
  return `any value of the type ${typeof type === "string" ? type.slice(0, 80) : inspectValue(type)}`;
}

export const PORTABLE_TYPES_HINT =
  "Use i8, i64, u8 to u64, string, Address, PublicKey, Hex or map, or lists and classes of those. A boolean can be a string.";

/** The SDK spells `Map<K, V>` as `{K: V}`. This is `V`, or undefined for any other type. */
export function mapValueType(type: AbiType): AbiType | undefined {
  if (!(type instanceof ValueMap) || type.size !== 1) return undefined;
  const key = type.keys[0] as AbiType;
  return key === "string" || HEX_TYPES.has(key) || integerRange(key) ? type.values[0] : undefined;
}
