import { anyMap, anyValue } from "../protocol/transaction-fields.js";
import { isList, type Value, ValueMap } from "../protocol/value.js";
import type { Path } from "../support/fields/reading.js";
import { Shape } from "../support/fields/shape.js";
import { boolean, entries, integer, list, number, text, unknownField } from "../support/fields/shapes.js";
import { BOOLEAN_TYPES, FLOAT_TYPES, HEX_TYPES, integerRange, mapValueType } from "./abi-types.js";
import { digits } from "./fields.js";
import type { AbiType } from "./manifest.js";

/** Is told of an argument that passes here and that the real node refuses. */
export type Unportable = (path: Path, what: string) => void;

/**
 * Checks an argument against its type in the manifest, and gives it the form that the module reads. As on the real
 * node, any field may be null or left out.
 */
export function argumentOfType(type: AbiType, unportable: Unportable): Shape<Value> {
  return new Shape((given, reading) => (given === null ? null : shapeOf(type, unportable).read(given, reading)));
}

function shapeOf(type: AbiType, unportable: Unportable): Shape<Value> {
  if (type instanceof ValueMap) return fieldsOfType(type, unportable);
  if (isList(type)) return list(argumentOfType(type[0] ?? null, unportable));
  if (type === "string") return text;
  if (type === "map") return anyMap;
  if (HEX_TYPES.has(type)) {
    return digits.map((hex, { path }, given) => {
      if (given instanceof ValueMap) unportable(path, 'hexadecimal given as {"hex": ...} instead of a string');
      return ValueMap.of({ hex });
    });
  }
  const range = integerRange(type);
  if (range) {
    return integer(...range).map((value, { path }) => {
      if (type === "i16" || type === "i32") unportable(path, `any ${type}`);
      else if (value === range[0] || (value === range[1] && type !== "u8")) unportable(path, `the ${type} ${value}`);
      return value;
    });
  }
  const other: Shape<Value> = BOOLEAN_TYPES.has(type) ? boolean : FLOAT_TYPES.has(type) ? number : anyValue;
  return other.map((value, { path }) => {
    const isEmptyMap = value instanceof ValueMap && value.size === 0;
    if (!isEmptyMap) unportable(path, `any value of the type ${String(type)}`);
    return value;
  });
}

function fieldsOfType(type: ValueMap, unportable: Unportable): Shape<ValueMap> {
  const valueType = mapValueType(type);
  const fields = entries<Value>((name) =>
    valueType === undefined && !type.has(name)
      ? // The real node lets an unknown field pass if it is null.
        unknownField(type.keys.map(String)).nullable()
      : argumentOfType(valueType ?? type.get(name) ?? null, unportable),
  );
  return anyMap.map((given, reading) => {
    if (valueType !== undefined && given.keys.some((name) => !type.has(name)))
      unportable(reading.path, "any Map that has entries");
    return ValueMap.from(fields.read(given, reading));
  });
}
