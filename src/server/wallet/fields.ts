import { anyMap } from "../../protocol/transaction/transaction-fields.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { type Dialect, describeFault, isNull, read } from "../../support/fields/reading.js";
import { Shape } from "../../support/fields/shape.js";
import { integer, object, text } from "../../support/fields/shapes.js";

/** Dart clients send null for a field that they leave out, and have names of their own for two. */
const WALLET: Dialect = {
  unknownFields: "ignore",
  isAbsent: isNull,
  spellings: { recipients: ["actionRecipients"], authorizedKeys: ["authorizedKeys", "authorizedPublicKeys"] },
};

/** Also as a string of digits, the only way in which `JSON.stringify` can keep an integer over 2^53. */
export function wholeNumber(least: number, most: bigint | number): Shape<bigint> {
  const isWhole = (given: unknown) =>
    (typeof given === "string" && /^\d{1,30}$/.test(given)) || Number.isSafeInteger(given);
  return new Shape((given) => (isWhole(given) ? BigInt(given as string | number) : given)).pipe(integer(least, most));
}

/** Throws `invalid_params`, which names the field at fault by its path from `name`. */
export function readField<T>(shape: Shape<T>, value: Value, name: string): T {
  return read(shape, value, WALLET, ([fault]) => {
    return new DevnodeError("invalid_params", `${[name, ...fault.path].join(".")}: ${describeFault(fault)}`);
  });
}

const envelope = object({
  origin: object({ name: text.optional(), url: text.optional() }).optional(),
  payload: anyMap.default(ValueMap.EMPTY),
});

export const readEnvelope = (params: Value) => readField(envelope, params, "params");
