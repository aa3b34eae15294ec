import type { Source } from "./source.js";
import { SyntaxFault, type Token } from "./token.js";
import type { Span } from "./tree.js";

const HINTS: Readonly<Record<string, string>> = {
  "%": "For a remainder, use Math.rem(a, b).",
  "=": "To update a variable, write x = x + 1: there is no +=. To compare, use ==, <= or >=.",
  ".": "A float needs a digit on each side of its point: 0.5.",
  ",": "A comma goes at the end of a line, never at its start, and not after a call's last argument.",
  "{": "Blocks are written do … end, and maps [key: value].",
  do: 'A do block must follow "if", "for" or a declaration.',
  end: 'There may be one "end" too many, or a "do" missing.',
  "=>": "Write a map as [key: value].",
};

interface DoBlock {
  /** The name of its call. */
  readonly head: Span;
  readonly opener: Span;
  readonly closer: Span;
}

/** The parser's place in a run of tokens. */
export class Cursor {
  position = 0;
  /** Where the last no-parentheses call of several arguments ended. A comma after it would be ambiguous. */
  openCallEnd = -1;
  /** Those that have been closed. */
  readonly blocks: DoBlock[] = [];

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
    const written = this.source.quote(opener);
    if (found.kind !== "eof" && !/^(end|[)\]}])$/.test(this.symbol())) {
      const line = this.source.lineOf(opener.start);
      throw this.unexpected(symbol === "end" ? undefined : `The "${written}" on line ${line} is still open.`);
    }
    const hint = symbol === "end" ? 'Every "do" needs its own "end", the one in "else if … do" too.' : undefined;
    const culprit = (written === "do" && this.findOutdentedBlock()) || opener;
    throw new SyntaxFault(culprit, `This "${written}" has no closing "${symbol}"`, hint, found.start);
  }

  /** The first block to be closed by an `end` left of its own line has most likely taken another's. */
  private findOutdentedBlock(): Span | undefined {
    const { source } = this;
    const indentation = (span: Span) => source.locate(span).sourceLine.search(/\S/);
    const spansLines = ({ head, closer }: DoBlock) => source.lineOf(head.start) !== source.lineOf(closer.start);
    return this.blocks.filter(spansLines).find(({ head, closer }) => indentation(closer) < indentation(head))?.opener;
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
