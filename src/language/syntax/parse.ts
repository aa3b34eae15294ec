import { InvalidContract } from "../../protocol/contract/failure.js";
import { Cursor } from "./cursor.js";
import { parseAll } from "./parse-primary.js";
import { Source } from "./source.js";
import { CrashingFault, SyntaxFault, tooDeep } from "./token.js";
import { tokenize } from "./tokenize.js";
import { childrenOf, type Node } from "./tree.js";

/** Code on which the real node's parser crashes instead of refusing it. `Code.is_valid?` then raises. */
export class ParserCrash extends InvalidContract {}

/** Chains such as `a + b + …` deepen the tree without nesting the parser. Every later stage recurses on it. */
const MAX_TREE_DEPTH = 1000;

/** Reads source as Elixir 1.14 does. Throws `InvalidContract`, and nothing else. */
export function parse(given: string | Source): Node {
  const source = typeof given === "string" ? new Source(given) : given;
  try {
    const tree = parseAll(new Cursor(source, tokenize(source.text)));
    checkDepth(tree);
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

function checkDepth(tree: Node): void {
  let level: readonly Node[] = [tree];
  for (let depth = 0; level[0]; depth++) {
    if (depth > MAX_TREE_DEPTH) throw tooDeep(level[0]);
    level = level.flatMap(childrenOf);
  }
}
