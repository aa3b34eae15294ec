import { bytesToText, textToBytes } from "../../protocol/value/text.js";
import { type Embedded, type StringPart, SyntaxFault } from "./token.js";

export const BIDIRECTIONAL = /[\u202a-\u202e\u2066-\u2069]/;

const ESCAPES: Readonly<Record<string, string>> = {
  0: "\0",
  a: "\x07",
  b: "\b",
  d: "\x7f",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  s: " ",
  t: "\t",
  v: "\v",
};

export function escapedCharacter(character: string): string {
  return ESCAPES[character] ?? character;
}

export interface Quoted {
  /** With their escapes still in. */
  readonly parts: readonly StringPart[];
  readonly end: number;
}

/** Reads the code after a `#{` at the given offset. Absent where `#{` is plain text. */
type ReadEmbedded = ((start: number) => Embedded) | undefined;

const HEREDOC_HEADER = /[ \t]*(?=\r?\n)\r?/y;
/** Characters that neither close a string of any kind nor need a second look. */
const PLAIN = /[^"'/|)\]}>#\\\n\u202a-\u202e\u2066-\u2069]*/y;
const INDENTATION = /[ \t]*/y;

/** Reads the quoted text whose opening delimiter is at `start`. */
export function scanQuoted(text: string, start: number, closer: string, readEmbedded: ReadEmbedded): Quoted {
  const isHeredoc = closer.length === 3;
  const opener = { start, end: start + closer.length };
  let position = opener.end;
  if (isHeredoc) {
    HEREDOC_HEADER.lastIndex = position;
    if (!HEREDOC_HEADER.test(text)) throw new SyntaxFault(opener, `The text must start on the line after ${closer}`);
    position = HEREDOC_HEADER.lastIndex;
  }
  const parts: StringPart[] = [];
  // The text since the last interpolation is `raw`, and then all from `copied` up to the position.
  let raw = "";
  let copied = position;
  const take = (end: number) => raw + text.slice(copied, end);
  for (;;) {
    PLAIN.lastIndex = position;
    if (PLAIN.test(text)) position = PLAIN.lastIndex;
    if (position >= text.length) break;
    const character = text[position] as string;
    if (character === closer) return { parts: [...parts, take(position)], end: position + 1 };
    if (character === "\n" && isHeredoc) {
      INDENTATION.lastIndex = position + 1;
      INDENTATION.test(text);
      const lineText = INDENTATION.lastIndex;
      if (text.startsWith(closer, lineText)) {
        return { parts: outdent([...parts, take(position + 1)], lineText - position - 1), end: lineText + 3 };
      }
    }
    if (character === "#" && text[position + 1] === "{" && readEmbedded) {
      const embedded = readEmbedded(position);
      parts.push(take(position), embedded);
      [raw, copied, position] = ["", embedded.end, embedded.end];
    } else if (character === "\\" && text.startsWith(closer, position + 1)) {
      [raw, copied] = [take(position), position + 1];
      position += 1 + closer.length;
    } else if (BIDIRECTIONAL.test(character)) {
      const span = { start: position, end: position + 1 };
      throw new SyntaxFault(span, "A string may not hold a bidirectional formatting character", "Write it as \\uHHHH.");
    } else {
      // An escaped newline stays in view, because a heredoc may close on the next line.
      position += character === "\\" && text[position + 1] !== "\n" ? 2 : 1;
    }
  }
  const hint = isHeredoc ? `Put ${closer} at the start of a line of its own.` : undefined;
  throw new SyntaxFault(opener, `This string has no closing ${closer}`, hint, text.length);
}

/** A heredoc's lines lose the indentation of its closing quotes, and the newline after the opening ones goes. */
function outdent(parts: readonly StringPart[], width: number): StringPart[] {
  const indentation = new RegExp(`\\n[ \\t]{0,${width}}`, "g");
  return parts.map((part, position) =>
    typeof part === "string" ? part.replace(indentation, "\n").slice(position === 0 ? 1 : 0) : part,
  );
}

const ESCAPE = /\\(?:x(\p{AHex}{2})|[xu]\{(\p{AHex}{1,6})\}|u(\p{AHex}{4})|x(\p{AHex})|(\r?\n)|(.))/gsu;

/** `start` is that of the string, for messages. */
export function resolveEscapes(raw: string, start: number, text: string): string {
  let hasBytes = false;
  const resolved = raw.replace(ESCAPE, (written, ...groups: (string | undefined)[]) => {
    const [byte, braced, unicode, digit, newline, other] = groups;
    const refuse = (message: string, hint?: string) => {
      const found = Math.max(start, text.indexOf(written, start));
      return new SyntaxFault({ start: found, end: found + written.length }, message, hint);
    };
    if (newline) return "";
    if (other === "x" || other === "u") {
      throw refuse(`${written} needs hexadecimal digits after it`, "Write \\xHH for a byte, \\uHHHH for a character.");
    }
    if (other) return escapedCharacter(other);
    const code = Number.parseInt(byte ?? braced ?? unicode ?? digit ?? "", 16);
    if (byte) {
      hasBytes = true;
      return bytesToText(Uint8Array.of(code));
    }
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) throw refuse(`${written} is not a Unicode character`);
    return String.fromCodePoint(code);
  });
  // Bytes that together are UTF-8 become their character.
  return hasBytes ? bytesToText(textToBytes(resolved)) : resolved;
}
