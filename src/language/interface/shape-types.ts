import type { ValueType } from "../../protocol/contract/interface.js";
import {
  ABSENT,
  ANY,
  BOOLEAN,
  fieldOf,
  HEX,
  isAny,
  isOnly,
  itemOf,
  join,
  Kind,
  listOf,
  mapOf,
  may,
  NIL,
  NUMBER,
  ofKinds,
  restOf,
  type Shape,
  STRING,
  without,
} from "./shape.js";

/** The narrower first. */
const SCALARS = new Map<ValueType, number>([
  ["nil", Kind.nil],
  ["boolean", BOOLEAN],
  ["integer", Kind.integer],
  ["float", Kind.float],
  ["number", NUMBER],
  ["address", Kind.address],
  ["hex", HEX],
  ["string", STRING],
]);

/** A record may have more fields than it names, and may lack those that can be nil. */
export function shapeOfType(type: ValueType): Shape {
  if (typeof type === "string") return type === "any" ? ANY : ofKinds(SCALARS.get(type) as number);
  if ("list" in type) return listOf(shapeOfType(type.list));
  if ("map" in type) return mapOf(shapeOfType(type.map));
  if ("optional" in type) return join(shapeOfType(type.optional), NIL);
  const orAbsent = (field: Shape) => (may(field, Kind.nil) ? join(field, ABSENT) : field);
  return mapOf(ANY, new Map(type.record.map((field) => [field.name, orAbsent(shapeOfType(field.type))])));
}

/** The narrowest type that holds the shape. For an argument, a field that is only read is worth naming. */
export function typeOfShape(given: Shape, isArgument = false): ValueType {
  const shape = without(given, Kind.range | Kind.tuple);
  const present = without(shape, Kind.nil | Kind.absent);
  if (present.kinds === 0) return shape.kinds === 0 ? "any" : "nil";
  const type = typeOfPresent(present, isArgument);
  return type === "any" || present === shape ? type : { optional: type };
}

function typeOfPresent(shape: Shape, isArgument: boolean): ValueType {
  if (shape.kinds === Kind.list) return { list: typeOfShape(itemOf(shape), isArgument) };
  if (shape.kinds !== Kind.map) return [...SCALARS].find(([, kinds]) => isOnly(shape, kinds))?.[0] ?? "any";
  const record = Array.from(shape.fields ?? [], ([name, field]) => ({ name, type: typeOfShape(field, isArgument) }));
  const rest = restOf(shape);
  const tellsMore = (isArgument && isAny(rest)) || (isAny(rest) && record.some(({ type }) => type !== "any"));
  if (record.length > 0 && (rest.kinds === 0 || tellsMore)) return { record };
  return { map: typeOfShape(without(fieldOf(shape), Kind.absent), isArgument) };
}
