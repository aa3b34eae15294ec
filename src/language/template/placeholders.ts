import { SyntaxFault, type Token } from "../syntax/token.js";
import { tokenize } from "../syntax/tokenize.js";
import type { Span } from "../syntax/tree.js";

/** One `@NAME` in a template. */
export interface Use extends Span {
  readonly name: string;
  /** The string that it is in, if it is in one. */
  readonly quoted?: Span;
  /** Whether it is inside a `#{…}`. */
  readonly isEmbedded: boolean;
}

/** Not the end of a mail address, nor escaped as `\@`. */
const IN_TEXT = /(?:(?<![\w\\])|(?<=\\[nrt]))@([A-Z]\w*)/g;

/** In one template. A string may hold any number in a single token, and each takes memory. */
export const MAX_USES = 100_000;

/** The placeholders in a stretch of quoted text; one over `MAX_USES` at most. */
export function usesInText(text: string, { start, end }: Span): (Span & { readonly name: string })[] {
  const uses = [];
  for (const { 0: written, 1: name = "", index } of text.slice(start, end).matchAll(IN_TEXT)) {
    if (uses.push({ name, start: start + index, end: start + index + written.length }) > MAX_USES) break;
  }
  return uses;
}

/** The tokens of a source; none if it has a fault, which whoever parses it will report. */
export function tokensOf(text: string): readonly Token[] {
  try {
    return tokenize(text);
  } catch (error) {
    if (error instanceof SyntaxFault) return [];
    throw error;
  }
}

/** All that may be a placeholder, in the order of the source. Comments hold none. Past `MAX_USES`, strings hold none. */
export function findUses(text: string): Use[] {
  const uses: Use[] = [];
  const search = (tokens: readonly Token[], isEmbedded: boolean) => {
    for (const token of tokens) {
      const { start, end } = token;
      if (token.kind === "placeholder") uses.push({ name: token.text, start, end, isEmbedded });
      if (!`"'`.includes(text[start] ?? " ") || token.kind === "eof") continue;
      let from = start;
      const searchText = (to: number) => {
        const found = uses.length > MAX_USES ? [] : usesInText(text, { start: from, end: to });
        for (const { name, start, end } of found) uses.push({ name, start, end, quoted: token, isEmbedded });
      };
      for (const part of "parts" in token ? token.parts : []) {
        if (typeof part === "string") continue;
        searchText(part.start);
        search(part.tokens, true);
        from = part.end;
      }
      searchText(end);
    }
  };
  if (/@[A-Z]/.test(text)) search(tokensOf(text), false);
  return uses;
}
