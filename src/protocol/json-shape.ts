import { isList, type Value, ValueMap } from "./value.js";

/** What is wrong, by JSON pointer: `#/data/content`. */
export type Faults = Map<string, string>;

/** Reads one part of a JSON document. Once it has noted a fault, what it returns means nothing. */
export type Shape<T> = (value: Value, path: string, faults: Faults) => T;

type Shapes = Record<string, Shape<unknown>>;
type Read<Fields extends Shapes> = { [Name in keyof Fields]: ReturnType<Fields[Name]> };

const MAX_FAULTS = 100;
const MAX_ITEMS = 255;

export function fault(faults: Faults, path: string, message: string): never {
  if (faults.size < MAX_FAULTS) faults.set(path, message);
  return undefined as never;
}

function kindOf(value: Value): string {
  if (typeof value === "string") return "a string";
  if (typeof value !== "object" || value === null) return String(value);
  return isList(value) ? "an array" : "an object";
}

/** A value that passes a test. */
export function expecting<T extends Value>(expected: string, test: (value: Value) => value is T): Shape<T> {
  return (value, path, faults) =>
    test(value) ? value : fault(faults, path, `Expected ${expected} but got ${kindOf(value)}.`);
}

export const anyText = expecting("a string", (value) => typeof value === "string");
export const anyObject = expecting("an object", (value) => value instanceof ValueMap);
const anyList = expecting("an array", isList);

export function textThat(expected: string, test: (text: string) => boolean): Shape<string> {
  return (value, path, faults) => {
    if (typeof value !== "string") return anyText(value, path, faults);
    return test(value) ? value : fault(faults, path, `Expected ${expected}.`);
  };
}

export function oneOf<T extends string>(choices: readonly T[]): Shape<T> {
  return textThat(`one of ${choices.join(", ")}`, (text) => choices.includes(text as T)) as Shape<T>;
}

export function integer(least: bigint, most?: bigint): Shape<bigint> {
  return expecting(
    most === undefined ? `an integer of at least ${least}` : `an integer from ${least} to ${most}`,
    (value): value is bigint => typeof value === "bigint" && value >= least && value <= (most ?? value),
  );
}

export function listOf<T>(item: Shape<T>): Shape<T[]> {
  return (value, path, faults) => {
    if (!isList(value)) return anyList(value, path, faults) as never;
    if (value.length > MAX_ITEMS)
      return fault(faults, path, `Expected at most ${MAX_ITEMS} items but got ${value.length}.`);
    return value.map((each, index) => item(each, `${path}/${index}`, faults));
  };
}

/** An object with these fields and no others. */
export function object<Required extends Shapes, Optional extends Shapes>(
  required: Required,
  optional: Optional,
): Shape<Read<Required> & Partial<Read<Optional>>> {
  const shapes = new Map(Object.entries({ ...required, ...optional }));
  const requiredNames = Object.keys(required);
  return (value, path, faults) => {
    if (!(value instanceof ValueMap)) return anyObject(value, path, faults) as never;
    const fields: Record<string, unknown> = {};
    for (const [key, field] of value.entries()) {
      const name = String(key);
      const shape = shapes.get(name);
      if (shape) fields[name] = shape(field, `${path}/${name}`, faults);
      else fault(faults, `${path}/${name}`, `Unknown property. Expected one of ${[...shapes.keys()].join(", ")}.`);
    }
    const missing = requiredNames.filter((name) => !Object.hasOwn(fields, name));
    if (missing.length > 0) fault(faults, path, `Required but not present: ${missing.join(", ")}.`);
    return fields as Read<Required> & Partial<Read<Optional>>;
  };
}

/** Turns what a shape read into something else, unless the document has a fault already. */
export function converted<From, To>(shape: Shape<From>, convert: (read: From) => To): Shape<To> {
  return (value, path, faults) => {
    const read = shape(value, path, faults);
    return faults.size === 0 ? convert(read) : (undefined as never);
  };
}
