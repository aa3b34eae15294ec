import { isDeepStrictEqual } from "node:util";
import { InvalidContract } from "../protocol/contract/failure.js";
import { checkScript } from "./check-script.js";
import { Raise } from "./raise.js";
import { ParserCrash, parse } from "./syntax/parse.js";
import { Source } from "./syntax/source.js";
import { childrenOf, type Node } from "./syntax/tree.js";

/** Whether two sources have one tree, whatever their layout and comments. Broken sources compare by their errors. */
export function sameCode(a: string, b: string): boolean {
  if (a === b) return true;
  const [left, right] = [new Source(a), new Source(b)];
  // The real node strips the line numbers from tokens, but misses the tokens inside an interpolation.
  const areAlike = (one: Node, other: Node, isInText: boolean, startsText = false): boolean => {
    const [ones, others] = [childrenOf(one), childrenOf(other)];
    const keepsLine = startsText || (isInText && hasLine(one));
    const isText = one.kind === "interpolation";
    return (
      one.kind === other.kind &&
      ones.length === others.length &&
      isDeepStrictEqual(detailOf(one), detailOf(other)) &&
      (!keepsLine || left.lineOf(one.start) === right.lineOf(other.start)) &&
      ones.every((child, at) => areAlike(child, others[at] as Node, isInText || isText, isText))
    );
  };
  const [one, other] = [treeOrError(left), treeOrError(right)];
  return typeof one === "string" || typeof other === "string" ? one === other : areAlike(one, other, false);
}

const validTrees = new WeakSet<Node>();

/** Whether the real node would deploy the source. Throws `Raise` where its parser crashes. */
export function isValidCode(source: string): boolean {
  try {
    const tree = parse(source);
    if (!validTrees.has(tree)) checkScript(new Source(source), { strict: true });
    validTrees.add(tree);
    return true;
  } catch (error) {
    if (error instanceof ParserCrash) {
      const [{ location, hint } = {}] = error.diagnostics;
      throw new Raise(`Code.is_valid? cannot read line ${location?.line} of this code: ${error.message}`, hint);
    }
    if (error instanceof InvalidContract) return false;
    throw error;
  }
}

function treeOrError(source: Source): Node | string {
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    return `${error.wireMessage}: ${error.message}`;
  }
}

function hasLine({ kind }: Node): boolean {
  return kind !== "literal" && kind !== "atom" && kind !== "list" && kind !== "keywords" && kind !== "block";
}

/** What a node holds besides its children. */
function detailOf(node: Node): unknown {
  switch (node.kind) {
    case "literal": {
      const { value } = node;
      return typeof value === "number" && Number.isInteger(value) ? BigInt(value) : value;
    }
    case "interpolation":
    case "foreign":
      return node.parts.map((part) => (typeof part === "string" ? part : null));
    case "atom":
    case "variable":
    case "alias":
    case "placeholder":
      return node.name;
    case "unary":
    case "binary":
      return node.operator;
    case "call":
      return [node.name, node.sections.map(({ name }) => name)];
    case "moduleCall":
    case "field": {
      // Elixir's tree tells `Map.new` from `Map.new()`.
      const isBare = node.end === node.nameSpan.end;
      return ["module" in node && node.module, node.name, isBare, node.sections.map(({ name }) => name)];
    }
    case "block":
      return node.parenthesized;
    default:
      return null;
  }
}
