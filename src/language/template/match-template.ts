import { keyOfTemplate, Origin, type Piece, type Template, type Written } from "../syntax/origin.js";
import { lineStartsOf } from "../syntax/source.js";
import type { Token } from "../syntax/token.js";
import { MAX_TOKENS } from "../syntax/tokenize.js";
import { findUses, tokensOf } from "./placeholders.js";

/** A token, spelt so that layout makes no difference: a factory's heredoc indents the code that it holds anew. */
export interface Word extends Written {
  readonly key: string;
  readonly startsStatement: boolean;
}

const ANY_CODE = "any code";
const ANY_TEXT = "any text";
const OPENERS = new Set(["(", "[", "{", "%{", "<<", "do", "fn"].map((symbol) => `symbol ${symbol}`));
const CLOSERS = new Set([")", "]", "}", ">>", "end"].map((symbol) => `symbol ${symbol}`));
/** Comparisons for each word of the code. A search that needs more is given up. */
const EFFORT = 50;

function keyOf(token: Token): string {
  if (token.kind === "literal")
    return typeof token.value === "string" ? `string ${token.value}` : `literal ${token.value}`;
  if ("text" in token) return `${token.kind} ${token.text}`;
  const parts = token.parts.map((part) => (typeof part === "string" ? part : `#{${part.tokens.map(keyOf).join()}}`));
  return `${token.kind} ${parts.join("").replace(/\s+/g, " ")}`;
}

/** The last is the end of the text. There are none if it has a syntax error. */
export function wordsOf(text: string): Word[] {
  const tokens = tokensOf(text);
  return tokens.flatMap((token, position) => {
    const before = tokens[position - 1];
    const startsStatement = before?.kind === "eol" || (before?.kind === "symbol" && before.text === ";");
    return token.kind === "eol" ? [] : { key: keyOf(token), start: token.start, end: token.end, startsStatement };
  });
}

/** A template's words, with those of its inner files in their places. There are none if they are too many to compile. */
function patternWords(template: Template, inner?: Template): Word[] {
  const uses = findUses(template.text);
  const included = Object.entries(template.inner ?? {});
  const wordsIn = new Map(
    included.map(([name, each]) => [`placeholder ${name}`, patternWords(each, each).slice(0, -1)]),
  );
  const words: Word[] = [];
  let next = 0;
  for (const word of wordsOf(template.text)) {
    const first = next;
    while ((uses[next]?.start ?? word.end) < word.end) next++;
    const key = next === first ? word.key : word.key.startsWith("placeholder ") ? ANY_CODE : ANY_TEXT;
    const startsStatement = word.startsStatement || (inner !== undefined && words.length === 0);
    for (const each of wordsIn.get(word.key) ?? [{ key, start: word.start, end: word.end, startsStatement, inner }])
      words.push(each);
    if (words.length > MAX_TOKENS) return [];
  }
  return words;
}

/** Recognises code that anyone filled in from one template, by its tokens. */
export class Pattern {
  private readonly template: Template;
  private readonly words: readonly Word[];
  /** How many of its words are no placeholder. */
  readonly fixedWords: number;

  constructor(template: Template | string) {
    this.template = typeof template === "string" ? { text: template } : template;
    this.words = patternWords(this.template);
    this.fixedWords = this.words.filter(({ key }) => key !== ANY_CODE).length;
  }

  /** A measure of its memory, in tokens. */
  get weight(): number {
    return Math.min(MAX_TOKENS, this.words.length + Math.ceil(keyOfTemplate(this.template).length / 100) + 1);
  }

  /** A placeholder takes as few words as it can, with their brackets closed, and one statement unless it starts one. */
  match(code: readonly Word[]): Origin | undefined {
    const { words } = this;
    const pieces: Piece[] = [];
    let effort = EFFORT * code.length;
    /** Whether the template's words up to its next placeholder are the code's. */
    const fits = (own: number, at: number) => {
      for (let ahead = 0; own + ahead < words.length && effort-- > 0; ahead++) {
        const { key } = words[own + ahead] as Word;
        const found = code[at + ahead]?.key;
        if (key === ANY_CODE) return true;
        if (key === ANY_TEXT ? !/^(string|key|charlist) /.test(found ?? "") : key !== found) return false;
      }
      return effort > 0;
    };
    if (words.length === 0 || !fits(0, 0)) return undefined;
    let at = 0;
    for (const [own, word] of words.entries()) {
      const first = at;
      const { start } = code[at] as Word;
      const isFilling = word.key === ANY_CODE;
      const last = pieces.at(-1);
      const follows = last && last.from.inner === word.inner && last.start - last.from.start === start - word.start;
      if (follows && !isFilling && !last.isFilling) {
        pieces[pieces.length - 1] = { ...last, from: { ...last.from, end: word.end } };
      } else pieces.push({ start, from: word, isFilling });
      if (!isFilling) at++;
      for (let depth = 0; isFilling && (depth > 0 || !fits(own + 1, at)); at++) {
        const { key, startsStatement } = code[at] ?? {};
        if (depth === 0 && at > first && startsStatement && !word.startsStatement) return undefined;
        depth += key && OPENERS.has(key) ? 1 : key && CLOSERS.has(key) ? -1 : 0;
        if (!key || depth < 0) return undefined;
      }
    }
    return new Origin(this.template, pieces);
  }
}

/** Equal for sources that differ only in their constants, as those do that a factory writes from one string. */
export function skeletonOf(text: string): string {
  const starts = lineStartsOf(text);
  let line = 0;
  const words = wordsOf(text).slice(0, -1);
  const bones = words.map(({ key, start }) => {
    while ((starts[line] ?? Number.POSITIVE_INFINITY) <= start) line++;
    return `${line} ${/^(string|literal) /.test(key) ? "" : key}`;
  });
  return bones.join("\n");
}
