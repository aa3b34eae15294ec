export type TokenKind = "comment" | "string" | "number" | "keyword" | "module" | "key" | "call";

/** What a line leaves open for the next. */
export interface Lexing {
  /** The quotes that would end the present string. */
  quote?: string;
}

const KEYWORDS = "actions|condition|do|else|end|export|false|for|fun|if|in|nil|throw|true";

const RULES: readonly (readonly [RegExp, TokenKind?])[] = [
  [/#.*/y, "comment"],
  [/0x[\da-f]+|0[bo]\d+|\d[\d_]*(?:\.\d[\d_]*(?:e[+-]?\d+)?)?|\?\\?\S/iy, "number"],
  [/[a-z_]\w*[?!]?:(?=\s|$)/iy, "key"],
  [new RegExp(`@\\w+|(?<!\\.)(?:${KEYWORDS})(?![\\w?!])`, "y"), "keyword"],
  [/[A-Z]\w*/y, "module"],
  [/[a-z_]\w*[?!]?(?=\()/y, "call"],
  [/\w+[?!]?|\s+|./sy],
];

/** Colours only: the node's compiler is what judges the code. */
export function nextToken(line: string, start: number, state: Lexing): { end: number; kind?: TokenKind } {
  const opening = state.quote ? undefined : /^(?:"""|"|')/.exec(line.slice(start, start + 3))?.[0];
  state.quote ??= opening;
  if (state.quote) {
    for (let at = start + (opening?.length ?? 0); at < line.length; at += line[at] === "\\" ? 2 : 1) {
      if (!line.startsWith(state.quote, at)) continue;
      const end = at + state.quote.length;
      state.quote = undefined;
      return { end, kind: "string" };
    }
    return { end: line.length, kind: "string" };
  }
  for (const [pattern, kind] of RULES) {
    pattern.lastIndex = start;
    if (pattern.test(line)) return { end: pattern.lastIndex, kind };
  }
  return { end: line.length };
}

export interface Token {
  readonly start: number;
  readonly end: number;
  readonly kind?: TokenKind;
}

export function tokenizeLines(lines: readonly string[]): Token[][] {
  const state: Lexing = {};
  return lines.map((line) => {
    const tokens: Token[] = [];
    for (let start = 0; start < line.length; start = tokens.at(-1)?.end ?? line.length) {
      const { end, kind } = nextToken(line, start, state);
      const before = tokens.at(-1);
      if (before && before.kind === kind) tokens[tokens.length - 1] = { ...before, end };
      else tokens.push({ start, end, kind });
    }
    return tokens;
  });
}
