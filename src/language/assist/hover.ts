import { quote } from "../interface/quote-name.js";
import { renderType } from "../interface/render-interface.js";
import { LIBRARY } from "../library/index.js";
import type { Node, Span } from "../syntax/tree.js";
import { nodesAt, stateKeyOf } from "./declarations.js";
import { MODULE_SUMMARIES } from "./library-summaries.js";
import type { ScriptDocument } from "./script-document.js";
import { declaredSignature, type Signature, signaturesOf } from "./signatures.js";

export interface Hover extends Span {
  /** A signature or a type, in the contract language. */
  readonly code: string;
  /** In Markdown. */
  readonly documentation?: string;
}

const GLOBALS = new Map([
  ["transaction", "The call, or the oracle's transaction. It is not stored until its action has run."],
  ["contract", "The contract's last transaction, with its balance."],
  ["previous", "The contract's last transaction, with its balance."],
  ["next", "The transaction that would continue the contract's chain."],
]);

const at = ({ start, end }: Span, code: string, documentation?: string): Hover => ({ start, end, code, documentation });

function ofSignatures(span: Span, signatures: readonly Signature[]): Hover | undefined {
  const [first] = signatures;
  return first && at(span, signatures.map(({ label }) => label).join("\n"), first.documentation);
}

function ofModule({ start }: Span, module: string): Hover | undefined {
  const names = LIBRARY.get(module)?.flatMap(({ name, portableSpelling }) => (portableSpelling ? [] : `\`${name}\``));
  const documentation = `${MODULE_SUMMARIES[module]}\n\n${[...new Set(names)].join(", ")}`;
  return names && at({ start, end: start + module.length }, module, documentation);
}

/** The names in `a.b.c`. */
function pathOf(node: Node): string[] | undefined {
  if (node.kind === "variable") return [node.name];
  const target = node.kind === "field" ? pathOf(node.target) : undefined;
  return target && node.kind === "field" ? [...target, node.name] : undefined;
}

/** What the name at an offset is. */
export function hover(document: ScriptDocument, offset: number): Hover | undefined {
  const declared = document.declarationAt(offset);
  if (!declared) return undefined;
  const [node, parent] = nodesAt(declared.node, offset).reverse() as [Node, Node?];
  const span = "nameSpan" in node ? node.nameSpan : node;
  if (offset < span.start || offset > span.end) return undefined;
  if (span === declared.nameSpan && node !== declared.node)
    return ofSignatures(span, [declaredSignature(document, declared)]);
  const module = node.kind === "moduleCall" ? node.module : node.kind === "alias" ? node.name : undefined;
  if (module && offset < span.start + module.length) return ofModule(span, module);
  if (node.kind === "moduleCall") return ofSignatures(span, signaturesOf(document, `${node.module}.${node.name}`));
  if (node.kind === "call") return ofSignatures(span, signaturesOf(document, node.name));
  if (node.kind === "placeholder")
    return at(span, `@${node.name}`, "A placeholder, which `define` fills in at deployment.");
  const key = stateKeyOf(parent);
  if (key === node) {
    const type = document.stateTypes.get(key.value);
    return type && at(span, `state ${quote(key.value)}: ${renderType(type)}`);
  }
  const path = pathOf(node);
  // In a header, `transaction` is the name of a trigger.
  const isTrigger = parent?.kind === "keywords" && parent === declared.node.args[0];
  const type = path && !isTrigger ? document.typeAt(path, node.start) : undefined;
  const name = path?.join(".") ?? "";
  return (
    type && at(span, `${name}: ${renderType(type)}`, declared.globals.includes(name) ? GLOBALS.get(name) : undefined)
  );
}
