import { isAddress } from "../../protocol/address.js";
import { isPublicKey } from "../../protocol/keys.js";
import { isList, type Value, ValueMap } from "../../protocol/value.js";
import { isHex } from "../../support/hex.js";

/** What is wrong with each field: messages, or the errors of the object or objects that it holds. */
export type FormErrors = { [field: string]: string[] | FormErrors | FormErrors[] };

export class Invalid {
  constructor(readonly message = "is invalid") {}
}

export type Cast<T> = (value: Value) => T | Invalid;

const BLANK = "can't be blank";

export const asText: Cast<string> = (value) => (typeof value === "string" ? value : new Invalid());

export const asInteger: Cast<bigint> = (value) => {
  if (typeof value === "string" && /^[+-]?\d{1,40}$/.test(value)) return BigInt(value);
  return typeof value === "bigint" ? value : new Invalid();
};

export const asBoolean: Cast<boolean> = (value) => {
  if (value === true || value === "true" || value === "1") return true;
  return value === false || value === "false" || value === "0" ? false : new Invalid();
};

export const asHex: Cast<string> = (value) => {
  if (typeof value !== "string") return new Invalid("must be a string");
  return isHex(value) ? value.toUpperCase() : new Invalid("must be hexadecimal");
};

/** A cast, then a rule for what it gave. */
export function where<T>(cast: Cast<T>, test: (value: T) => boolean, message?: string): Cast<T> {
  return (value) => {
    const result = cast(value);
    return result instanceof Invalid || test(result) ? result : new Invalid(message);
  };
}

export const asAddress = where(asHex, isAddress, "invalid hash size");
export const asPublicKey = where(asHex, isPublicKey, "invalid key size");

/**
 * Reads an object as the real node's REST routes and two of its RPC methods do: unknown fields are ignored, and null
 * or blank text counts as absent. What it returns means nothing unless the form `isValid`.
 */
export class Form {
  readonly errors: FormErrors = {};

  constructor(private readonly fields: ValueMap) {}

  get isValid(): boolean {
    return Object.keys(this.errors).length === 0;
  }

  refuse(name: string, message: string): never {
    this.errors[name] = [message];
    return undefined as never;
  }

  optional<T>(name: string, cast: Cast<T>): T | undefined {
    const value = this.fields.get(name) ?? null;
    if (value === null || (typeof value === "string" && value.trim() === "")) return undefined;
    const result = cast(value);
    return result instanceof Invalid ? this.refuse(name, result.message) : result;
  }

  required<T>(name: string, cast: Cast<T>): T {
    return this.optional(name, cast) ?? (name in this.errors ? (undefined as never) : this.refuse(name, BLANK));
  }

  /** The cast of an object, whose errors go under its name. */
  nested<T>(name: string, read: (form: Form) => T): Cast<T> {
    return (value) => {
      if (!(value instanceof ValueMap)) return new Invalid();
      const form = new Form(value);
      const result = read(form);
      if (!form.isValid) this.errors[name] = form.errors;
      return result;
    };
  }

  object<T>(name: string, read: (form: Form) => T): T | undefined {
    return this.optional(name, this.nested(name, read));
  }

  objects<T>(name: string, [most, tooMany]: readonly [number, string], read: (form: Form) => T): T[] {
    const items = this.fields.get(name) ?? [];
    if (!isList(items) || !items.every((item) => item instanceof ValueMap))
      return this.refuse(name, "is invalid") ?? [];
    if (items.length > most) return this.refuse(name, tooMany) ?? [];
    const forms = items.map((item) => new Form(item));
    const results = forms.map(read);
    if (!forms.every((form) => form.isValid)) this.errors[name] = forms.map((form) => form.errors);
    return results;
  }
}
