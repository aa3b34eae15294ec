/** For each of the 256 bytes, 1 if it is in the set. */
export type ByteSet = Uint8Array;

export function setWhere(test: (byte: number) => boolean): ByteSet {
  return new Uint8Array(256).map((_, byte) => Number(test(byte)));
}

export function complement(set: ByteSet): ByteSet {
  return set.map((member) => member ^ 1);
}

/** Adds the members of `other` to `set`. */
export function include(set: ByteSet, other: ByteSet): void {
  for (let byte = 0; byte < 256; byte++) if (other[byte]) set[byte] = 1;
}

// Erlang builds PCRE with Latin-1 tables, so a byte such as 0xE9 is a letter.
const UPPER = "A-Z\xc0-\xd6\xd8-\xde";
const LOWER = "a-z\xaa\xb5\xba\xdf-\xf6\xf8-\xff";

const NAMED_CLASSES = new Map([
  ["alpha", UPPER + LOWER],
  ["upper", UPPER],
  ["lower", LOWER],
  ["digit", "0-9"],
  ["alnum", `0-9${UPPER}${LOWER}`],
  ["word", `_0-9${UPPER}${LOWER}`],
  ["xdigit", "0-9A-Fa-f"],
  ["space", "\t-\r "],
  ["blank", "\t "],
  ["ascii", "\0-\x7f"],
  ["cntrl", "\0-\x1f\x7f-\x9f"],
  ["graph", "!-~\xa1-\xff"],
  ["print", " -~\xa0-\xff"],
  ["punct", "!-/:-@[-`{-~\xa1-\xa9\xab-\xb4\xb6-\xb9\xbb-\xbf\xd7\xf7"],
]);

const ESCAPED_CLASSES = new Map([
  ["d", NAMED_CLASSES.get("digit")],
  ["w", NAMED_CLASSES.get("word")],
  ["s", NAMED_CLASSES.get("space")],
  ["h", "\t \xa0"],
  ["v", "\n-\r\x85"],
]);

/** PCRE's own property names, and the two scripts that bytes can be in. */
const PROPERTIES = new Map([
  ["Any", "\0-\xff"],
  ["L&", "\\p{LC}"],
  ["Xan", "\\p{L}\\p{N}"],
  ["Xwd", "_\\p{L}\\p{N}"],
  ["Xsp", "\t-\r\x85\\p{Z}"],
  ["Xps", "\t-\r\x85\\p{Z}"],
]);

const built = new Map<string, ByteSet>();

function setOf(members: string): ByteSet {
  let set = built.get(members);
  if (!set) {
    const pattern = new RegExp(`[${members}]`, "u");
    set = setWhere((byte) => pattern.test(String.fromCharCode(byte)));
    built.set(members, set);
  }
  return set;
}

/** `[:alpha:]` and its kin. */
export function posixClass(name: string): ByteSet | undefined {
  const members = NAMED_CLASSES.get(name);
  return members === undefined ? undefined : setOf(members);
}

/** `\d`, `\w`, `\s`, `\h` and `\v`; a capital letter is the complement. */
export function escapedClass(letter: string): ByteSet | undefined {
  const members = ESCAPED_CLASSES.get(letter.toLowerCase());
  if (members === undefined) return undefined;
  return letter < "a" ? complement(setOf(members)) : setOf(members);
}

/** `\p{Lu}`, with each byte read as the code point of its value. */
export function propertyClass(name: string): ByteSet | undefined {
  const members = PROPERTIES.get(name) ?? (name.length <= 2 ? `\\p{gc=${name}}` : `\\p{sc=${name}}`);
  try {
    return setOf(members);
  } catch {
    return undefined;
  }
}

export function otherCase(byte: number): number {
  const lower = byte | 0x20;
  const hasCase = (lower >= 0x61 && lower <= 0x7a) || (lower >= 0xe0 && lower <= 0xfe && lower !== 0xf7);
  return hasCase ? byte ^ 0x20 : byte;
}

const ranges = new Map<number, ByteSet>();

/** Sets of one byte are shared, so none may be changed. */
export function byteRange(low: number, high: number, caseless: boolean): ByteSet {
  const within = (byte: number) => byte >= low && byte <= high;
  const key = low === high ? low + (caseless ? 256 : 0) : undefined;
  const set =
    (key !== undefined && ranges.get(key)) || setWhere((byte) => within(byte) || (caseless && within(otherCase(byte))));
  if (key !== undefined) ranges.set(key, set);
  return set;
}
