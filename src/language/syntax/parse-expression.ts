import type { Cursor } from "./cursor.js";
import { BINARY_OPERATORS, UNARY_OPERATORS } from "./operators.js";
import { parseBareArguments, parseEnclosed, parseItems } from "./parse-items.js";
import { parseBody, parsePrimary } from "./parse-primary.js";
import { MAX_NESTING, SyntaxFault, tooDeep } from "./token.js";
import type { Node, Section, Span } from "./tree.js";

/** In the arguments of a call without parentheses, a `do` block belongs to the outermost call. */
type Blocks = "own" | "outer";

const SECTION_WORDS = new Set(["else", "rescue", "catch", "after"]);
const OPENERS = new Set(["(", "[", "{", "%{", "%", "<<", "fn", "!", "^", "not", "~~~", "@", "&"]);

export function parseExpression(cursor: Cursor, blocks: Blocks, leastPower = 0): Node {
  if (++cursor.depth > MAX_NESTING) throw tooDeep(cursor.peek());
  const first = cursor.peek();
  const expression = parseOperators(cursor, first, parseOperand(cursor, blocks), blocks, leastPower);
  cursor.depth--;
  return expression;
}

function parseOperators(cursor: Cursor, first: Span, operand: Node, blocks: Blocks, leastPower: number): Node {
  for (let left = operand; ; ) {
    const operator = cursor.symbol();
    const binding = BINARY_OPERATORS.get(operator);
    if (!binding || binding.power < leastPower) return left;
    const { start, end } = cursor.next();
    cursor.eatNewline();
    const right = parseExpression(cursor, blocks, binding.power + (binding.rightToLeft ? 0 : 1));
    left = { kind: "binary", operator, operatorSpan: { start, end }, left, right, ...cursor.spanFrom(first) };
  }
}

function parseOperand(cursor: Cursor, blocks: Blocks): Node {
  const operator = cursor.symbol();
  const power = UNARY_OPERATORS.get(operator);
  if (power === undefined) return parseAccesses(cursor, blocks);
  const sign = cursor.next();
  cursor.eatNewline();
  const first = cursor.peek();
  let operand = parseExpression(cursor, blocks, power);
  // Before a do block, Elixir's prefix operators take in all that follows.
  if (endsWithBlock(cursor, operand)) operand = parseOperators(cursor, first, operand, blocks, 0);
  return { kind: "unary", operator, operand, ...cursor.spanFrom(sign) };
}

function endsWithBlock(cursor: Cursor, node: Node): boolean {
  return "sections" in node && node.sections.length > 0 && node.end === cursor.peek(-1).end;
}

/** A name or a primary expression, and the fields, calls and brackets after it. */
function parseAccesses(cursor: Cursor, blocks: Blocks): Node {
  const first = cursor.peek();
  let node = first.kind === "identifier" ? parseName(cursor, first.text, blocks) : parsePrimary(cursor);
  while (!endsWithBlock(cursor, node)) {
    if (cursor.eat(".")) {
      node = parseMember(cursor, first, node, blocks);
    } else if (cursor.symbol() === "[") {
      const opener = cursor.peek();
      const [key, ...others] = parseEnclosed(cursor, "]");
      if (!key || others.length > 0) throw new SyntaxFault(cursor.spanFrom(opener), "Brackets take exactly one key");
      node = { kind: "index", target: node, key, ...cursor.spanFrom(first) };
    } else if (cursor.symbol() === "(" && "args" in node) {
      node = parseIndirectCall(cursor, first, node);
    } else break;
  }
  return node;
}

function parseName(cursor: Cursor, name: string, blocks: Blocks): Node {
  const { start, end } = cursor.next();
  const call = parseCall(cursor, blocks);
  if (!call) return { kind: "variable", name, start, end };
  return { kind: "call", name, nameSpan: { start, end }, ...call, ...cursor.spanFrom({ start, end }) };
}

function parseMember(cursor: Cursor, first: Span, target: Node, blocks: Blocks): Node {
  if (cursor.symbol() === "(") return parseIndirectCall(cursor, first, target);
  const member = cursor.peek();
  if (member.kind === "alias" && target.kind === "alias") {
    return { kind: "alias", name: `${target.name}.${member.text}`, start: first.start, end: cursor.next().end };
  }
  if (member.kind !== "identifier") {
    throw cursor.unexpected('A lowercase name must follow a dot. For any other key, write map["Key"].');
  }
  const { start, end } = cursor.next();
  const call = { name: member.text, args: [], sections: [], ...parseCall(cursor, blocks), ...cursor.spanFrom(first) };
  return target.kind === "alias"
    ? { kind: "moduleCall", module: target.name, nameSpan: { start: target.start, end }, ...call }
    : { kind: "field", target, nameSpan: { start, end }, ...call };
}

function parseIndirectCall(cursor: Cursor, first: Span, target: Node): Node {
  const parts = [target, ...parseEnclosed(cursor, ")")];
  return { kind: "foreign", description: "a call of a computed function", parts, ...cursor.spanFrom(first) };
}

/** What follows a name, if it makes a call. */
function parseCall(cursor: Cursor, blocks: Blocks): { args: Node[]; sections: Section[] } | undefined {
  const head = cursor.peek(-1);
  let args: Node[] | undefined;
  if (cursor.symbol() === "(" && cursor.isGlued()) args = parseEnclosed(cursor, ")");
  else if (startsArgument(cursor)) args = parseBareArguments(cursor);
  if (blocks === "own" && cursor.symbol() === "do") return { args: args ?? [], sections: parseSections(cursor, head) };
  return args && { args, sections: [] };
}

function startsArgument(cursor: Cursor): boolean {
  const token = cursor.peek();
  if (token.kind !== "symbol") return token.kind !== "eol" && token.kind !== "eof";
  if (token.text === "[") return !cursor.isGlued();
  if (token.text !== "-" && token.text !== "+") return OPENERS.has(token.text);
  // `x -1` calls x, while `x - 1`, `x-1` and `x -(1)` subtract.
  return !cursor.isGlued() && /[^ \t\r\n([<{%+\-/>:]/.test(cursor.source.text[token.end] ?? " ");
}

function parseSections(cursor: Cursor, head: Span): Section[] {
  const opener = cursor.peek();
  const sections: Section[] = [];
  do {
    const name = cursor.symbol();
    const word = cursor.next();
    sections.push({ name, body: parseBody(cursor, word), ...cursor.spanFrom(word) });
  } while (SECTION_WORDS.has(cursor.symbol()));
  cursor.close("end", opener);
  cursor.blocks.push({ head, opener, closer: cursor.peek(-1) });
  return sections;
}

/** A statement, or the head of a clause such as `a, b ->`, which only Elixir has. */
export function parseStatement(cursor: Cursor): Node {
  const first = cursor.peek();
  const parts = cursor.symbol() === "->" ? [] : [parseExpression(cursor, "own")];
  if (cursor.symbol() === ",") {
    const comma = cursor.unexpected();
    cursor.next();
    for (const part of parseItems(cursor).positional) parts.push(part);
    if (cursor.symbol() !== "->") throw new SyntaxFault(comma.span, comma.message, "A list needs brackets: [a, b].");
  }
  if (!cursor.eat("->")) return parts[0] as Node;
  cursor.eatNewline();
  parts.push(parseExpression(cursor, "own"));
  return { kind: "foreign", description: 'a clause with "->"', parts, ...cursor.spanFrom(first) };
}
