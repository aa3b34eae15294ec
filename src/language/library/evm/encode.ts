import type { List, Value } from "../../../protocol/value/value.js";
import { toHex } from "../../../support/hex.js";
import type { Budget } from "../../arithmetic/budget.js";
import { Raise } from "../../raise.js";
import { asBytes, asInteger, asList, describe, wrongArgument } from "../arguments.js";
import { checkTextLength } from "../costs.js";
import { type AbiType, ADDRESS_SIZE, WORD } from "./signature.js";

// Everything here is hexadecimal text, two digits a byte.
const WORD_DIGITS = WORD * 2;

const roleOf = (type: AbiType) => `A value for ${type.name} in Evm.abi_encode`;
const word = (value: bigint | number) => value.toString(16).padStart(WORD_DIGITS, "0");
const padRight = (digits: string) => digits.padEnd(Math.ceil(digits.length / WORD_DIGITS) * WORD_DIGITS, "0");

/** A string gives its bytes, or those that it spells in hexadecimal, whatever the type. An integer gives its own. */
function bytesOf(type: AbiType, value: Value, budget: Budget, size = Number.POSITIVE_INFINITY): string {
  let digits: string;
  if (typeof value === "string") digits = toHex(asBytes(value.replace(/^0x/, ""), roleOf(type), budget));
  else if (typeof value === "bigint" && value >= 0n) digits = value.toString(16);
  else throw wrongArgument(roleOf(type), "a string, or an integer that is not negative", value);
  if (digits.length > size * 2) throw new Raise(`${describe(value)} does not fit in the ABI type ${type.name}`);
  return digits.length % 2 ? `0${digits}` : digits;
}

function signed(type: AbiType, value: Value, size: number): string {
  const integer = asInteger(value, roleOf(type));
  // The real encoder finds its bound in floats and makes it symmetric, so that -128 is no int8.
  const bound = 2 ** (size * 8 - 1) - 1;
  if (integer > bound || integer < -bound)
    throw new Raise(`${describe(value)} does not fit in the ABI type ${type.name}`);
  return word(BigInt.asUintN(WORD * 8, integer));
}

function encodeValue(type: AbiType, value: Value, budget: Budget): string {
  budget.charge(20);
  switch (type.kind) {
    case "bool":
      if (typeof value !== "boolean") throw wrongArgument(roleOf(type), "true or false", value);
      return word(Number(value));
    case "uint":
    case "address":
      return bytesOf(type, value, budget, type.kind === "uint" ? type.size : ADDRESS_SIZE).padStart(WORD_DIGITS, "0");
    case "int":
      return signed(type, value, type.size);
    case "fixed_bytes":
      return padRight(bytesOf(type, value, budget, type.size));
    case "bytes": {
      const digits = bytesOf(type, value, budget);
      return word(digits.length / 2) + padRight(digits);
    }
    case "tuple":
      return encodeSequence(type.items, asList(value, roleOf(type)), budget);
    case "array": {
      const items = asList(value, roleOf(type));
      if (type.length !== undefined && type.length !== items.length) {
        throw wrongArgument(roleOf(type), `a list of ${type.length}`, value);
      }
      const types = items.map(() => type.item);
      return (type.length === undefined ? word(items.length) : "") + encodeSequence(types, items, budget);
    }
    case "unsupported":
      throw new Raise(`Evm.abi_encode does not support the type ${type.name}`);
  }
}

/** Static values in place; dynamic ones after them, each found by its offset. */
export function encodeSequence(types: readonly AbiType[], values: List, budget: Budget): string {
  if (types.length !== values.length) {
    const names = types.map(({ name }) => name).join(",");
    throw new Raise(`Evm.abi_encode needs ${types.length} values for (${names}), but it got ${values.length}`);
  }
  let length = 0;
  const parts = types.map((type, position) => {
    const digits = encodeValue(type, values[position] as Value, budget);
    length += digits.length;
    checkTextLength(length);
    return { digits, isDynamic: type.isDynamic };
  });
  const headLength = parts.reduce((sum, { digits, isDynamic }) => sum + (isDynamic ? WORD_DIGITS : digits.length), 0);
  let head = "";
  let tail = "";
  for (const { digits, isDynamic } of parts) {
    head += isDynamic ? word((headLength + tail.length) / 2) : digits;
    if (isDynamic) tail += digits;
  }
  return head + tail;
}
