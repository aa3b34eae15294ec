import { inflateRawSync } from "node:zlib";
import { type Code, isSameCode } from "../../chain/store/codes.js";
import { parse } from "../../language/syntax/parse.js";
import { Source } from "../../language/syntax/source.js";
import { childrenOf, type Node } from "../../language/syntax/tree.js";
import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import { identical } from "../../protocol/value/value.js";

export type Comparison =
  | { readonly match: "exact" | "equivalent" }
  /** `location` is in the first code. */
  | { readonly difference: string; readonly location?: SourceLocation };

/** Both must be valid. Equivalent code differs in nothing but layout and comments, or in how it was compressed. */
export function compareCode(given: Code, actual: Code): Comparison {
  if (isSameCode(given, actual)) return { match: "exact" };
  if (given.contract && actual.contract) return compareModules(given.contract, actual.contract);
  if (given.contract || actual.contract) return { difference: "one is a script and the other is WebAssembly" };
  const pair = firstDifference(parse(given.code), parse(actual.code));
  if (!pair) return { match: "equivalent" };
  const [source, other] = [new Source(given.code), new Source(actual.code)];
  const location = source.locate(pair[0]);
  const excerpt = (text: Source, node: Node) =>
    JSON.stringify(text.text.slice(node.start, node.end).split("\n")[0]?.slice(0, 80));
  const line = other.lineOf(pair[1].start);
  return {
    difference: `line ${location.line} has ${excerpt(source, pair[0])} where line ${line} of the other has ${excerpt(other, pair[1])}`,
    location,
  };
}

function compareModules(a: WasmCode, b: WasmCode): Comparison {
  if (!inflateRawSync(a.bytecode).equals(inflateRawSync(b.bytecode))) return { difference: "the modules differ" };
  return identical(a.manifest, b.manifest) ? { match: "equivalent" } : { difference: "the manifests differ" };
}

/** `Code.is_same?` will not do: it takes 1 for 1.0, and minds on which line an interpolation stands. */
function firstDifference(a: Node, b: Node): readonly [Node, Node] | undefined {
  if (a.kind !== b.kind) return [a, b];
  const [own, others] = [childrenOf(a), childrenOf(b)];
  for (let position = 0; position < Math.min(own.length, others.length); position++) {
    const found = firstDifference(own[position] as Node, others[position] as Node);
    if (found) return found;
  }
  if (own.length !== others.length) return [own[others.length] ?? a, others[own.length] ?? b];
  return headOf(a) === headOf(b) ? undefined : [a, b];
}

/** A node without its place and its children. */
function headOf(node: Node): string {
  if (node.kind === "literal") return `${typeof node.value} ${node.value}`;
  return JSON.stringify(node, (key, value: unknown) => {
    if (key === "start" || key === "end") return undefined;
    return value !== node && typeof value === "object" && value !== null && "kind" in value ? null : value;
  });
}
