import { DevnodeError } from "../errors.js";
import type { Shape } from "./shape.js";

export type Path = readonly (string | number)[];

/** What is wrong at one place. Each wire has its own words for it. */
export interface Fault {
  readonly path: Path;
  /** Undefined if the field is missing. */
  readonly found: unknown;
  /** What belongs there, such as "an address". */
  readonly expected?: string;
  /** The cause, if it is more than a value of the wrong kind, and the code of the error that gave it. */
  readonly message?: string;
  readonly code?: string;
  /** If the field itself is unknown, the names of those that are known. */
  readonly known?: readonly string[];
}

export type Faults = readonly [Fault, ...Fault[]];

/** What one wire accepts of every object. */
export interface Dialect {
  readonly unknownFields: "refuse" | "ignore";
  /** Whether a field that holds this counts as left out. */
  readonly isAbsent?: (given: unknown, shape: Shape<unknown>) => boolean;
  /** The names that a field goes by. The first that holds something counts. */
  readonly spellings?: Readonly<Record<string, readonly string[]>>;
  /** After how many faults to stop; 1 if absent. */
  readonly mostFaults?: number;
}

export const isNull = (given: unknown) => given === null;

/** Thrown once a fault is noted. It is no `Error`, since a stack would cost more than the reading. */
const REFUSED = Symbol("refused");

/** One pass over a document: where it is, and what it has found wrong. */
export class Reading {
  readonly faults: Fault[] = [];

  constructor(
    readonly dialect: Dialect,
    readonly path: (string | number)[] = [],
  ) {}

  refuse(fault: Omit<Fault, "path"> & { readonly path?: Path }): never {
    this.faults.push({ path: [...this.path], ...fault });
    throw REFUSED;
  }

  /** Undefined after a fault. A `DevnodeError` becomes one, and so gains its path. */
  attempt<T>(shape: Shape<T>, given: unknown): T | undefined {
    try {
      return shape.read(given, this);
    } catch (error) {
      if (error instanceof DevnodeError)
        this.faults.push({ path: [...this.path], found: given, message: error.message, code: error.code });
      else if (error !== REFUSED) throw error;
      return undefined;
    }
  }

  /** Reads a part, and goes on after a fault. What it returns means nothing until `stopIfMoreFaultsThan` passes. */
  part<T>(key: string | number, shape: Shape<T>, given: unknown): T {
    this.path.push(key);
    const value = this.attempt(shape, given);
    this.path.pop();
    this.stopIfMoreFaultsThan((this.dialect.mostFaults ?? 1) - 1);
    return value as T;
  }

  stopIfMoreFaultsThan(count: number): void {
    if (this.faults.length > count) throw REFUSED;
  }
}

export function tryRead<T>(
  shape: Shape<T>,
  given: unknown,
  dialect: Dialect,
): { value: T; faults?: undefined } | { value?: undefined; faults: Faults } {
  const reading = new Reading(dialect);
  const value = reading.attempt(shape, given) as T;
  const [first, ...others] = reading.faults;
  return first ? { faults: [first, ...others] } : { value };
}

/** Throws the error that `fail` makes of the faults. */
export function read<T>(shape: Shape<T>, given: unknown, dialect: Dialect, fail: (faults: Faults) => Error): T {
  const result = tryRead(shape, given, dialect);
  if (result.faults) throw fail(result.faults);
  return result.value;
}

/** `transfers[0].amount` */
export function pathInCode(path: Path): string {
  return path.map((key, depth) => (typeof key === "number" ? `[${key}]` : depth > 0 ? `.${key}` : key)).join("");
}

const JSON_TYPES: Readonly<Record<string, string>> = {
  "a string": "string",
  "an object": "object",
  "a list": "array",
  "true or false": "boolean",
};

function jsonTypeOf(found: unknown): string {
  if (found === null) return "null";
  return Array.isArray(found) ? "array" : typeof found === "bigint" ? "number" : typeof found;
}

/** For a wire that has no words of its own: "expected string, received number". */
export function describeFault({ found, expected = "", message, known }: Fault): string {
  if (known) return `there is no such field. Known here: ${known.join(", ")}`;
  if (message) return message;
  const type = JSON_TYPES[expected];
  if (found === undefined) return `expected ${type ?? expected}, but it is missing`;
  return type ? `expected ${type}, received ${jsonTypeOf(found)}` : `expected ${expected}`;
}
