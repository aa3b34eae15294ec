import { type Address, parseAddress } from "../../protocol/address.js";
import { MAX_AMOUNT } from "../../protocol/amount.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { MAX_JSON_VALUES, parseJson } from "../../protocol/value/parse-json.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import {
  type Dialect,
  type Fault,
  isNull,
  pathInCode,
  type Reading,
  read as readShape,
} from "../../support/fields/reading.js";
import { type JsonSchema, type Outputs, orNull, type Shape, type Shapes } from "../../support/fields/shape.js";
import * as shapes from "../../support/fields/shapes.js";
import { isHex } from "../../support/hex.js";
import { didYouMean } from "../../support/suggest.js";
import { parseDuration, parseTime } from "../../support/time.js";
import { toValue, type ValueInput } from "./values.js";

// The kinds of parameter. Each takes what a query string, a JSON body or a caller in this process would give.

export type AccountReference = number | Address;
type Integer = number | bigint | string;
type MapInput = ValueMap | { readonly [key: string]: ValueInput | undefined };

/** What an action is given for these parameters. */
export type Given<Parameters extends Shapes> = Outputs<Parameters>;

const CONTROL: Dialect = { unknownFields: "refuse", isAbsent: isNull };
const MAX_ITEMS = 100_000;
const DEFAULT_PAGE = 50;
const MAX_PAGE = 1000;

export const invalid = (message: string) => new DevnodeError("invalid_parameter", message);
const expected = (what: string, given: Value) => invalid(`Expected ${what}, not ${inspectValue(given, 80)}`);
const isNumeral = (given: Value) => ["string", "number", "bigint"].includes(typeof given);

function errorOf({ path, found, known, ...fault }: Fault): DevnodeError {
  const at = (place: Fault["path"]) => (place.length > 0 ? `Parameter "${pathInCode(place)}": ` : "");
  if (found === undefined)
    return new DevnodeError("missing_parameter", `The parameter "${pathInCode(path)}" is missing`);
  if (known) {
    const name = String(path.at(-1)).slice(0, 80);
    const advice = `${didYouMean(name, known)} ${known.length > 0 ? `Known here: ${known.join(", ")}.` : "This takes none."}`;
    return new DevnodeError("unknown_parameter", `${at(path.slice(0, -1))}Unknown parameter "${name}".${advice}`);
  }
  const { code = "invalid_parameter", message = expected(`${fault.expected}`, toValue(found)).message } = fault;
  return new DevnodeError(code, at(path) + message);
}

/** Throws what is first wrong with the parameters, as an error that names it. */
export function read<Output>(shape: Shape<Output>, given: unknown): Output {
  return readShape(shape, given, CONTROL, ([fault]) => errorOf(fault));
}

/** `schema` is what OpenAPI says of it, and must allow all that `convert` takes. */
export function parameter<Input, Output>(
  description: string,
  schema: JsonSchema,
  convert: (given: Value, reading: Reading) => Output,
) {
  const shape = shapes.anything.map((given, reading) => convert(toValue(given), reading));
  return shape.annotate({ description, ...schema }) as Shape<Output, Input>;
}

const allowances = new WeakMap<Reading, { values: number }>();

/** A query string or a form carries lists and maps as JSON text. All the texts of a request share one limit. */
function unpack<T>(given: T, reading: Reading): T | Value {
  if (typeof given !== "string") return given;
  const allowance = allowances.get(reading) ?? { values: MAX_JSON_VALUES };
  allowances.set(reading, allowance);
  return parseJson(given, { allowance });
}

const orJsonText = (...types: string[]) => ({ type: [...types, "string"], contentMediaType: "application/json" });

/** Named parameters. An unknown one is an error, and null counts as absent. */
export function fields<Parameters extends Shapes>(parameters: Parameters) {
  const properties = Object.entries(parameters).map(([name, { schema, absent }]) => [
    name,
    absent ? orNull(schema) : schema,
  ]);
  return shapes.object(parameters, "refuse").annotate({ properties: Object.fromEntries(properties) });
}

