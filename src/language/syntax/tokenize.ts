import { byteLength, isValidUtf8 } from "../../protocol/value/text.js";
import { BINARY_OPERATORS } from "./operators.js";
import { BIDIRECTIONAL, escapedCharacter, resolveEscapes, scanQuoted } from "./scan-string.js";
import { type Embedded, MAX_NESTING, SizeFault, SyntaxFault, type TextKind, type Token, tooDeep } from "./token.js";
import type { Literal } from "./tree.js";

const BLANK = /(?:[ \t]|\\\r?\n(?!$))+/y;
const COMMENT = /#(?:[^\r\n]|\r(?!\n))*/y;
const NEWLINE = /\r?\n/y;
const HEXADECIMAL = /0x[\da-fA-F](?:_?[\da-fA-F])*/y;
const OTHER_BASE = /0b[01](?:_?[01])*|0o[0-7](?:_?[0-7])*/y;
const DECIMAL = /\d(?:_?\d)*(?:\.\d(?:_?\d)*(?:[eE][+-]?\d(?:_?\d)*)?)?/y;
const CHARACTER = /\?\\?./suy;
const ASCII_WORD = /[A-Za-z_]\w*(?![\w\u0080-\uffff])[?!]?/y;
const WORD = /[\p{ID_Start}_]\p{ID_Continue}*[?!]?/uy;
const PLACEHOLDER = /@[A-Z]\w*/y;
const NOT_IN = /[ \t]+in(?![\w?!:])/y;
const SIGIL = /~[a-zA-Z](?:"""|'''|["'/|([{<])/y;
const SIGIL_MODIFIERS = /[a-zA-Z\d]*/y;
const KEY_COLON = /:(?=[ \t\r\n])/y;
const SYMBOL =
  /~~~|[=!]==|&&&|\|\|\||\^\^\^|\+\+\+|---|<<[<~]|>>>|~>>|<[~|]>|<<|>>|=>|\/\/|\*\*|\.\.|\+\+|--|<[>~=-]|[|~-]>|[=!>]=|=~|&&|\|\||\\\\|::|%\{|[-+*/=<>|&@!^%.,;()[\]{}]/y;

const CONSTANTS = new Map<string, Literal["value"]>([
  ["true", true],
  ["false", false],
  ["nil", null],
]);
const RESERVED = new Set("do end fn else rescue catch after not and or when in".split(" "));
const SIGIL_CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };
const MAX_NAME_BYTES = 255;

/** The size of a transaction's data. */
export const MAX_SOURCE_BYTES = 3 * 1024 * 1024;
/** As closures, each takes up to 600 bytes, and as many again when watched. aeSwap's longest contract has 5,500. */
export const MAX_TOKENS = 250_000;

/** Splits source into tokens, the last an `eof`. Throws `SyntaxFault`. */
export function tokenize(text: string, counted = { tokens: 0 }): readonly Token[] {
  if (text.length > MAX_SOURCE_BYTES || byteLength(text) > MAX_SOURCE_BYTES) {
    throw new SizeFault(0, `The code is over ${MAX_SOURCE_BYTES} bytes long`);
  }
  if (!isValidUtf8(text)) {
    const start = text.search(/[\udc80-\udcff]/u);
    throw new SyntaxFault({ start, end: start + 1 }, "The code is not valid UTF-8");
  }
  return new Tokenizer(text, 0, 0, counted).run();
}

class Tokenizer {
  private readonly tokens: Token[] = [];
  private start = 0;
  private openBraces = 0;

  /** `depth` counts the `#{` around this code. */
  constructor(
    private readonly text: string,
    private position: number,
    private readonly depth: number,
    private readonly counted: { tokens: number },
  ) {}

  run(): Token[] {
    const { text } = this;
    for (;;) {
      this.match(BLANK);
      this.start = this.position;
      const closesEmbedded = this.depth > 0 && this.openBraces === 0 && text[this.position] === "}";
      if (this.position >= text.length || closesEmbedded) break;
      this.scan(text[this.position] as string);
    }
    this.add("eof", "");
    return this.tokens;
  }

  private scan(character: string): void {
    if (character === "#") this.comment();
    else if (character === '"' || character === "'") this.string(character);
    else if (character >= "0" && character <= "9") this.number();
    else if (this.match(NEWLINE)) this.newline();
    else if (character === ":" && this.text[this.position + 1] !== ":") this.atom();
    else if (!(this.word() || this.sigil() || this.placeholder() || this.symbol() || this.character()))
      throw this.stray();
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    const matched = this.text.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    return matched;
  }

  private push(token: Token): void {
    // Single quotes make a list, with an item for each character.
    this.counted.tokens += token.kind === "charlist" ? token.end - token.start : 1;
    if (this.counted.tokens > MAX_TOKENS) throw new SizeFault(token.start, `The code has over ${MAX_TOKENS} tokens`);
    this.tokens.push(token);
  }

  private add(kind: TextKind, text: string): void {
    if (kind !== "sigil" && text.length > MAX_NAME_BYTES / 4 && byteLength(text) > MAX_NAME_BYTES) {
      throw this.fault(`A name or a key may have at most ${MAX_NAME_BYTES} bytes`);
    }
    this.push({ kind, text, start: this.start, end: this.position });
  }

  private addLiteral(value: Literal["value"]): void {
    this.push({ kind: "literal", value, start: this.start, end: this.position });
  }

  private fault(message: string, hint?: string): SyntaxFault {
    return new SyntaxFault({ start: this.start, end: this.position }, message, hint);
  }

  private stray(): SyntaxFault {
    const code = this.text.codePointAt(this.position) as number;
    const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    if (code === 0xfeff) return this.fault("The code holds a byte-order mark", "Save it as UTF-8 without one.");
    const character = String.fromCodePoint(code);
    const shown = /[\p{C}\p{Z}]/u.test(character) ? name : `${character} (${name})`;
    return this.fault(
      `Unexpected character ${shown}`,
      /[\u201c\u201d\u2018\u2019`]/.test(character) ? 'Quote strings with ".' : undefined,
    );
  }

  private follows(...symbols: string[]): boolean {
    const last = this.tokens.at(-1);
    return last?.kind === "symbol" && symbols.includes(last.text);
  }

  private comment(): void {
    if (BIDIRECTIONAL.test(this.match(COMMENT) as string)) {
      throw this.fault("A comment may not hold a bidirectional formatting character");
    }
  }

  private newline(): void {
    if (this.tokens.at(-1)?.kind !== "eol" && !this.follows(",", ";", ".")) this.add("eol", "\n");
  }

  private number(): void {
    const hexadecimal = this.match(HEXADECIMAL);
    if (hexadecimal && this.depth === 0) {
      // The real node rewrites these tokens to strings, but misses those inside an interpolation.
      this.addLiteral(hexadecimal.slice(2).toUpperCase());
      return;
    }
    const prefixed = hexadecimal ?? this.match(OTHER_BASE);
    const digits = (prefixed ?? (this.match(DECIMAL) as string)).replaceAll("_", "");
    const next = this.text[this.position] ?? "";
    if (!prefixed && /\w/.test(next)) {
      const hint = /e/i.test(next) ? `An exponent needs a fraction before it: ${digits}.0${next}3.` : undefined;
      throw this.fault(`The number ${digits} runs into "${next}"`, hint);
    }
    const value = digits.includes(".") ? Number(digits) : BigInt(digits);
    if (value === Number.POSITIVE_INFINITY) throw this.fault("This number is too large for a float");
    this.addLiteral(value);
  }

  private character(): boolean {
    const written = this.match(CHARACTER);
    if (!written) return false;
    const character = written[1] === "\\" && written.length > 2 ? escapedCharacter(written.slice(2)) : written.slice(1);
    this.addLiteral(BigInt(character.codePointAt(0) as number));
    return true;
  }

  private name(): string | undefined {
    return this.match(ASCII_WORD) ?? this.match(WORD)?.normalize("NFC");
  }

  private word(): boolean {
    const word = this.name();
    if (!word) return false;
    const isField = this.follows(".");
    if (this.match(KEY_COLON)) this.add("key", word);
    else if (this.text[this.position] === ":" && this.text[this.position + 1] !== ":") {
      throw this.fault(`The key "${word}:" needs a space after its colon`);
    } else if (!isField && CONSTANTS.has(word)) this.addLiteral(CONSTANTS.get(word) ?? null);
    else if (!isField && RESERVED.has(word)) this.addSymbol(word === "not" && this.match(NOT_IN) ? "not in" : word);
    else if (!/^[\p{Lu}\p{Lt}]/u.test(word)) this.add("identifier", word);
    else if (/^\w+$/.test(word)) this.add("alias", word);
    else throw this.fault(`"${word}" is not a valid name`, "Start a variable with a lowercase letter.");
    return true;
  }

  private atom(): void {
    this.position++;
    const quote = this.text[this.position];
    if (quote === '"' || quote === "'") {
      this.addNamed("atom", "computedAtom", this.quoted(quote));
      return;
    }
    const name = this.name();
    if (!name) throw this.fault('Unexpected ":"', 'A key is a word or a string with ":" right after it.');
    this.add("atom", name);
  }

  private placeholder(): boolean {
    const written = this.match(PLACEHOLDER);
    if (written) this.add("placeholder", written.slice(1));
    return written !== undefined;
  }

  private symbol(): boolean {
    const symbol = this.match(SYMBOL);
    if (!symbol) return false;
    if (symbol === ";" && this.follows(";")) throw this.fault('Unexpected ";"');
    if (symbol.endsWith("{")) this.openBraces++;
    else if (symbol === "}") this.openBraces--;
    this.addSymbol(symbol);
    return true;
  }

  private addSymbol(symbol: string): void {
    const isInfix = BINARY_OPERATORS.has(symbol) || [".", "=>", "->", "do"].includes(symbol);
    // A line that starts with "do" or an operator continues the one before, unless the operator could be a sign.
    if (isInfix && symbol !== "+" && symbol !== "-" && this.tokens.at(-1)?.kind === "eol") this.tokens.pop();
    this.add("symbol", symbol);
  }

  private sigil(): boolean {
    const head = this.match(SIGIL);
    if (!head) return false;
    const opener = head.slice(2);
    const readEmbedded = /^~[a-z]/.test(head) ? this.readEmbedded : undefined;
    this.position = scanQuoted(this.text, this.start + 2, SIGIL_CLOSERS[opener] ?? opener, readEmbedded).end;
    this.match(SIGIL_MODIFIERS);
    this.add("sigil", this.text.slice(this.start, this.position));
    return true;
  }

  private string(quote: string): void {
    const isHeredoc = this.text.startsWith(quote.repeat(3), this.position);
    const isField = this.follows(".");
    const parts = this.quoted(isHeredoc ? quote.repeat(3) : quote, isField);
    if (isField) {
      if (parts.length > 1) throw this.fault("A field's name cannot be interpolated", "Use brackets: map[key].");
      this.add("identifier", parts[0] as string);
    } else if (!isHeredoc && this.match(KEY_COLON)) this.addNamed("key", "computedKey", parts);
    else this.push({ kind: quote === '"' ? "string" : "charlist", parts, start: this.start, end: this.position });
  }

  private addNamed(kind: "atom" | "key", computed: "computedAtom" | "computedKey", parts: (string | Embedded)[]): void {
    if (parts.length === 1) this.add(kind, parts[0] as string);
    else this.push({ kind: computed, parts, start: this.start, end: this.position });
  }

  private quoted(closer: string, keepEscapes = false): (string | Embedded)[] {
    const { text, position } = this;
    const { parts, end } = scanQuoted(text, position, closer, this.readEmbedded);
    this.position = end;
    return parts.map((part) =>
      typeof part === "string" && !keepEscapes ? resolveEscapes(part, position, text) : part,
    );
  }

  private readonly readEmbedded = (start: number): Embedded => {
    const opener = { start, end: start + 2 };
    if (this.depth >= MAX_NESTING / 2) throw tooDeep(opener);
    const tokens = new Tokenizer(this.text, opener.end, this.depth + 1, this.counted).run();
    const end = (tokens.at(-1) as Token).start;
    if (end >= this.text.length) throw new SyntaxFault(opener, "This #{ has no closing }", undefined, end);
    return { tokens, start, end: end + 1 };
  };
}
