import { InvalidContract } from "../protocol/contract/failure.js";
import { checkScript } from "./check-script.js";
import { Raise } from "./raise.js";
import { ParserCrash, parse } from "./syntax/parse.js";
import { Source } from "./syntax/source.js";
import { childrenOf, type Node } from "./syntax/tree.js";

/** Whether two sources have one tree, whatever their layout and comments. Broken sources compare by their errors. */
export function sameCode(a: string, b: string): boolean {
  return a === b || outlineOf(a) === outlineOf(b);
}

/** Whether the real node would deploy the source. Throws `Raise` where its parser crashes. */
export function isValidCode(source: string): boolean {
  try {
    checkScript(new Source(source), { strict: true });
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

function outlineOf(text: string): string {
  const source = new Source(text);
  const outline: unknown[] = [];
  // The real node strips the line numbers from tokens, but misses the tokens inside an interpolation.
  const describe = (node: Node, keepsLine: boolean): void => {
    const children = childrenOf(node);
    outline.push(node.kind, children.length, detailOf(node), keepsLine && hasLine(node) && source.lineOf(node.start));
    const isText = node.kind === "interpolation";
    for (const child of children) {
      if (isText) outline.push(source.lineOf(child.start));
      describe(child, keepsLine || isText);
    }
  };
  try {
    describe(parse(text), false);
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    return `${error.wireMessage}: ${error.message}`;
  }
  return JSON.stringify(outline);
}

function hasLine({ kind }: Node): boolean {
  return kind !== "literal" && kind !== "atom" && kind !== "list" && kind !== "keywords" && kind !== "block";
}

/** What a node holds besides its children. */
function detailOf(node: Node): unknown {
  switch (node.kind) {
    case "literal": {
      const { value } = node;
      if (typeof value === "number" && !Number.isInteger(value)) return value;
      return typeof value === "number" || typeof value === "bigint" ? [BigInt(value).toString()] : value;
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
