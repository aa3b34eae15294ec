import type { Literal, Span } from "./tree.js";

/** The tokens of one `#{…}`, ending in an `eof`. */
export interface Embedded extends Span {
  readonly tokens: readonly Token[];
}

export type StringPart = string | Embedded;

/** A `key` is `name:` or `"name":`. A `symbol` is an operator, punctuation or a reserved word. A `placeholder` is `@NAME`. */
export type TextKind = "identifier" | "alias" | "atom" | "key" | "symbol" | "sigil" | "placeholder" | "eol" | "eof";
type QuotedKind = "string" | "charlist" | "computedKey" | "computedAtom";

export type Token = Span &
  (
    | { [Kind in TextKind]: { readonly kind: Kind; readonly text: string } }[TextKind]
    | { [Kind in QuotedKind]: { readonly kind: Kind; readonly parts: readonly StringPart[] } }[QuotedKind]
    | { readonly kind: "literal"; readonly value: Literal["value"] }
  );

/** Text that is not Elixir. `parse` turns it into an `InvalidContract`. */
export class SyntaxFault {
  readonly code: string = "syntax";

  constructor(
    readonly span: Span,
    readonly message: string,
    readonly hint?: string,
    /** Where the parser was, if the fault is better shown elsewhere. */
    readonly noticedAt = span.start,
  ) {}
}

/** A fault that the real node's parser crashes on while it reports it. */
export class CrashingFault extends SyntaxFault {}

/** Code that is refused for its size, before work is done on it. */
export class SizeFault extends SyntaxFault {
  override readonly code = "code-too-large";

  constructor(offset: number, message: string) {
    super({ start: offset, end: offset }, message, "Split it into several contracts, or keep data in the state.");
  }
}

/** Far beyond what people write, and well within the stack. */
export const MAX_NESTING = 400;

export function tooDeep(span: Span): SyntaxFault {
  return new SyntaxFault(span, "The code is nested too deeply", "Move inner parts into variables.");
}
