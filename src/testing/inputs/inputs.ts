import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect, types } from "node:util";
import { type Address, parseAddress } from "../../protocol/address.js";
import { parseAmount } from "../../protocol/amount.js";
import { MAX_JSON_DEPTH } from "../../protocol/value/parse-json.js";
import { type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { parseTime } from "../../support/time.js";
import type { Addressable, AmountInput, Time } from "../api/values.js";
import { FloatValue } from "../float.js";

// From what a test gives to what the control API takes. Tests in JavaScript may give anything.

/** An account, a contract or a token, which stands for its address. */
export class Handle {
  constructor(readonly address: Address) {}

  toString(): string {
    return this.address;
  }

  toJSON(): string {
    return this.address;
  }
}

export function expected(what: string, given: unknown): DevnodeError {
  const found = inspect(given, { depth: 0, maxStringLength: 80, maxArrayLength: 5, breakLength: Infinity });
  const advice = types.isPromise(given) ? "a promise. Is an await missing?" : found;
  return new DevnodeError("invalid_parameter", `Expected ${what}, not ${advice}`);
}

/** By its tag, since a test runner may make objects in another realm. */
export function isRecord(given: unknown): given is Record<string, unknown> {
  return Object.prototype.toString.call(given) === "[object Object]";
}

/** A misspelt option would otherwise be ignored. */
export function known<Options extends object>(
  options: Options | undefined,
  names: readonly (keyof Options & string)[],
) {
  if (options === undefined) return {} as Partial<Options>;
  if (!isRecord(options) || options instanceof Handle) throw expected(`an object with ${names.join(", ")}`, options);
  const unknown = Object.keys(options).find((name) => !(names as readonly string[]).includes(name));
  if (unknown === undefined) return options as Partial<Options>;
  const message = `Unknown option "${unknown}".${didYouMean(unknown, names)} Known here: ${names.join(", ")}.`;
  throw new DevnodeError("unknown_parameter", message);
}

export function toAddress(given: Addressable | undefined): Address {
  const address: unknown = typeof given === "object" ? given?.address : given;
  if (typeof address === "string") return parseAddress(address);
  throw expected("an address, an account or a contract", given);
}

export const toOptionalAddress = (given: Addressable | undefined) => (given === undefined ? given : toAddress(given));

export function toUnits(amount: AmountInput | undefined): bigint {
  if (["number", "string", "bigint"].includes(typeof amount)) return parseAmount(amount as AmountInput);
  throw expected("an amount, such as 12 or 0.5", amount);
}

export const toOptionalTime = (time: Time | undefined) => (time === undefined ? time : parseTime(time));

export function toList<Item>(items: readonly Item[] | undefined, name: string): readonly Item[] {
  if (items === undefined || Array.isArray(items)) return items ?? [];
  throw expected(`a list of ${name}`, items);
}

function numberToValue(number: number): Value {
  if (Number.isSafeInteger(number)) return BigInt(number);
  if (!Number.isFinite(number)) throw expected("a finite number", number);
  if (!Number.isInteger(number)) return number;
  const message = `${number} is too large to be an exact integer. Give a bigint, or float(${number}).`;
  throw new DevnodeError("invalid_parameter", message);
}

export function toContractValue(given: unknown, depth = 0): Value {
  if (depth > MAX_JSON_DEPTH)
    throw new DevnodeError("invalid_parameter", `The value holds itself, or is nested over ${MAX_JSON_DEPTH} deep`);
  if (given === null || typeof given === "string" || typeof given === "boolean" || typeof given === "bigint")
    return given;
  if (typeof given === "number") return numberToValue(given);
  if (given instanceof FloatValue) return given.float;
  if (given instanceof Handle) return given.address;
  if (types.isDate(given)) return BigInt(parseTime(new Date(given.getTime())));
  if (types.isUint8Array(given)) return Buffer.from(given).toString("hex").toUpperCase();
  if (Array.isArray(given)) return Array.from(given, (item) => toContractValue(item, depth + 1));
  if (!isRecord(given)) throw expected("a value that a contract can hold", given);
  const fields = Object.entries(given).filter(([, field]) => field !== undefined);
  return ValueMap.from(fields.map(([key, field]) => [key, toContractValue(field, depth + 1)]));
}

export function toArguments(args: unknown = []): List | ValueMap {
  const value = toContractValue(args);
  if (typeof value === "object" && value !== null) return value;
  throw expected("the arguments in a list, or in an object by name", args);
}

export function toMap(given: unknown): ValueMap {
  const value = toContractValue(given);
  if (value instanceof ValueMap) return value;
  throw expected("an object", given);
}

export function toPath(file: string | URL): string {
  if (typeof file === "string" && !file.startsWith("file:")) return file;
  if (String(file).startsWith("file:")) return fileURLToPath(String(file));
  throw expected("a path or a file: URL", file instanceof URL ? file.href : file);
}

/** As coverage tools want it: from the working folder if it is inside. */
export function toFileName(file: string | URL): string {
  const path = resolve(toPath(file));
  const inside = relative(process.cwd(), path);
  return inside.startsWith(`..${sep}`) || isAbsolute(inside) ? path : inside;
}
