import { type ZodType, z } from "zod";
import { isAddress } from "../../protocol/address.js";
import { type Value, ValueMap } from "../../protocol/value.js";
import { DevnodeError } from "../../support/errors.js";
import { isHex } from "../../support/hex.js";

// Schemas over exact JSON. Maps are opened one level at a time, so that a call's arguments stay as they came.

/** Dart clients send null for a field that they leave out. */
function fieldsOf(value: unknown): unknown {
  return value instanceof ValueMap ? Object.fromEntries(value.entries().filter(([, field]) => field !== null)) : value;
}

export function object<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.preprocess(fieldsOf, z.object(shape));
}

export function list<Item extends ZodType>(item: Item, limit = Number.POSITIVE_INFINITY) {
  return z.array(item).max(limit).default([]);
}

/** Also as a string of digits, the only way in which `JSON.stringify` can keep an integer over 2^53. */
export function integer(largest: bigint) {
  const exact = (value: unknown) =>
    (typeof value === "string" && /^\d{1,30}$/.test(value)) || Number.isSafeInteger(value)
      ? BigInt(value as string | number)
      : value;
  const expected = `expected an integer from 0 to ${largest}`;
  return z.preprocess(exact, z.bigint(expected).min(0n, expected).max(largest, expected));
}

export const map = z.custom<ValueMap>((value) => value instanceof ValueMap, "expected an object");
export const hex = z.string().refine(isHex, "expected pairs of hexadecimal digits").toUpperCase();
export const address = z.string().refine(isAddress, "expected an address of 68 hexadecimal digits").toUpperCase();

/** Throws `invalid_params`, which names the field at fault by its path from `name`. */
export function readField<T>(schema: ZodType<T>, value: Value, name: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const fault = issue?.message
    .replace(/^Invalid (input|option): /, "")
    .replace(/received undefined$/, "but it is missing")
    .replace(/received bigint$/, "received number")
    .replace(/received ValueMap$/, "received object");
  throw new DevnodeError("invalid_params", `${[name, ...(issue?.path ?? [])].join(".")}: ${fault}`);
}

const envelope = object({
  origin: object({ name: z.string().optional(), url: z.string().optional() }).optional(),
  payload: map.default(ValueMap.EMPTY),
});

export const readEnvelope = (params: Value) => readField(envelope, params, "params");
