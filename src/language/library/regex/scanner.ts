import { type ByteSet, byteRange, complement, escapedClass, include, posixClass, propertyClass } from "./byte-set.js";
import { malformed } from "./tree.js";

const CONTROL_ESCAPES = new Map([
  ["a", 7],
  ["b", 8],
  ["t", 9],
  ["n", 10],
  ["f", 12],
  ["r", 13],
  ["e", 27],
]);

const POSIX_CLASS = /\[:(\^?)([^\]]{0,32}?):]/y;

/** A cursor over a pattern of one character a byte. It reads what stands for bytes: escapes and classes. */
export class Scanner {
  position = 0;
  /** Between `\Q` and `\E`. */
  private quoting = false;

  constructor(private readonly pattern: string) {}

  get atEnd(): boolean {
    return this.position >= this.pattern.length;
  }

  /** Inside a quotation nothing is syntax, so nothing is eaten. */
  sees(text: string): boolean {
    return !this.quoting && this.pattern.startsWith(text, this.position);
  }

  eat(text: string): boolean {
    if (!this.sees(text)) return false;
    this.position += text.length;
    return true;
  }

  /** `syntax` must be sticky. */
  take(syntax: RegExp): RegExpExecArray | undefined {
    if (this.quoting) return undefined;
    syntax.lastIndex = this.position;
    const found = syntax.exec(this.pattern) ?? undefined;
    if (found) this.position = syntax.lastIndex;
    return found;
  }

  byte(): number {
    return this.atEnd ? malformed("it ends too soon") : this.pattern.charCodeAt(this.position++);
  }

  skipQuoteMarks(): void {
    for (;;) {
      if (this.pattern.startsWith("\\E", this.position)) this.quoting = false;
      else if (this.sees("\\Q")) this.quoting = true;
      else return;
      this.position += 2;
    }
  }

  /** What follows a backslash, where it stands for a byte or a set. */
  escape(): number | ByteSet {
    const octal = this.take(/([0-7]{1,3})|o\{([0-7]+)}/y);
    const hex = octal ? undefined : this.take(/x\{([0-9a-fA-F]+)}|x(?!\{)([0-9a-fA-F]{0,2})/y);
    const code = octal ?? hex;
    if (code) {
      const byte = Number.parseInt(code[1] || code[2] || "0", octal ? 8 : 16);
      return byte > 0xff ? malformed(`\\${code[0]} is more than a byte`) : byte;
    }
    const control = this.take(/c([ -~])/y)?.[1];
    if (control) return control.toUpperCase().charCodeAt(0) ^ 0x40;
    const [, kind, caret, long, short] = this.take(/([pP])(?:\{(\^?)([\w&]+)}|([A-Z]))/y) ?? [];
    if (kind) {
      const set = propertyClass(long ?? short ?? "") ?? malformed(`${long ?? short} is no Unicode property`);
      return (kind === "P") !== Boolean(caret) ? complement(set) : set;
    }
    const byte = this.byte();
    const letter = String.fromCharCode(byte);
    if (/[cgkLlNoPpUux]/.test(letter)) malformed(`\\${letter} is not valid here`);
    return CONTROL_ESCAPES.get(letter) ?? escapedClass(letter) ?? byte;
  }

  /** What follows an opening bracket. */
  characterClass(caseless: boolean): ByteSet {
    if (this.take(/:[^\]]{0,32}:]/y)) malformed("a POSIX class belongs inside brackets, as in [[:digit:]]");
    this.skipQuoteMarks();
    const negated = this.eat("^");
    const set = new Uint8Array(256);
    // A bracket that comes first is a member.
    do {
      const low = this.classMember(caseless);
      if (typeof low !== "number") include(set, low);
      else if (this.sees("-]") || !this.eat("-")) include(set, byteRange(low, low, caseless));
      else {
        const high = this.classMember(caseless);
        if (typeof high === "number" && high < low) malformed("a range in brackets runs backwards");
        include(set, byteRange(low, typeof high === "number" ? high : low, caseless));
        if (typeof high === "number") continue;
        // A class cannot end a range, so the dash is a member.
        include(set, high);
        set[0x2d] = 1;
      }
    } while (!this.eat("]"));
    return negated ? complement(set) : set;
  }

  private classMember(caseless: boolean): number | ByteSet {
    this.skipQuoteMarks();
    if (this.atEnd) malformed("a [ is never closed");
    const [, caret, name] = this.take(POSIX_CLASS) ?? [];
    let member: number | ByteSet;
    if (name === undefined) member = this.eat("\\") ? this.escape() : this.byte();
    else {
      const isCased = caseless && (name === "upper" || name === "lower");
      const set = posixClass(isCased ? "alpha" : name) ?? malformed(`[:${name}:] is no POSIX class`);
      member = caret ? complement(set) : set;
    }
    this.skipQuoteMarks();
    return member;
  }
}
