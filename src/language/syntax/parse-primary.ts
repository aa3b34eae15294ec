import { Cursor } from "./cursor.js";
import { parseStatement } from "./parse-expression.js";
import { buildList, parseEnclosed, parseEnclosedItems } from "./parse-items.js";
import { type StringPart, SyntaxFault, type Token } from "./token.js";
import type { Node, Span } from "./tree.js";

const BODY_CLOSERS = new Set([")", "]", "}", "end", "else", "rescue", "catch", "after"]);

/** Statements up to the end of the tokens. */
export function parseAll(cursor: Cursor): Node {
  const { start } = cursor.peek();
  const body = parseBody(cursor, { start, end: start });
  if (cursor.peek().kind !== "eof") throw cursor.unexpected();
  return body;
}

/** Statements up to whatever closes them. An empty body takes the place of its `opener`. */
export function parseBody(cursor: Cursor, opener: Span): Node {
  const statements = parseStatements(cursor);
  const [first, last] = [statements[0] ?? opener, statements.at(-1) ?? opener];
  return buildBlock(statements, false, { start: first.start, end: last.end });
}

function parseStatements(cursor: Cursor): Node[] {
  const statements: Node[] = [];
  eatSeparator(cursor);
  while (cursor.peek().kind !== "eof" && !BODY_CLOSERS.has(cursor.symbol())) {
    statements.push(parseStatement(cursor));
    if (!eatSeparator(cursor)) break;
  }
  return statements;
}

function eatSeparator(cursor: Cursor): boolean {
  const hadNewline = cursor.eatNewline();
  return cursor.eat(";") || hadNewline;
}

function buildBlock(statements: Node[], parenthesized: boolean, span: Span): Node {
  const only = statements.length === 1 ? statements[0] : undefined;
  // Elixir keeps a block around a lone negation, and the real node opens a scope for it.
  const isNegation = only?.kind === "unary" && (only.operator === "!" || only.operator === "not");
  if (!only || isNegation) return { kind: "block", statements, parenthesized, ...span };
  return parenthesized && only.kind === "block" ? { ...only, parenthesized } : only;
}

export function parseParts(cursor: Cursor, parts: readonly StringPart[]): (string | Node)[] {
  return parts
    .filter((part) => part !== "")
    .map((part) => (typeof part === "string" ? part : parseAll(new Cursor(cursor.source, part.tokens, cursor.depth))));
}

export function parsePrimary(cursor: Cursor): Node {
  const token = cursor.peek();
  if (token.kind === "symbol") return parseBracketed(cursor, token.text);
  const node = parseToken(cursor, token, { start: token.start, end: token.end });
  cursor.next();
  return node;
}

function parseToken(cursor: Cursor, token: Token, span: Span): Node {
  switch (token.kind) {
    case "literal":
      return { kind: "literal", value: token.value, ...span };
    case "atom":
    case "alias":
    case "placeholder":
      return { kind: token.kind, name: token.text, ...span };
    case "sigil":
      return { kind: "foreign", description: "a sigil", parts: [token.text], ...span };
    case "computedAtom":
      return { kind: "foreign", description: "an interpolated atom", parts: parseParts(cursor, token.parts), ...span };
    case "string":
      if (token.parts.length === 1) return { kind: "literal", value: token.parts[0] as string, ...span };
      return { kind: "interpolation", parts: parseParts(cursor, token.parts), ...span };
    case "charlist": {
      if (token.parts.length > 1) {
        const description = "interpolation in single quotes";
        return { kind: "foreign", description, parts: parseParts(cursor, token.parts), ...span };
      }
      const codes = Array.from(token.parts[0] as string, (character) => BigInt(character.codePointAt(0) as number));
      return { kind: "list", items: codes.map((value) => ({ kind: "literal", value, ...span })), ...span };
    }
    default:
      throw cursor.unexpected();
  }
}

function parseBracketed(cursor: Cursor, symbol: string): Node {
  const opener = cursor.peek();
  switch (symbol) {
    case "(": {
      cursor.next();
      const statements = parseStatements(cursor);
      cursor.close(")", opener);
      return buildBlock(statements, statements.length > 0, cursor.spanFrom(opener));
    }
    case "[":
      return buildList(parseEnclosedItems(cursor, "]"), cursor.spanFrom(opener));
    case "{":
    case "<<": {
      if (cursor.peek(cursor.peek(1).kind === "eol" ? 2 : 1).kind === "key") {
        throw new SyntaxFault(opener, `Keys cannot follow "${symbol}"`, "Write a map as [key: value].");
      }
      const items = parseEnclosed(cursor, symbol === "{" ? "}" : ">>");
      return { kind: symbol === "{" ? "tuple" : "bytes", items, ...cursor.spanFrom(opener) };
    }
    case "%{": {
      const { positional, pairs } = parseEnclosedItems(cursor, "}", true);
      if (positional.length === 0) return { kind: "map", entries: pairs, ...cursor.spanFrom(opener) };
      const parts = [...positional, ...pairs.flatMap(({ key, value }) => [key, value])];
      return { kind: "foreign", description: 'a map item without "=>"', parts, ...cursor.spanFrom(opener) };
    }
    case "fn": {
      cursor.next();
      const parts = parseStatements(cursor);
      cursor.close("end", opener);
      return { kind: "foreign", description: "an anonymous function", parts, ...cursor.spanFrom(opener) };
    }
    default:
      throw cursor.unexpected();
  }
}