export function list<Output, Input>(description: string, item: Shape<Output, Input>) {
  const items = shapes.anything.map(unpack).pipe(shapes.list(item, MAX_ITEMS));
  return items.annotate({ description, ...orJsonText("array") }) as Shape<Output[], readonly Input[]>;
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

const WHOLE = { type: ["integer", "string"], pattern: "^\\s*-?\\d+\\s*$" };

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
  parameter<Integer, number>(description, { ...WHOLE, minimum, maximum }, (given) => {
    const whole = readWhole(given);
    if (whole !== undefined && whole >= minimum && whole <= maximum) return Number(whole);
    const range = maximum === Number.MAX_SAFE_INTEGER ? `of ${minimum} or more` : `from ${minimum} to ${maximum}`;
    throw expected(`a whole number ${range}`, given);
  });

export const amount = (description: string) =>
  parameter<Integer, bigint>(`${description} In units of 10^-8.`, { ...WHOLE, minimum: 0 }, (given) => {
    const whole = readWhole(given);
    if (whole !== undefined && whole >= 0n && whole <= MAX_AMOUNT) return whole;
    const { message } = expected(`a whole number of 10^-8 units from 0 to ${MAX_AMOUNT} (1 UCO is 100000000)`, given);
    throw new DevnodeError("invalid_amount", message);
  });

export const price = (description: string) =>
  parameter<number | string, number>(description, { type: ["number", "string"], exclusiveMinimum: 0 }, (given) => {
    const rate = isNumeral(given) && /^[\d.e+-]+$/i.test(String(given).trim()) ? Number(given) : 0;
    if (Number.isFinite(rate) && rate > 0) return rate;
    throw new DevnodeError("invalid_price", expected("a number above zero, such as 0.25", given).message);
  });

/** The words themselves, for generated clients, and then the same in any case and with spaces around. */
function wordSchema(words: readonly string[]): JsonSchema[] {
  const anyCase = words.join("|").replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
  return [
    { type: "string", enum: words },
    { type: "string", pattern: `^\\s*(${anyCase})\\s*$` },
  ];
}

/** A name with no value in a query string turns it on. */
const ON = ["on", "true", "yes", "1"];
const OFF = ["off", "false", "no", "0"];
const FLAG = { anyOf: [{ type: "boolean" }, ...wordSchema([...ON, ...OFF]), { enum: [0, 1, ""] }] };

export const flag = (description: string) =>
  parameter<boolean | "on" | "off", boolean>(description, FLAG, (given) => {
    if (given === "") return true;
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
  parameter<Word, Word>(description, { anyOf: wordSchema(words) }, (given) => readChoice(words, given));

/** A list, or words with commas between. */
export const choices = <const Word extends string>(description: string, words: readonly Word[]) =>
  parameter<Word | readonly Word[], Word[]>(
    description,
    { ...orJsonText("array"), items: { anyOf: wordSchema(words) } },
    (given, reading) => {
      const items =
        typeof given === "string" && !given.startsWith("[") ? given.split(",", MAX_ITEMS + 1) : unpack(given, reading);
      if (isList(items) && items.length > MAX_ITEMS) throw expected(`at most ${MAX_ITEMS} items`, items);
      return (isList(items) ? items : [items]).map((item) => readChoice(words, item));
    },
  );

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
    if (isHex(digits) && (digits !== "" || !/^\s+$/.test(readText(given)))) return digits.toUpperCase();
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
  parameter<Integer, number>(description, { type: ["string", "number"] }, (given) => parseDuration(spelled(given)));

export const time = (description: string) =>
  parameter<Integer, number>(`${description} Unix seconds or ISO 8601.`, { type: ["string", "integer"] }, (given) =>
    parseTime(spelled(given)),
  );

export const map = (description: string) =>
  parameter<MapInput, ValueMap>(description, orJsonText("object"), (given, reading) => {
    const value = unpack(given, reading);
    if (value instanceof ValueMap) return value;
    throw expected("an object", value);
  });

export const callArguments = () =>
  parameter<MapInput | readonly ValueInput[], List | ValueMap>(
    "The arguments: a list in their order, or an object by their names. 1 is an integer and 1.0 a float.",
    orJsonText("array", "object"),
    (given, reading) => {
      const value = unpack(given, reading);
      if (isList(value) || value instanceof ValueMap) return value;
      throw expected("a list or an object", value);
    },
  );

export const limit = integer(`How many to return; ${DEFAULT_PAGE} if absent.`, 1, MAX_PAGE).default(DEFAULT_PAGE);
export const paging = { limit, cursor: integer("The `next` of the page before.", Number.MIN_SAFE_INTEGER).optional() };

/** Cuts `limit + 1` items down to a page. `next` is null on the last one. */
export function pageOf<T, Cursor>(found: readonly T[], size: number, cursorAfter: (last: T) => Cursor) {
  const items = found.slice(0, size);
  return { items, next: found.length > size ? cursorAfter(items.at(-1) as T) : null };
}
