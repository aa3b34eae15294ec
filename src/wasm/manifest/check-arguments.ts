import { anyMap, anyValue } from "../../protocol/transaction/transaction-fields.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import type { Path } from "../../support/fields/reading.js";
import { Shape } from "../../support/fields/shape.js";
import { boolean, entries, integer, list, number, text, unknownField } from "../../support/fields/shapes.js";
import { digits } from "../fields.js";
import {
  alwaysRefused,
  BOOLEAN_TYPES,
  FLOAT_TYPES,
  HEX_TYPES,
  integerRange,
  mapValueType,
  PORTABLE_TYPES_HINT,
} from "./abi-types.js";
import type { AbiType } from "./manifest.js";

/** Is told of an argument that passes here and that the real node refuses. */
export type Unportable = (path: Path, what: string, hint: string) => void;

const RANGE_HINT = "Leave the field out to mean 0, or declare it as i64, and stay off the ends of that range.";

/** The real node checks a map by its fields alone, so an empty one passes for every type. */
const fitsAnyType = (given: unknown): given is ValueMap | null =>
  given === null || (given instanceof ValueMap && given.size === 0);

/**
 * Checks an argument against its type in the manifest, and gives it the form that the module reads. As on the real
 * node, any field may be null or left out.
 */
export function argumentOfType(type: AbiType, unportable: Unportable): Shape<Value> {
  return new Shape((given, reading) => (fitsAnyType(given) ? given : shapeOf(type, unportable).read(given, reading)));
}

function shapeOf(type: AbiType, unportable: Unportable): Shape<Value> {
  const refused = alwaysRefused(type);
  const shape = shapeOfKind(type, unportable);
  if (refused === undefined) return shape;
  return shape.map((value, { path }) => {
    // The real node takes a map's fields one by one, so it passes a map that has none to refuse.
    const passes =
      value instanceof ValueMap &&
      value.entries().every(([name, field]) => type instanceof ValueMap && (fitsAnyType(field) || type.has(name)));
    if (!passes) unportable(path, refused, PORTABLE_TYPES_HINT);
    return value;
  });
}

function shapeOfKind(type: AbiType, unportable: Unportable): Shape<Value> {
  if (type instanceof ValueMap) return fieldsOfType(type, unportable);
  if (isList(type)) return list(argumentOfType(type[0] ?? null, unportable));
  if (type === "string") return text;
  if (type === "map") return anyMap;
  if (HEX_TYPES.has(type)) {
    return digits.map((hex, { path }, given) => {
      if (given instanceof ValueMap)
        unportable(path, 'hexadecimal given as {"hex": ...}', "Give the digits as a string.");
      return ValueMap.of({ hex });
    });
  }
  const range = integerRange(type);
  if (range) {
    return integer(...range).map((value, { path }) => {
      const isAtEnd = value === range[0] || (value === range[1] && type !== "u8");
      if (isAtEnd && !alwaysRefused(type)) unportable(path, `the ${type} ${value}`, RANGE_HINT);
      return value;
    });
  }
  return BOOLEAN_TYPES.has(type) ? boolean : FLOAT_TYPES.has(type) ? number : anyValue;
}

function fieldsOfType(type: ValueMap, unportable: Unportable): Shape<ValueMap> {
  const valueType = mapValueType(type);
  const unknown = new Shape((given, reading) =>
    fitsAnyType(given) ? given : unknownField(type.keys.map(String)).read(given, reading),
  );
  const fields = entries<Value>((name) =>
    valueType === undefined && !type.has(name)
      ? unknown
      : argumentOfType(valueType ?? type.get(name) ?? null, unportable),
  );
  return anyMap.map((given, reading) => ValueMap.from(fields.read(given, reading)));
}
