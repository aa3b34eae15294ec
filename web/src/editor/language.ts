import type { Completion, CompletionContext } from "@codemirror/autocomplete";
import { HighlightStyle, LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Tag, tags } from "@lezer/highlight";
import { type Lexing, nextToken, type TokenKind } from "../source/tokenize.js";

/** Each function of the standard library with its parameters, put in by the build. */
declare const LIBRARY_SIGNATURES: readonly (readonly [name: string, parameters: string])[];

const TAGS: Record<TokenKind, Tag> = {
  comment: tags.comment,
  string: tags.string,
  number: tags.number,
  keyword: tags.keyword,
  module: tags.namespace,
  key: tags.propertyName,
  call: tags.function(tags.variableName),
};

const FUNCTIONS: Completion[] = LIBRARY_SIGNATURES.map(([label, parameters]) => ({ label, detail: `(${parameters})` }));

function completeLibrary(context: CompletionContext) {
  const typed = context.matchBefore(/\b[A-Z]\w*(\.\w*)?/);
  return typed && !context.tokenBefore(["comment", "string"]) ? { from: typed.from, options: FUNCTIONS } : null;
}

const language = StreamLanguage.define<Lexing>({
  startState: () => ({}),
  token(stream, state) {
    const { end, kind } = nextToken(stream.string, stream.pos, state);
    stream.pos = end;
    return kind ?? null;
  },
  tokenTable: TAGS,
  languageData: { commentTokens: { line: "#" }, autocomplete: completeLibrary },
});

const colours = HighlightStyle.define(Object.entries(TAGS).map(([kind, tag]) => ({ tag, class: `tok-${kind}` })));

export const contractLanguage = new LanguageSupport(language, syntaxHighlighting(colours));
