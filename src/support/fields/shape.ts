import type { Reading } from "./reading.js";

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly anyOf?: readonly JsonSchema[];
  readonly [keyword: string]: unknown;
}

/**
 * What one part of a JSON document must be, and what it is read as. One definition reads, gives the types, and
 * describes itself as JSON Schema.
 *
 * @example const transfer = object({ to: hex, note: text.optional() });
 */
export class Shape<Output, Input = unknown> {
  /** Only a type: what a caller in this process may give. */
  declare readonly input: Input;

  /** `read` is given undefined for a required field that is missing. `absent` holds what an optional one then is. */
  constructor(
    readonly read: (given: unknown, reading: Reading) => Output,
    readonly schema: JsonSchema = {},
    readonly absent?: { readonly value: Output },
  ) {}

  optional(): Shape<Output | undefined, Input | undefined> {
    return new Shape<Output | undefined, Input | undefined>(this.read, this.schema, { value: undefined });
  }

  default<const Default = Output>(value: Output | Default): Shape<Output | Default, Input | undefined> {
    const schema = typeof value === "object" ? this.schema : { ...this.schema, default: value };
    return new Shape<Output | Default, Input | undefined>(this.read, schema, { value });
  }

  nullable(): Shape<Output | null, Input | null> {
    const read = (given: unknown, reading: Reading) => (given === null ? null : this.read(given, reading));
    return new Shape(read, orNull(this.schema), this.absent);
  }

  describe(description: string): Shape<Output, Input> {
    return this.annotate({ description });
  }

  annotate(keywords: JsonSchema): Shape<Output, Input> {
    return new Shape(this.read, { ...this.schema, ...keywords }, this.absent);
  }

  /** Turns what was read into something else. `convert` may refuse it, or throw a `DevnodeError`. */
  map<Next>(convert: (value: Output, reading: Reading, given: unknown) => Next): Shape<Next, Input> {
    return new Shape((given, reading) => convert(this.read(given, reading), reading, given), this.schema);
  }

  /** Reads what was read once more, as `next`. */
  pipe<Next>(next: Shape<Next>): Shape<Next, Input> {
    return this.map((value, reading) => next.read(value, reading)).annotate(next.schema);
  }

  /** `expected` names what passes the test: "an address". */
  where(test: (value: Output) => boolean, expected: string): Shape<Output, Input> {
    return this.map((value, reading, found) => (test(value) ? value : reading.refuse({ found, expected })));
  }

  /** `message` is said as it stands of what fails the test. */
  rule(test: (value: Output) => boolean, message: string): Shape<Output, Input> {
    return this.map((value, reading, found) => (test(value) ? value : reading.refuse({ found, message })));
  }
}

export function orNull(schema: JsonSchema): JsonSchema {
  if (schema.anyOf) return { ...schema, anyOf: [...schema.anyOf, { type: "null" }] };
  return schema.type ? { ...schema, type: [schema.type, "null"].flat() } : schema;
}

export type Shapes = Readonly<Record<string, Shape<unknown>>>;
export type OutputOf<Of extends Shape<unknown>> = ReturnType<Of["read"]>;

/** Makes optional the keys that may be undefined. */
type Loosened<T> = { [Key in keyof T as undefined extends T[Key] ? never : Key]: T[Key] } & {
  [Key in keyof T as undefined extends T[Key] ? Key : never]?: T[Key];
} extends infer Both
  ? { [Key in keyof Both]: Both[Key] }
  : never;

export type Outputs<Fields extends Shapes> = Loosened<{ -readonly [Name in keyof Fields]: OutputOf<Fields[Name]> }>;
export type Inputs<Fields extends Shapes> = Loosened<{ -readonly [Name in keyof Fields]: Fields[Name]["input"] }>;
