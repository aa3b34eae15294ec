import { HighlightStyle, LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Tag, tags } from "@lezer/highlight";
import { type Lexing, nextToken, type TokenKind } from "../source/tokenize.js";
import { completeFromNode, hoverFromNode, signatureFromNode } from "./assist.js";

const TAGS: Record<TokenKind, Tag> = {
  comment: tags.comment,
  string: tags.string,
  number: tags.number,
  keyword: tags.keyword,
  module: tags.namespace,
  key: tags.propertyName,
  call: tags.function(tags.variableName),
};

const language = StreamLanguage.define<Lexing>({
  startState: () => ({}),
  token(stream, state) {
    const { end, kind } = nextToken(stream.string, stream.pos, state);
    stream.pos = end;
    return kind ?? null;
  },
  tokenTable: TAGS,
  languageData: { commentTokens: { line: "#" }, autocomplete: completeFromNode },
});

const colours = HighlightStyle.define(Object.entries(TAGS).map(([kind, tag]) => ({ tag, class: `tok-${kind}` })));

export const contractLanguage = new LanguageSupport(language, [
  syntaxHighlighting(colours),
  hoverFromNode,
  signatureFromNode,
]);
