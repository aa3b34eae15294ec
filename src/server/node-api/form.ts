import { isAddress } from "../../protocol/address.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { type Dialect, type Fault, read } from "../../support/fields/reading.js";
import type { Shape } from "../../support/fields/shape.js";
import { anything, kind } from "../../support/fields/shapes.js";
import { isHex } from "../../support/hex.js";

// Fields as the real node's REST routes and two of its RPC methods read them, with its words for their faults.

/** What is wrong with each field: messages, or the errors of the object or objects that it holds. */
export type FormErrors = { [field: string]: string[] | FormErrors | FormErrors[] };

export class InvalidForm extends Error {
  constructor(readonly errors: FormErrors) {
    super("The fields are invalid");
  }
}

export const BLANK = "can't be blank";

export const FORM: Dialect = {
  unknownFields: "ignore",
  isAbsent: (given, { schema }) =>
    given === null || (typeof given === "string" && schema.type !== "array" && !given.trim()),
  mostFaults: 2000,
};

export const integer = kind<string | bigint>(
  "an integer",
  (given) => typeof given === "bigint" || (typeof given === "string" && /^[+-]?\d{1,40}$/.test(given)),
).map(BigInt);

const TRUE: unknown[] = [true, "true", "1"];
const FALSE: unknown[] = [false, "false", "0"];
export const boolean = kind("true or false", (given) => TRUE.includes(given) || FALSE.includes(given)).map((given) =>
  TRUE.includes(given),
);

export const hex = anything
  .rule((given) => typeof given === "string", "must be a string")
  .rule((given) => isHex(given as string), "must be hexadecimal")
  .map((digits) => (digits as string).toUpperCase());
export const address = hex.rule(isAddress, "invalid hash size");
export const publicKey = hex.rule(isPublicKey, "invalid key size");

/** The errors of the faults that lie `depth` keys down, in `fields`. A list has an entry for each item, even a sound one. */
export function errorsOf(faults: readonly Fault[], fields: Value | undefined, depth = 0): FormErrors {
  const errors: FormErrors = {};
  const under = (among: readonly Fault[], at: number, key: unknown) => among.filter(({ path }) => path[at] === key);
  for (const { path, found, message = "is invalid" } of faults) {
    const name = String(path[depth]);
    if (name in errors) continue;
    const field = fields instanceof ValueMap ? fields.get(name) : undefined;
    const inner = under(faults, depth, name);
    // The real node gives one message for all the recipients.
    if (path.length === depth + 1 || name === "recipients") errors[name] = [found === undefined ? BLANK : message];
    else if (isList(field))
      errors[name] = field.map((item, index) => errorsOf(under(inner, depth + 1, index), item, depth + 2));
    else errors[name] = errorsOf(inner, field, depth + 1);
  }
  return errors;
}

/** Throws `InvalidForm`. */
export function readForm<T>(shape: Shape<T>, fields: ValueMap): T {
  return read(shape, fields, FORM, (faults) => new InvalidForm(errorsOf(faults, fields)));
}
