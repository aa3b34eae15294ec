import { isHex } from "../hex.js";
import { type Dialect, type Fault, Reading } from "./reading.js";
import { type Inputs, type JsonSchema, type OutputOf, type Outputs, Shape, type Shapes } from "./shape.js";

export function kind<T>(expected: string, test: (given: unknown) => boolean, schema?: JsonSchema): Shape<T> {
  return new Shape((found, reading) => (test(found) ? (found as T) : reading.refuse({ found, expected })), schema);
}

export const anything = kind<unknown>("a value", (given) => given !== undefined);
export const text = kind<string>("a string", (given) => typeof given === "string", { type: "string" });
export const boolean = kind<boolean>("true or false", (given) => typeof given === "boolean", { type: "boolean" });
export const number = kind<number | bigint>("a number", (given) => ["number", "bigint"].includes(typeof given), {
  type: "number",
});

/** A string that passes a test. */
export const textThat = (expected: string, test: (text: string) => boolean) =>
  kind<string>(expected, (given) => typeof given === "string" && test(given), { type: "string" });

export const hex = textThat("pairs of hexadecimal digits", isHex).map((digits) => digits.toUpperCase());

/** As exact JSON holds it, in a bigint. */
export const integer = (least: bigint | number, most?: bigint | number) =>
  kind<bigint>(
    most === undefined ? `an integer of at least ${least}` : `an integer from ${least} to ${most}`,
    (given) => typeof given === "bigint" && given >= least && given <= (most ?? given),
    { type: "integer" },
  );

export const oneOf = <const Choice extends string>(choices: readonly Choice[]) =>
  kind<Choice>(`one of ${choices.join(", ")}`, (given) => choices.includes(given as Choice), {
    type: "string",
    enum: choices,
  });

/** The length is checked before any item is read. */
export function list<Output, Input>(item: Shape<Output, Input>, most = Number.POSITIVE_INFINITY, tooMany?: string) {
  const read = (found: unknown, reading: Reading) => {
    if (!Array.isArray(found)) return reading.refuse({ found, expected: "a list" });
    if (found.length > most) return reading.refuse({ found, expected: `at most ${most} items`, message: tooMany });
    const before = reading.faults.length;
    const items = [...found].map((each, index) => reading.part(index, item, each));
    reading.stopIfMoreFaultsThan(before);
    return items;
  };
  const schema = { type: "array", items: item.schema, ...(Number.isFinite(most) && { maxItems: most }) };
  return new Shape<Output[], readonly Input[]>(read, schema);
}

/** An object as exact JSON holds it. */
interface Keyed {
  readonly keys: readonly unknown[];
  get(key: unknown): unknown;
}

/** Of any realm: a test runner may give each file its own `Object`. */
export function isPlainObject(given: unknown): given is Record<string, unknown> {
  if (typeof given !== "object" || given === null) return false;
  const prototype = Object.getPrototypeOf(given);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function keyed(found: unknown, reading: Reading): Keyed {
  if (isPlainObject(found))
    return {
      keys: Object.keys(found),
      get: (key) => (Object.hasOwn(found, key as string) ? found[key as string] : undefined),
    };
  const isKeyed = Array.isArray((found as Keyed | null | undefined)?.keys);
  return isKeyed ? (found as Keyed) : reading.refuse({ found, expected: "an object" });
}

/** The shape of a field that must not be there. */
export const unknownField = (known: readonly string[]) =>
  new Shape<never>((found, reading) => reading.refuse({ found, known }));

const holdsSomething = (given: unknown) => given !== undefined && given !== null && (given as unknown[]).length !== 0;

/** An object with named fields. Whether it may have others is for the dialect to say, unless `others` does. */
export function object<Fields extends Shapes>(shapes: Fields, others?: Dialect["unknownFields"]) {
  const fields = Object.entries(shapes);
  const known = Object.keys(shapes);
  const isKnown = new Set<unknown>(known);
  const read = (given: unknown, reading: Reading) => {
    const { unknownFields, isAbsent, spellings } = reading.dialect;
    const source = keyed(given, reading);
    const before = reading.faults.length;
    if ((others ?? unknownFields) === "refuse") {
      for (const key of source.keys) {
        if (!isKnown.has(key) && source.get(key) !== undefined)
          reading.part(String(key), unknownField(known), source.get(key));
      }
    }
    const result: Record<string, unknown> = {};
    for (const [name, shape] of fields) {
      const key = spellings?.[name]?.find((each) => holdsSomething(source.get(each))) ?? name;
      const held = source.get(key);
      const field = held === undefined || isAbsent?.(held, shape) ? undefined : held;
      const value = field === undefined && shape.absent ? shape.absent.value : reading.part(key, shape, field);
      if (value !== undefined) result[name] = value;
    }
    reading.stopIfMoreFaultsThan(before);
    return result as Outputs<Fields>;
  };
  return new Shape<Outputs<Fields>, Inputs<Fields>>(read, {
    type: "object",
    properties: Object.fromEntries(fields.map(([name, { schema }]) => [name, schema])),
    required: known.filter((name) => !shapes[name]?.absent),
    ...(others === "refuse" && { additionalProperties: false }),
  });
}

/** An object with any names, as its entries. */
export function entries<T>(shapeOf: (name: string) => Shape<T>): Shape<[string, T][]> {
  const read = (found: unknown, reading: Reading) => {
    const source = keyed(found, reading);
    const before = reading.faults.length;
    const all = source.keys.map((name): [string, T] =>
      typeof name === "string"
        ? [name, reading.part(name, shapeOf(name), source.get(name))]
        : reading.refuse({ found, expected: "keyed by strings" }),
    );
    reading.stopIfMoreFaultsThan(before);
    return all;
  };
  return new Shape(read, { type: "object" });
}

/** The first that fits. If none does, the fault is that of the one which got furthest. */
export function either<Choices extends Shape<unknown>[]>(...choices: Choices) {
  const read = (given: unknown, reading: Reading) => {
    let furthest: Fault | undefined;
    for (const choice of choices) {
      const trial = new Reading(reading.dialect, [...reading.path]);
      const value = trial.attempt(choice, given);
      const [fault] = trial.faults;
      if (!fault) return value as OutputOf<Choices[number]>;
      if (fault.path.length >= (furthest?.path.length ?? 0)) furthest = fault;
    }
    return reading.refuse(furthest as Fault);
  };
  return new Shape(read, { anyOf: choices.map(({ schema }) => schema) });
}
