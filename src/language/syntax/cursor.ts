import type { Source } from "./source.js";
import { SyntaxFault, type Token } from "./token.js";
import type { Span } from "./tree.js";

const HINTS: Readonly<Record<string, string>> = {
  "%": "For a remainder, use Math.rem(a, b).",
  "=": "There is no += or -=. Write x = x + 1.",
  ".": "A float needs a digit on each side of its point: 0.5.",
  ",": "A comma goes at the end of a line, never at its start, and not after a call's last argument.",
  "{": "Blocks are written do … end, and maps [key: value].",
  do: '"do" must be on the same line as what it belongs to.',
  end: 'There may be one "end" too many, or a "do" missing.',
  "=>": "Write a map as [key: value].",
};

/** The parser's place in a run of tokens. */
export class Cursor {
  position = 0;
  /** Where the last no-parentheses call of several arguments ended. A comma after it would be ambiguous. */
  openCallEnd = -1;

  /** `depth` counts the expressions that are open. */
  constructor(
    readonly source: Source,
    private readonly tokens: readonly Token[],
    public depth = 0,
  ) {}

  peek(ahead = 0): Token {
    return (this.tokens[this.position + ahead] ?? this.tokens.at(-1)) as Token;
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** The next token's text if it is a symbol, or else the empty string. */
  symbol(): string {
    const token = this.peek();
    return token.kind === "symbol" ? token.text : "";
  }

  eat(symbol: string): boolean {
    const found = this.symbol() === symbol;
    if (found) this.position++;
    return found;
  }

  eatNewline(): boolean {
    const found = this.peek().kind === "eol";
    if (found) this.position++;
    return found;
  }

  /** Takes the symbol that closes `opener`, which may be on a line of its own. */
  close(symbol: string, opener: Span): void {
    this.eatNewline();
    if (this.eat(symbol)) return;
    const found = this.peek();
    if (found.kind !== "eof" && !/^(end|[)\]}])$/.test(this.symbol())) {
      throw this.unexpected(symbol === "end" ? undefined : `Expected "," or "${symbol}".`);
    }
    const hint = symbol === "end" ? 'Every "do" needs its own "end", the one in "else if … do" too.' : undefined;
    throw new SyntaxFault(opener, `This "${this.source.quote(opener)}" has no closing "${symbol}"`, hint, found.start);
  }

  /** From the start of `first` to the end of the last token taken. */
  spanFrom(first: Span): Span {
    return { start: first.start, end: this.peek(-1).end };
  }

  /** Whether the next token follows the last without a space. */
  isGlued(): boolean {
    return this.peek().start === this.peek(-1).end;
  }

  unexpected(fallbackHint?: string): SyntaxFault {
    const token = this.peek();
    if (token.kind === "eof") return new SyntaxFault(token, "The code ends in the middle of an expression");
    if (token.kind === "eol") return new SyntaxFault(token, "The line ends in the middle of an expression");
    const hint = token.kind === "key" ? "A map needs brackets here: [key: value]." : HINTS[this.symbol()];
    return new SyntaxFault(token, `Unexpected "${this.source.quote(token)}"`, hint ?? fallbackHint);
  }
}
