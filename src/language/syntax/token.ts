import type { Literal, Span } from "./tree.js";

/** The tokens of one `#{…}`, ending in an `eof`. */
export interface Embedded extends Span {
  readonly tokens: readonly Token[];
}

export type StringPart = string | Embedded;

export type Token = Span &
  (
    | {
        /** A `key` is `name:` or `"name":`. A `symbol` is an operator, punctuation or a reserved word. */
        readonly kind: "identifier" | "alias" | "atom" | "key" | "symbol" | "sigil" | "eol" | "eof";
        readonly text: string;
      }
    | { readonly kind: "literal"; readonly value: Literal["value"] }
    | {
        readonly kind: "string" | "charlist" | "computedKey" | "computedAtom";
        readonly parts: readonly StringPart[];
      }
  );

/** Text that is not Elixir. `parse` turns it into an `InvalidContract`. */
export class SyntaxFault {
  constructor(
    readonly span: Span,
    readonly message: string,
    readonly hint?: string,
    /** Where the parser was, if the fault is better shown elsewhere. */
    readonly noticedAt = span.start,
  ) {}
}

/** Far beyond what people write, and well within the stack. */
export const MAX_NESTING = 400;

export function tooDeep(span: Span): SyntaxFault {
  return new SyntaxFault(span, "The code is nested too deeply", "Move inner parts into variables.");
}
