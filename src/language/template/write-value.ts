import { isAddress } from "../../protocol/address.js";
import { formatFloat } from "../../protocol/value/float.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";

/** `{ $code: "1, 2" }` is code to put in as it is. */
const CODE_KEY = "$code";

const PLAIN_KEY = /^(?!if$)[a-z_]\w{0,99}$/;

/** What would end a string, or start an escape, an interpolation or a placeholder. */
const NEEDS_BACKSLASH = /["'\\]|#(?=\{|$)|@(?=[A-Z])/g;
/** What would end a line, or be refused by the tokenizer. */
const NEEDS_CODE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;

/** Text as it stands between quotes, on one line. */
export function escapeText(text: string): string {
  return text.replace(NEEDS_BACKSLASH, "\\$&").replace(NEEDS_CODE, (character) => {
    const code = character.charCodeAt(0);
    if (character === "\n") return "\\n";
    // A lone surrogate stands for a byte that is not UTF-8.
    const isByte = code >= 0xd800 && code <= 0xdfff;
    return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

/** Text as it stands in a heredoc, with its own lines and quotes. */
export function escapeInHeredoc(text: string): string {
  return text.replace(/\\|#(?=\{|$)/g, "\\$&").replace(/"{3,}|'{3,}|[\r\u202a-\u202e\u2066-\u2069]/g, escapeText);
}

/** The address that a value is, with or without `0x`. */
export function addressIn(value: Value): string | undefined {
  const digits = typeof value === "string" ? value.replace(/^0x/, "") : "";
  return isAddress(digits) ? digits.toUpperCase() : undefined;
}

export function codeIn(value: Value): string | undefined {
  const code = value instanceof ValueMap && value.size === 1 ? value.get(CODE_KEY) : undefined;
  return typeof code === "string" ? code : undefined;
}

/** An expression that gives the value. Inside `#{…}`, `0x…` would be read as an integer. */
export function writeValue(value: Value, isEmbedded: boolean): string {
  const address = addressIn(value);
  if (address) return isEmbedded ? `"${address}"` : `0x${address}`;
  if (typeof value === "string") return `"${escapeText(value)}"`;
  if (isList(value)) return `[${writeItems(value, isEmbedded)}]`;
  if (value instanceof ValueMap) return codeIn(value) ?? writeMap(value, isEmbedded);
  const written = typeof value === "number" ? formatFloat(value) : inspectValue(value, Number.POSITIVE_INFINITY);
  // Bare, the sign could join an operator before it.
  return written.startsWith("-") ? `(${written})` : written;
}

export function writeItems(items: readonly Value[], isEmbedded: boolean): string {
  return items.map((item) => writeValue(item, isEmbedded)).join(", ");
}

function writeMap(map: ValueMap, isEmbedded: boolean): string {
  if (map.size === 0) return "Map.new()";
  const isPlain = map.keys.every((key) => typeof key === "string" && PLAIN_KEY.test(key));
  const entries = map.entries().map(([key, value]) => {
    // A key keeps its case, even if it is an address.
    const quoted = typeof key === "string" ? `"${escapeText(key)}"` : writeValue(key, isEmbedded);
    return `${isPlain ? `${key}:` : `${quoted} =>`} ${writeValue(value, isEmbedded)}`;
  });
  return isPlain ? `[${entries.join(", ")}]` : `%{${entries.join(", ")}}`;
}

/** No more than the length of what is written for it. */
export function sizeOf(value: Value): number {
  if (typeof value === "string") return value.length;
  if (typeof value === "bigint") return value.toString(16).length;
  const parts = value instanceof ValueMap ? [...value.keys, ...value.values] : isList(value) ? value : [];
  return parts.reduce<number>((sum, part) => sum + sizeOf(part) + 1, 0);
}
