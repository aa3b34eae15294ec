import { z } from "zod";
import { type Address, parseAddress } from "../protocol/address.js";
import { MAX_AMOUNT } from "../protocol/amount.js";
import { inspectValue } from "../protocol/inspect-value.js";
import { parseJson } from "../protocol/parse-json.js";
import { valueToJson } from "../protocol/print-json.js";
import { isList, type List, type Value, ValueMap } from "../protocol/value.js";
import { DevnodeError } from "../support/errors.js";
import { isHex } from "../support/hex.js";
import { didYouMean } from "../support/suggest.js";
import { parseDuration, parseTime } from "../support/time.js";
import { isPlainObject, toValue, type ValueInput } from "./values.js";

// The kinds of parameter. Each takes what a query string, a JSON body or a caller in this process would give.

export type AccountReference = number | Address;
type Integer = number | bigint | string;
type MapInput = ValueMap | { readonly [key: string]: ValueInput | undefined };

const MISSING = "is missing";
const DEFAULT_PAGE = 50;
const MAX_PAGE = 1000;

export const invalid = (message: string) => new DevnodeError("invalid_parameter", message);
const expected = (what: string, given: Value) => invalid(`Expected ${what}, not ${inspectValue(given, 80)}`);
const isNumeral = (given: Value) => ["string", "number", "bigint"].includes(typeof given);

/** Turns a `DevnodeError` into an issue, so that the message gains the parameter's path. */
function attempt<T>(context: z.RefinementCtx, input: unknown, read: () => T): T {
  try {
    if (input !== undefined) return read();
    context.addIssue({ code: "custom", input, message: MISSING });
  } catch (error) {
    if (!(error instanceof DevnodeError)) throw error;
    context.addIssue({ code: "custom", input, message: error.message, params: { code: error.code } });
  }
  return z.NEVER;
}

/** `json` is what OpenAPI says of it. */
export function parameter<Input, Output>(description: string, json: object, read: (given: Value) => Output) {
  const schema = z.unknown().transform((input, context) => attempt(context, input, () => read(toValue(input))));
  return schema.meta({ description, ...json }) as z.ZodType<Output, Input>;
}

/** A query string or a form carries lists and maps as JSON text. */
const unpack = <T>(given: T) => (typeof given === "string" ? parseJson(given) : given);

function readFields(given: unknown, names: readonly string[]): Record<string, unknown> {
  if (!(given instanceof ValueMap) && !isPlainObject(given)) throw expected("an object", toValue(given));
  const entries = given instanceof ValueMap ? given.entries() : Object.entries(given);
  const unknown = entries.find(([name, value]) => value !== undefined && !names.includes(String(name)));
  if (unknown) {
    const name = String(unknown[0]).slice(0, 80);
    const known = names.length > 0 ? `Known here: ${names.join(", ")}.` : "This takes none.";
    throw new DevnodeError("unknown_parameter", `Unknown parameter "${name}".${didYouMean(name, names)} ${known}`);
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined));
}

/** Named parameters. An unknown one is an error, and null counts as absent. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape) {
  const names = Object.keys(shape);
  const read = (given: unknown, context: z.RefinementCtx) => attempt(context, given, () => readFields(given, names));
  const schema = z.preprocess(read, z.strictObject(shape));
  return schema as z.ZodType<z.output<z.ZodObject<Shape>>, z.input<z.ZodObject<Shape>>>;
}

export function list<Output, Input>(description: string, item: z.ZodType<Output, Input>) {
  const read = (given: unknown, context: z.RefinementCtx) =>
    attempt(context, given, () => {
      const items = unpack(given);
      if (Array.isArray(items)) return items;
      throw expected("a list", toValue(items));
    });
  return z.preprocess(read, z.array(item)).describe(description) as z.ZodType<Output[], readonly Input[]>;
}

/** The first thing that is wrong with the parameters, as an error that names it. */
export function parameterError({ issues: [issue] }: z.ZodError): DevnodeError {
  const path = z.core.toDotPath(issue?.path ?? []);
  const code: unknown = issue?.code === "custom" ? issue.params?.code : undefined;
  if (typeof code !== "string") return new DevnodeError("missing_parameter", `The parameter "${path}" ${MISSING}`);
  return new DevnodeError(code, `${path && `Parameter "${path}": `}${issue?.message}`);
}

