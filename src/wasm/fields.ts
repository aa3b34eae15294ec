import { isAddress } from "../protocol/address.js";
import { inspectValue } from "../protocol/value/inspect-value.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { type Dialect, type Fault, isNull, pathInCode, read } from "../support/fields/reading.js";
import { Shape } from "../support/fields/shape.js";
import { isHex } from "../support/hex.js";
import { didYouMean } from "../support/suggest.js";

// JSON that a module wrote or will read, none of which is trusted.

const SHOWN_CHARACTERS = 80;

/** A module's input has snake case, and its SDK writes camel case. */
const MODULE: Dialect = {
  unknownFields: "ignore",
  isAbsent: isNull,
  spellings: {
    tokenAddress: ["token_address"],
    tokenId: ["token_id"],
    authorizedKeys: ["authorized_keys"],
    publicKey: ["public_key"],
    encryptedSecretKey: ["encrypted_secret_key"],
  },
};

const WORDS: Readonly<Record<string, string>> = { "an object": "a map", "a list or an object": "a map or a list" };

export function describeFault({ path, found, expected = "", message, known }: Fault, root: string): string {
  const place = pathInCode([root, ...(known ? path.slice(0, -1) : path)]);
  if (known) {
    const name = String(path.at(-1));
    const advice = didYouMean(name, known) || (known.length > 0 ? ` It has ${known.join(", ")}.` : "");
    return `${place} has no field ${inspectValue(name, SHOWN_CHARACTERS)}.${advice}`;
  }
  if (message) return `${place}: ${message}`;
  const actual = found === undefined ? "missing" : inspectValue(found as Value, SHOWN_CHARACTERS);
  return `${place} must be ${WORDS[expected] ?? expected}, but is ${actual}`;
}

/** Throws the error that `fail` makes of the first problem, which names its path from `root`. */
export function readFields<T>(
  shape: Shape<T>,
  value: Value | undefined,
  root: string,
  fail: (problem: string) => Error,
): T {
  return read(shape, value, MODULE, ([fault]) => fail(describeFault(fault, root)));
}

/** Hexadecimal is written bare or in `{"hex": ...}`. */
export const unwrapHex = (given: unknown) => (given instanceof ValueMap ? given.get("hex") : given);

/** As they were written. */
export const digits = new Shape((found, reading) => {
  const written = unwrapHex(found);
  return typeof written === "string" && isHex(written) ? written : reading.refuse({ found, expected: "hexadecimal" });
});
export const hex = digits.map((written) => written.toUpperCase());
export const address = hex.where(isAddress, "an address");
