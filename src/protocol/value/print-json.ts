import { formatFloat } from "./float.js";
import { isList, type Value, ValueMap } from "./value.js";

/** Marks a contract's value inside plain data, so that its whole floats keep their `.0`. */
export class Exact {
  /** Keeps other objects with a `value` from passing for one. */
  declare private readonly brand: never;

  constructor(readonly value: Value) {}
}

/** A contract's value as JSON. A key that is not a string is spelled as its own JSON, as the real node shows state. */
export function valueToJson(value: Value): string {
  if (typeof value === "number") return formatFloat(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (isList(value)) return `[${value.map(valueToJson).join(",")}]`;
  if (!(value instanceof ValueMap)) return String(value);
  const fields = value.keys.map((key, position) => {
    const name = typeof key === "string" ? key : valueToJson(key);
    return `${JSON.stringify(name)}:${valueToJson(value.values[position] as Value)}`;
  });
  return `{${fields.join(",")}}`;
}

function write(data: unknown, emit: (text: string) => void): void {
  if (typeof data === "bigint") emit(String(data));
  else if (typeof data !== "object" || data === null) emit(JSON.stringify(data) ?? "null");
  else if (data instanceof Exact) emit(valueToJson(data.value));
  else if (data instanceof ValueMap) emit(valueToJson(data));
  else if (Array.isArray(data)) {
    emit("[");
    for (let position = 0; position < data.length; position++) {
      if (position > 0) emit(",");
      write(data[position], emit);
    }
    emit("]");
  } else {
    let before = "{";
    for (const key of Object.keys(data)) {
      const field = (data as Record<string, unknown>)[key];
      if (field === undefined) continue;
      emit(`${before}${JSON.stringify(key)}:`);
      write(field, emit);
      before = ",";
    }
    emit(before === "{" ? "{}" : "}");
  }
}

/** `JSON.stringify` for data that may hold bigints (written in full), `ValueMap`s and `Exact` values. */
export function printJson(data: unknown): string {
  let json = "";
  write(data, (text) => {
    json += text;
  });
  return json;
}

const PIECE_LENGTH = 64 * 1024;

/** As `printJson`, but a long text comes as bytes, and is never whole on the heap. */
export function jsonOnWire(data: unknown): string | Buffer {
  const pieces: Buffer[] = [];
  let json = "";
  write(data, (text) => {
    json += text;
    if (json.length < PIECE_LENGTH) return;
    pieces.push(Buffer.from(json));
    json = "";
  });
  return pieces.length === 0 ? json : Buffer.concat([...pieces, Buffer.from(json)]);
}

const MAX_INDENTED_LENGTH = 32 * 1024 * 1024;

/** Lays out compact JSON over lines without respelling a number. A text that would grow too long stays compact. */
export function indentJson(json: string): string {
  const lines: string[] = [];
  let length = json.length;
  let start = 0;
  let depth = 0;
  let line = "";
  const breakBefore = (end: number, change = 0) => {
    lines.push(line + json.slice(start, end));
    start = end;
    depth += change;
    line = "  ".repeat(depth);
    // A line costs some room even when it is short.
    length += line.length + 16;
  };
  for (let at = 0; at < json.length && length <= MAX_INDENTED_LENGTH; at++) {
    const character = json[at];
    if (character === '"') {
      for (at++; at < json.length && json[at] !== '"'; at++) if (json[at] === "\\") at++;
    } else if (character === "{" || character === "[") {
      if (json[at + 1] === "}" || json[at + 1] === "]") at++;
      else breakBefore(at + 1, 1);
    } else if (character === "}" || character === "]") breakBefore(at, -1);
    else if (character === ",") breakBefore(at + 1);
    else if (character === ":") {
      line += `${json.slice(start, at)}: `;
      start = at + 1;
    }
  }
  breakBefore(json.length);
  return length > MAX_INDENTED_LENGTH ? json : lines.join("\n");
}
