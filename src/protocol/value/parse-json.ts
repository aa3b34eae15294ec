import { DevnodeError } from "../../support/errors.js";
import { compareText } from "./text.js";
import { type Value, ValueMap } from "./value.js";

export const MAX_JSON_DEPTH = 512;
const MAX_LENIENT_DEPTH = 1100;
/** Reading an integer costs more than linear time. Jason has the same limit. */
const MAX_INTEGER_DIGITS = 1024;

/**
 * Values and keys together. Each takes some fifty times the memory of its text. The 3 MiB that a transaction may carry
 * cannot hold more.
 */
export const MAX_JSON_VALUES = 1_600_000;

export interface JsonOptions {
  /** For devnode's own replies, which hold whatever a contract can: bytes that are not UTF-8, and values of any size. */
  readonly lenient?: boolean;
  /** How many values may still be read, for several texts that share one limit. */
  readonly allowance?: { values: number };
}

export class JsonError extends DevnodeError {
  constructor(
    reason: string,
    readonly position: number,
  ) {
    super("invalid_json", `Invalid JSON at position ${position}: ${reason}`);
  }
}

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in strings
const STRING_STOP = /["\\\u0000-\u001f]/g;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The positions of the keys in sorted order. The sort is stable, so of a repeated key it is the first that stays. */
function distinctOrder(keys: readonly string[]): number[] {
  const order = keys.map((_, at) => at);
  if (keys.length === 1) return order;
  order.sort((a, b) => compareText(keys[a] as string, keys[b] as string));
  return order.filter((at, rank) => rank === 0 || keys[at] !== keys[order[rank - 1] as number]);
}

/**
 * Reads JSON without loss, which `JSON.parse` cannot: integers are bigints, floats stay floats, and objects are maps.
 * Of a repeated key the first counts, as on the real node.
 */
export function parseJson(text: string, options: JsonOptions = {}): Value {
  const { lenient = false, allowance = { values: lenient ? Number.POSITIVE_INFINITY : MAX_JSON_VALUES } } = options;
  const maxDepth = lenient ? MAX_LENIENT_DEPTH : MAX_JSON_DEPTH;
  let position = 0;

  function unexpected(): never {
    const found = text[position];
    throw new JsonError(found === undefined ? "it ends too soon" : `unexpected ${JSON.stringify(found)}`, position);
  }

  function peek(): string | undefined {
    for (;;) {
      const character = text[position];
      if (character !== " " && character !== "\n" && character !== "\r" && character !== "\t") return character;
      position++;
    }
  }

  function eat(character: string): boolean {
    if (peek() !== character) return false;
    position++;
    return true;
  }

  function expect(character: string): void {
    if (!eat(character)) unexpected();
  }

  function word(spelling: string, value: Value): Value {
    if (!text.startsWith(spelling, position)) unexpected();
    position += spelling.length;
    return value;
  }

  function string(): string {
    expect('"');
    const start = position;
    let escaped = false;
    for (;;) {
      STRING_STOP.lastIndex = position;
      position = STRING_STOP.test(text) ? STRING_STOP.lastIndex - 1 : text.length;
      if (text[position] === '"') break;
      if (text[position] !== "\\") unexpected();
      escaped = true;
      position += 2;
    }
    position++;
    const content = escaped ? resolveEscapes(start) : text.slice(start, position - 1);
    if (!lenient && LONE_SURROGATE.test(content)) throw new JsonError("the string is not valid Unicode", start);
    return content;
  }

  function resolveEscapes(start: number): string {
    try {
      return JSON.parse(text.slice(start - 1, position)) as string;
    } catch {
      throw new JsonError("the string has an invalid escape", start);
    }
  }

  function number(): Value {
    NUMBER.lastIndex = position;
    const [digits, fraction, exponent] = NUMBER.exec(text) ?? unexpected();
    const isFloat = fraction !== undefined || exponent !== undefined;
    if (isFloat ? !Number.isFinite(Number(digits)) : !lenient && digits.length > MAX_INTEGER_DIGITS) {
      throw new JsonError("the number is too large", position);
    }
    position += digits.length;
    return isFloat ? Number(digits) : BigInt(digits);
  }

  function items(closing: string, depth: number, readItem: () => void): void {
    if (depth >= maxDepth) throw new JsonError(`it is nested over ${maxDepth} deep`, position);
    position++;
    if (eat(closing)) return;
    do {
      allowance.values -= closing === "}" ? 2 : 1;
      if (allowance.values < 0) throw new JsonError(`it holds over ${MAX_JSON_VALUES} values`, position);
      readItem();
    } while (eat(","));
    expect(closing);
  }

  function list(depth: number): Value[] {
    const found: Value[] = [];
    items("]", depth, () => found.push(value(depth + 1)));
    // An array that has grown keeps room for sixteen more, and its copy does not.
    return found.slice();
  }

  function map(depth: number): ValueMap {
    const keys: string[] = [];
    const values: Value[] = [];
    items("}", depth, () => {
      keys.push(string());
      expect(":");
      values.push(value(depth + 1));
    });
    if (keys.length === 0) return ValueMap.EMPTY;
    const order = distinctOrder(keys);
    return new ValueMap(
      order.map((at) => keys[at] as string),
      order.map((at) => values[at] as Value),
    );
  }

  function value(depth: number): Value {
    switch (peek()) {
      case '"':
        return string();
      case "{":
        return map(depth);
      case "[":
        return list(depth);
      case "t":
        return word("true", true);
      case "f":
        return word("false", false);
      case "n":
        return word("null", null);
      default:
        return number();
    }
  }

  const result = value(0);
  if (peek() !== undefined) unexpected();
  return result;
}

/** Undefined for text that is not JSON. */
export function tryParseJson(text: string): Value | undefined {
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof JsonError) return undefined;
    throw error;
  }
}
