import { isUtf8 } from "node:buffer";

// Archethic's strings are bytes. They are held as JavaScript strings: valid UTF-8 as its characters, and each other
// byte 0xNN as the lone surrogate U+DCNN, so that any bytes survive the round trip.

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function isValidUtf8(text: string): boolean {
  return !ESCAPED_BYTE.test(text);
}

export function textToBytes(text: string): Buffer {
  if (isValidUtf8(text)) return Buffer.from(text, "utf8");
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, position) => (position % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

export function bytesToText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isUtf8(buffer)) return buffer.toString("utf8");
  let text = "";
  for (let position = 0; position < buffer.length; ) {
    const lead = buffer[position] as number;
    const end = position + (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    const valid = lead < 0x80 || (end <= buffer.length && isUtf8(buffer.subarray(position, end)));
    text += valid ? buffer.toString("utf8", position, end) : String.fromCharCode(ESCAPE_BASE + lead);
    position = valid ? end : position + 1;
  }
  return text;
}

export function byteLength(text: string): number {
  return isValidUtf8(text) ? Buffer.byteLength(text) : textToBytes(text).length;
}

/** Orders strings by their bytes. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let position = 0; position < shared; position++) {
    const left = a.charCodeAt(position);
    const right = b.charCodeAt(position);
    if (left === right) continue;
    return left < 0xd800 && right < 0xd800 ? left - right : Buffer.compare(textToBytes(a), textToBytes(b));
  }
  return a.length - b.length;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: those that Elixir has an escape for
const UNPRINTABLE = /[^\x07-\r\x1b\x20-\x7f\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** As Elixir's `String.printable?`. */
export function isPrintable(text: string): boolean {
  return !UNPRINTABLE.test(text);
}
