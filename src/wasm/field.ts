import { type Address, isAddress } from "../protocol/address.js";
import { inspectValue } from "../protocol/inspect-value.js";
import { isList, type Value, ValueMap } from "../protocol/value.js";
import { type Hex, isHex } from "../support/hex.js";
import { didYouMean } from "../support/suggest.js";

const SHOWN_CHARACTERS = 80;

/** A part of some JSON that is not trusted. Reading it as what it is not throws an error that names its path. */
export class Field {
  constructor(
    readonly value: Value | undefined,
    readonly path: string,
    readonly fail: (problem: string) => Error,
  ) {}

  mismatch(expected: string): Error {
    const found = this.value === undefined ? "is missing" : `is ${inspectValue(this.value, SHOWN_CHARACTERS)}`;
    return this.fail(`${this.path} must be ${expected}, but ${found}`);
  }

  /** Null if the field is absent or null. */
  optional<T>(read: (field: Field) => T): T | null {
    return this.value === undefined || this.value === null ? null : read(this);
  }

  map(): ValueMap {
    if (this.value instanceof ValueMap) return this.value;
    throw this.mismatch("a map");
  }

  /** An absent field reads as a map without fields. */
  get(name: string, alias = name): Field {
    const map = this.optional(() => this.map()) ?? ValueMap.EMPTY;
    return new Field(map.get(map.has(name) ? name : alias), `${this.path}.${name}`, this.fail);
  }

  entries(): [string, Field][] {
    return this.map().keys.map((key) => {
      const name = new Field(key, `a key of ${this.path}`, this.fail).text();
      return [name, this.get(name)];
    });
  }

  only(...names: string[]): this {
    const [unknown] = this.entries().find(([name]) => !names.includes(name)) ?? [];
    if (unknown === undefined) return this;
    const known = didYouMean(unknown, names) || (names.length > 0 ? ` It has ${names.join(", ")}.` : "");
    throw this.fail(`${this.path} has no field ${inspectValue(unknown, SHOWN_CHARACTERS)}.${known}`);
  }

  /** An absent field reads as an empty list. */
  items(): Field[] {
    const list = this.value ?? [];
    if (!isList(list)) throw this.mismatch("a list");
    return list.map((item, position) => new Field(item, `${this.path}[${position}]`, this.fail));
  }

  text(): string {
    if (typeof this.value === "string") return this.value;
    throw this.mismatch("a string");
  }

  oneOf<const T extends string>(...choices: T[]): T {
    const choice = choices.find((candidate) => candidate === this.value);
    if (choice === undefined) throw this.mismatch(`one of ${choices.join(", ")}`);
    return choice;
  }

  integer(lowest: bigint, highest: bigint): bigint {
    if (typeof this.value === "bigint" && this.value >= lowest && this.value <= highest) return this.value;
    throw this.mismatch(`an integer from ${lowest} to ${highest}`);
  }

  /** The digits as they were written, bare or in `{"hex": ...}`. */
  digits(): string {
    const digits = this.value instanceof ValueMap ? this.value.get("hex") : this.value;
    if (typeof digits === "string" && isHex(digits)) return digits;
    throw this.mismatch("hexadecimal");
  }

  hex(): Hex {
    return this.digits().toUpperCase();
  }

  address(): Address {
    const address = this.hex();
    if (!isAddress(address)) throw this.mismatch("an address");
    return address;
  }
}
