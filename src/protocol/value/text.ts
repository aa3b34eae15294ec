import { isUtf8 } from "node:buffer";

// Archethic's strings are bytes. They are held as JavaScript strings: valid UTF-8 as its characters, and each other
// byte 0xNN as the lone surrogate U+DCNN, so that any bytes survive the round trip.

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/u;

export function isValidUtf8(text: string): boolean {
  return !ESCAPED_BYTE.test(text);
}

export function textToBytes(text: string): Buffer {
  if (isValidUtf8(text)) return Buffer.from(text, "utf8");
  const bytes = Buffer.allocUnsafe(text.length * 3);
  let size = 0;
  for (const character of text) {
    const code = character.codePointAt(0) as number;
    if (code < 0x80 || code >> 7 === (ESCAPE_BASE + 0x80) >> 7) bytes[size++] = code & 0xff;
    else size += bytes.write(character, size);
  }
  return bytes.subarray(0, size);
}

/** On bytes read as Latin-1: a well-formed character of several bytes, or else one byte over 0x7F. */
const BEYOND_ASCII =
  /((?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf])|[\x80-\xff]/g;

export function bytesToText(bytes: Uint8Array): string {
  if (bytes.length === 0) return "";
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isUtf8(buffer)) return buffer.toString("utf8");
  return buffer
    .toString("latin1")
    .replace(BEYOND_ASCII, (found, character: string | undefined, at: number) =>
      character
        ? buffer.toString("utf8", at, at + found.length)
        : String.fromCharCode(ESCAPE_BASE + found.charCodeAt(0)),
    );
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
    return left < 0xd800 && right < 0xd800 ? left - right : Buffer.compare(bytesAt(a, position), bytesAt(b, position));
  }
  return a.length - b.length;
}

/** From the start of the character at a position, and far enough that the bytes of two that differ there do. */
function bytesAt(text: string, position: number): Buffer {
  const start = position - Number(text.charCodeAt(position - 1) >> 10 === 0xd800 >> 10);
  return textToBytes(text.slice(start, position + 8));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: those that Elixir has an escape for
const UNPRINTABLE = /[^\x07-\r\x1b\x20-\x7f\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** As Elixir's `String.printable?`. */
export function isPrintable(text: string): boolean {
  return !UNPRINTABLE.test(text);
}
