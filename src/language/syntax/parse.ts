import { LRUCache } from "lru-cache";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { Cursor } from "./cursor.js";
import { parseAll } from "./parse-primary.js";
import { Source } from "./source.js";
import { CrashingFault, SyntaxFault, tooDeep } from "./token.js";
import { MAX_TOKENS, tokenize } from "./tokenize.js";
import { childrenOf, type Node } from "./tree.js";

/** Code on which the real node's parser crashes instead of refusing it. `Code.is_valid?` then raises. */
export class ParserCrash extends InvalidContract {}

/** Chains such as `a + b + …` deepen the tree without nesting the parser. Every later stage recurses on it. */
const MAX_TREE_DEPTH = 1000;

/** An upgrade has its code checked, compared and compiled, one after the other. Trees never change. */
const recent = new LRUCache<string, { tree: Node; weight: number }>({
  maxSize: MAX_TOKENS / 10,
  sizeCalculation: ({ weight }) => weight,
});

const weigh = (text: string, { tokens }: { tokens: number }) =>
  Math.min(MAX_TOKENS, tokens + Math.ceil(text.length / 100) + 1);

/** A measure of the memory that a source takes once it is compiled. Long text counts too. */
export function weightOf(text: string): number {
  const known = recent.get(text);
  if (known) return known.weight;
  const counted = { tokens: 0 };
  try {
    tokenize(text, counted);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
  }
  return weigh(text, counted);
}

/** Reads source as Elixir 1.14 does. Throws `InvalidContract`, and nothing else. */
export function parse(given: string | Source): Node {
  const source = typeof given === "string" ? new Source(given) : given;
  const { text } = source;
  const known = recent.get(text);
  if (known) return known.tree;
  try {
    const counted = { tokens: 0 };
    const tree = parseAll(new Cursor(source, tokenize(text, counted)));
    checkDepth(tree, 0);
    recent.set(text, { tree, weight: weigh(text, counted) });
    return tree;
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const { code, message, hint, span, noticedAt } = error;
    const { line, column } = source.locate({ start: noticedAt, end: noticedAt });
    throw new (error instanceof CrashingFault ? ParserCrash : InvalidContract)(
      [{ severity: "error", code, message, hint, location: source.locate(span) }],
      `Parse error at line ${line} column ${column}`,
    );
  }
}

function checkDepth(node: Node, depth: number): void {
  if (depth > MAX_TREE_DEPTH) throw tooDeep(node);
  for (const child of childrenOf(node)) checkDepth(child, depth + 1);
}