/** Throws what is first wrong with the parameters. */
export function read<Output>(shape: z.ZodType<Output>, given: unknown): Output {
  const { data, error } = shape.safeParse(given);
  if (error) throw parameterError(error);
  return data;
}

/** The name of the one that was given. */
export function exactlyOne<Name extends string>(given: Record<Name, unknown>): Name {
  const names = Object.keys(given) as Name[];
  const [first, second] = names.filter((name) => given[name] !== undefined);
  if (first === undefined) throw new DevnodeError("missing_parameter", `Give one of: ${names.join(", ")}`);
  if (second !== undefined) throw invalid(`Give either "${first}" or "${second}", not both`);
  return first;
}

function readText(given: Value): string {
  if (typeof given === "string") return given;
  throw expected("text", given);
}

function readWhole(given: Value): bigint | undefined {
  if (typeof given === "bigint") return given;
  if (typeof given === "number") return Number.isSafeInteger(given) ? BigInt(given) : undefined;
  return typeof given === "string" && /^-?\d{1,40}$/.test(given.trim()) ? BigInt(given) : undefined;
}

export const text = (description: string) => parameter<string, string>(description, { type: "string" }, readText);

/** Text for one line of a file or a terminal. */
export const line = (description: string) =>
  parameter<string, string>(description, { type: "string", minLength: 1, maxLength: 2048 }, (given) => {
    if (/^\P{Cc}{1,2048}$/u.test(readText(given))) return readText(given);
    throw expected("one line of 1 to 2048 characters", given);
  });

export const textOrJson = (description: string) =>
  parameter<ValueInput, string>(description, {}, (given) => (typeof given === "string" ? given : valueToJson(given)));

export const integer = (description: string, minimum = 0, maximum = Number.MAX_SAFE_INTEGER) =>
  parameter<Integer, number>(description, { type: "integer", minimum, maximum }, (given) => {
    const whole = readWhole(given);
    if (whole !== undefined && whole >= minimum && whole <= maximum) return Number(whole);
    const range = maximum === Number.MAX_SAFE_INTEGER ? `of ${minimum} or more` : `from ${minimum} to ${maximum}`;
    throw expected(`a whole number ${range}`, given);
  });

export const amount = (description: string) =>
  parameter<Integer, bigint>(`${description} In units of 10^-8.`, { type: "integer", minimum: 0 }, (given) => {
    const whole = readWhole(given);
    if (whole !== undefined && whole >= 0n && whole <= MAX_AMOUNT) return whole;
    const { message } = expected(`a whole number of 10^-8 units from 0 to ${MAX_AMOUNT} (1 UCO is 100000000)`, given);
    throw new DevnodeError("invalid_amount", message);
  });

export const price = (description: string) =>
  parameter<number | string, number>(description, { type: "number", exclusiveMinimum: 0 }, (given) => {
    const rate = isNumeral(given) && /^[\d.e+-]+$/i.test(String(given).trim()) ? Number(given) : 0;
    if (Number.isFinite(rate) && rate > 0) return rate;
    throw new DevnodeError("invalid_price", expected("a number above zero, such as 0.25", given).message);
  });

/** A name with no value in a query string turns it on. */
const ON = ["on", "true", "yes", "1", ""];
const OFF = ["off", "false", "no", "0"];

export const flag = (description: string) =>
  parameter<boolean | "on" | "off", boolean>(description, { enum: ["on", "off", true, false] }, (given) => {
    const word = isNumeral(given) || typeof given === "boolean" ? String(given).trim().toLowerCase() : "?";
    if (ON.includes(word) || OFF.includes(word)) return ON.includes(word);
    throw expected("on or off", given);
  });

