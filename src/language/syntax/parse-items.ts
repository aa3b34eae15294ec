import type { Cursor } from "./cursor.js";
import { parseExpression } from "./parse-expression.js";
import { parseParts } from "./parse-primary.js";
import { CrashingFault } from "./token.js";
import type { Entry, Node, Span } from "./tree.js";

export interface Pair {
  readonly key: Node;
  readonly value: Node;
}

/** What commas separate: plain items, and then those with keys. */
export interface Items {
  readonly positional: Node[];
  readonly pairs: Pair[];
}

/** The arguments of a call without parentheses have no `closer`. */
export function parseItems(cursor: Cursor, closer?: string, allowsArrows = false): Items {
  const items: Items = { positional: [], pairs: [] };
  const blocks = closer ? "own" : "outer";
  const inCall = !closer || closer === ")";
  let hasKeys = false;
  do {
    if (cursor.symbol() === closer && (hasKeys || !inCall)) break;
    const key = parseKey(cursor);
    if (hasKeys && !key) throw cursor.unexpected("Items with keys must come last. Put brackets around them.");
    hasKeys = key !== undefined;
    const value = parseExpression(cursor, blocks);
    const mayTakeCommas = key ? !closer : inCall && items.positional.length === 0;
    if (cursor.openCallEnd === cursor.position && !mayTakeCommas) {
      throw new CrashingFault(value, "It is unclear which call these commas belong to", "Add parentheses to the call.");
    }
    if (key) items.pairs.push({ key, value });
    else if (allowsArrows && cursor.eat("=>")) {
      cursor.eatNewline();
      items.pairs.push({ key: value, value: parseExpression(cursor, blocks) });
    } else items.positional.push(value);
  } while (cursor.eat(","));
  return items;
}

function parseKey(cursor: Cursor): Node | undefined {
  const token = cursor.peek();
  if (token.kind !== "key" && token.kind !== "computedKey") return undefined;
  const { start, end } = cursor.next();
  cursor.eatNewline();
  return token.kind === "key"
    ? { kind: "atom", name: token.text, start, end }
    : { kind: "foreign", description: "an interpolated key", parts: parseParts(cursor, token.parts), start, end };
}

/** Reads from an opening symbol to its closer. */
export function parseEnclosedItems(cursor: Cursor, closer: string, allowsArrows = false): Items {
  const opener = cursor.next();
  cursor.eatNewline();
  const isEmpty = cursor.symbol() === closer || cursor.peek().kind === "eof";
  const items = isEmpty ? { positional: [], pairs: [] } : parseItems(cursor, closer, allowsArrows);
  cursor.close(closer, opener);
  return items;
}

/** As `parseEnclosedItems`, with the items that have keys gathered into a last one. */
export function parseEnclosed(cursor: Cursor, closer: string): Node[] {
  return gather(parseEnclosedItems(cursor, closer));
}

export function parseBareArguments(cursor: Cursor): Node[] {
  const args = gather(parseItems(cursor));
  if (args.length > 1) cursor.openCallEnd = cursor.position;
  return args;
}

function gather({ positional, pairs }: Items): Node[] {
  const [first, last] = [pairs[0], pairs.at(-1)];
  if (!first || !last) return positional;
  return [...positional, buildList({ positional: [], pairs }, { start: first.key.start, end: last.value.end })];
}

/** To Elixir, `[a: 1]` is `[{:a, 1}]`, so both are keywords. */
export function buildList({ positional, pairs }: Items, span: Span): Node {
  const tuples = pairs.map(
    ({ key, value }): Node => ({ kind: "tuple", items: [key, value], start: key.start, end: value.end }),
  );
  const items = [...positional, ...tuples];
  const entries = items.map(asEntry);
  return items.length > 0 && entries.every((entry) => entry !== undefined)
    ? { kind: "keywords", entries, ...span }
    : { kind: "list", items, ...span };
}

function asEntry(node: Node): Entry | undefined {
  if (node.kind !== "tuple" || node.items.length !== 2) return undefined;
  const [key, value] = node.items as [Node, Node];
  return key.kind === "atom" ? { key, value } : undefined;
}
