import { isAddress } from "../../protocol/address.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { textToBytes } from "../../protocol/value/text.js";
import type { List, Value, ValueMap } from "../../protocol/value/value.js";
import { fromHex, type Hex, isHex, toHex } from "../../support/hex.js";
import { didYouMean } from "../../support/suggest.js";
import type { Budget } from "../arithmetic/budget.js";
import { isNumeric, type Numeric } from "../arithmetic/decimal.js";
import { NIL_HINT, Raise } from "../raise.js";
import { chargeText, toBytes } from "./costs.js";
import { ImproperList, isMap, isProperList, Tuple } from "./foreign-values.js";
import { plainList } from "./grow-list.js";

// Each reader takes a `role` that opens its error, such as "The index of List.at".

export function describe(value: Value): string {
  if (value instanceof Tuple) return `the tuple {${value.values.map((item) => inspectValue(item, 60)).join(", ")}}`;
  if (value instanceof ImproperList) return "what List.prepend made of something that was no list";
  return inspectValue(value, 100);
}

export function wrongArgument(role: string, expected: string, value: Value, hint?: string): Raise {
  const nilHint = value === null ? NIL_HINT : undefined;
  return new Raise(`${role} must be ${expected}, but it is ${describe(value)}`, hint ?? nilHint);
}

export function asText(value: Value, role: string): string {
  if (typeof value === "string") return value;
  throw wrongArgument(role, "a string", value);
}

export function asNumber(value: Value, role: string): Numeric {
  if (isNumeric(value)) return value;
  throw wrongArgument(role, "a number", value);
}

export function asInteger(value: Value, role: string): bigint {
  if (typeof value === "bigint") return value;
  const hint = typeof value === "number" ? "Math.trunc turns a float into an integer." : undefined;
  throw wrongArgument(role, "an integer", value, hint);
}

export function asList(value: Value, role: string): List {
  if (isProperList(value)) return plainList(value);
  throw wrongArgument(role, "a list", value);
}

export function asMap(value: Value, role: string): ValueMap {
  if (isMap(value)) return value;
  const hint =
    isProperList(value) && value.length === 0 ? "[] is the empty list; Map.new() is the empty map." : undefined;
  throw wrongArgument(role, "a map", value, hint);
}

/** What Elixir's `Enum` goes through: a list's items, or a map's entries as tuples. */
export function asItems(value: Value, role: string, budget: Budget): List {
  if (!isMap(value)) return asList(value, role);
  budget.charge(value.size * 8);
  return value.entries().map((entry) => new Tuple(entry));
}

export function asOneOf<T extends string>(value: Value, choices: readonly T[], role: string): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  const hint = typeof value === "string" ? didYouMean(value, choices).trim() : "";
  throw wrongArgument(role, `one of ${choices.join(", ")}`, value, hint || undefined);
}

export function requiredField(map: ValueMap, name: string, role: string): Value {
  const value = map.get(name);
  if (value === undefined) throw new Raise(`${role} needs the key "${name}", but it is ${describe(map)}`);
  return value;
}

/** The bytes of a string, or those that it spells if it is hexadecimal. */
export function asBytes(value: Value, role: string, budget: Budget): Buffer {
  const text = asText(value, role);
  if (!isHex(text)) return toBytes(budget, text);
  chargeText(budget, text.length);
  return fromHex(text);
}

const ADDRESS = "an address (68 hexadecimal digits)";
const LONGEST_IDENTIFIER = 256;

function identifier(value: Value, isValid: (hex: string) => boolean): Hex | undefined {
  if (typeof value !== "string" || value.length > LONGEST_IDENTIFIER) return undefined;
  if (isValid(value)) return value.toUpperCase();
  const raw = toHex(textToBytes(value));
  return isValid(raw) ? raw : undefined;
}

/** In hexadecimal of either case. */
export function asHexAddress(value: Value, role: string): Hex {
  if (typeof value === "string" && isAddress(value)) return value.toUpperCase();
  throw wrongArgument(role, ADDRESS, value);
}

/** In hexadecimal or as raw bytes. */
export function asAddress(value: Value, role: string): Hex {
  return identifier(value, isAddress) ?? asHexAddress(value, role);
}

export function asPublicKey(value: Value, role: string): Hex {
  const key = identifier(value, isPublicKey);
  if (key === undefined) throw wrongArgument(role, "a public key in hexadecimal", value);
  return key;
}