function readChoice<Word extends string>(words: readonly Word[], given: Value): Word {
  const typed = typeof given === "string" ? given.trim() : "";
  const word = words.find((each) => each.toLowerCase() === typed.toLowerCase());
  if (word !== undefined) return word;
  throw invalid(`${expected(`one of ${words.join(", ")}`, given).message}.${didYouMean(typed, words)}`);
}

export const choice = <const Word extends string>(description: string, words: readonly Word[]) =>
  parameter<Word, Word>(description, { type: "string", enum: words }, (given) => readChoice(words, given));

/** A list, or words with commas between. */
export const choices = <const Word extends string>(description: string, words: readonly Word[]) =>
  parameter<Word | readonly Word[], Word[]>(description, { type: "array", items: { enum: words } }, (given) => {
    const items = typeof given === "string" && !given.startsWith("[") ? given.split(",") : unpack(given);
    return (isList(items) ? items : [items]).map((item) => readChoice(words, item));
  });

export const address = (description: string) =>
  parameter<string, Address>(description, { type: "string" }, (given) => parseAddress(readText(given)));

/** An address, or a number that stands for something. */
export const addressOrNumber = (description: string) =>
  parameter<Integer, Address | number>(description, { type: ["string", "integer"] }, (given) => {
    if (isNumeral(given) && /^\d{1,15}$/.test(String(given).trim())) return Number(given);
    if (typeof given === "string") return parseAddress(given);
    throw expected("an address or a whole number", given);
  });

export const account = (description: string) =>
  addressOrNumber(`${description} An address, or a prefunded account's index.`);

export const hex = (description: string) =>
  parameter<string, string>(description, { type: "string" }, (given) => {
    const digits = readText(given).trim().replace(/^0x/i, "");
    if (isHex(digits)) return digits.toUpperCase();
    throw expected("hexadecimal digits, two for each byte", given);
  });

export const seed = (description: string) =>
  parameter<string, Buffer>(
    `${description} Hexadecimal, or any other text, as in the SDK.`,
    { type: "string" },
    (given) => {
      const typed = readText(given);
      if (typed === "") throw invalid("A seed cannot be empty");
      return Buffer.from(typed, isHex(typed) ? "hex" : "utf8");
    },
  );

const spelled = (given: Value) => (isNumeral(given) ? String(given) : inspectValue(given, 80));

export const duration = (description: string) =>
  parameter<Integer, number>(description, { type: ["string", "integer"] }, (given) => parseDuration(spelled(given)));

export const time = (description: string) =>
  parameter<Integer, number>(`${description} Unix seconds or ISO 8601.`, { type: ["string", "integer"] }, (given) =>
    parseTime(spelled(given)),
  );

export const map = (description: string) =>
  parameter<MapInput, ValueMap>(description, { type: "object" }, (given) => {
    const value = unpack(given);
    if (value instanceof ValueMap) return value;
    throw expected("an object", value);
  });

export const callArguments = () =>
  parameter<MapInput | readonly ValueInput[], List | ValueMap>(
    "The arguments: a list in their order, or an object by their names. 1 is an integer and 1.0 a float.",
    { type: ["array", "object"] },
    (given) => {
      const value = unpack(given);
      if (isList(value) || value instanceof ValueMap) return value;
      throw expected("a list or an object", value);
    },
  );

export const limit = integer(`How many to return; ${DEFAULT_PAGE} if absent.`, 1, MAX_PAGE).default(DEFAULT_PAGE);
export const paging = { limit, cursor: integer("The `next` of the page before.").optional() };

/** Cuts `limit + 1` items down to a page. `next` is null on the last one. */
export function pageOf<T, Cursor>(found: readonly T[], size: number, cursorAfter: (last: T) => Cursor) {
  const items = found.slice(0, size);
  return { items, next: found.length > size ? cursorAfter(items.at(-1) as T) : null };
}
