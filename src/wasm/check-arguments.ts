import { isList, type Value, ValueMap } from "../protocol/value.js";
import { BOOLEAN_TYPES, FLOAT_TYPES, HEX_TYPES, integerRange, mapValueType } from "./abi-types.js";
import { Field } from "./field.js";
import type { AbiType } from "./manifest.js";

/** Is told of an argument that passes here and that the real node refuses. */
export type Unportable = (path: string, what: string) => void;

/**
 * Checks an argument against its type in the manifest, and gives it the form that the module reads. As on the real
 * node, any field may be null or left out.
 */
export function checkArgument(argument: Field, type: AbiType, unportable: Unportable): Value {
  const { value = null, path } = argument;
  if (value === null) return null;
  if (type instanceof ValueMap) return checkFields(argument, type, unportable);
  if (isList(type)) return argument.items().map((item) => checkArgument(item, type[0] ?? null, unportable));
  if (type === "string") return argument.text();
  if (type === "map") return argument.map();
  if (HEX_TYPES.has(type)) {
    if (value instanceof ValueMap) unportable(path, 'hexadecimal given as {"hex": ...} instead of a string');
    return ValueMap.of({ hex: argument.digits() });
  }
  const range = integerRange(type);
  if (range) {
    const integer = argument.integer(...range);
    if (type === "i16" || type === "i32") unportable(path, `any ${type}`);
    else if (integer === range[0] || (integer === range[1] && type !== "u8"))
      unportable(path, `the ${type} ${integer}`);
    return integer;
  }
  if (BOOLEAN_TYPES.has(type) && typeof value !== "boolean") throw argument.mismatch("true or false");
  if (FLOAT_TYPES.has(type) && typeof value !== "number" && typeof value !== "bigint") {
    throw argument.mismatch("a number");
  }
  const isEmptyMap = value instanceof ValueMap && value.size === 0;
  if (!isEmptyMap) unportable(path, `any value of the type ${String(type)}`);
  return value;
}

function checkFields(argument: Field, type: ValueMap, unportable: Unportable): ValueMap {
  const valueType = mapValueType(type);
  const given = argument.entries();
  if (valueType === undefined) {
    // The real node lets an unknown field pass if it is null.
    const set = given.flatMap(([name, { value = null }]) => (value === null ? [] : [[name, value] as const]));
    new Field(ValueMap.from(set), argument.path, argument.fail).only(...type.keys.map(String));
  } else if (given.some(([name]) => !type.has(name))) {
    unportable(argument.path, "any Map that has entries");
  }
  return ValueMap.from(
    given.map(([name, field]) => [name, checkArgument(field, valueType ?? type.get(name) ?? null, unportable)]),
  );
}
