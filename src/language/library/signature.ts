import type { ValueType } from "../../protocol/contract/interface.js";
import type { ArgumentShape, LibraryFunction, LibraryParameter } from "./definition.js";

export const ANY_LIST: ValueType = { list: "any" };
export const ANY_MAP: ValueType = { map: "any" };

export function record(fields: Readonly<Record<string, ValueType>>): ValueType {
  return { record: Object.entries(fields).map(([name, type]) => ({ name, type })) };
}

/** A parameter that takes a computed value, or a literal of the given shapes. */
export function parameter(name: string, type: ValueType, ...literals: ArgumentShape[]): LibraryParameter {
  return { name, type, accepts: [...literals, "dynamic"] };
}

export const text = (name: string, type: ValueType = "string") => parameter(name, type, "string");
export const number = (name: string, type: ValueType = "number") => parameter(name, type, "integer", "float");
export const list = (name: string, type: ValueType = ANY_LIST) => parameter(name, type, "list");
export const map = (name: string, type: ValueType = ANY_MAP) => parameter(name, type, "map");
export const anything = (name: string) =>
  parameter(name, "any", "integer", "float", "string", "boolean", "nil", "list", "map", "other");

/** One definition for each arity from `required` up. `call` gets `undefined` for the arguments left out. */
export function withOptional(required: number, definition: LibraryFunction): LibraryFunction[] {
  return Array.from({ length: definition.parameters.length - required + 1 }, (_, optional) => ({
    ...definition,
    parameters: definition.parameters.slice(0, required + optional),
  }));
}
