import { Source } from "../syntax/source.js";
import { type Node, type Span, walk } from "../syntax/tree.js";
import { bindingsAt, type Declared, nodesAt, stateKeyOf } from "./declarations.js";
import type { ScriptDocument } from "./script-document.js";

export interface OutlineItem {
  readonly kind: Declared["kind"];
  /** `vote(choice)`, `interval "0 * * * *"`, `inherit`. */
  readonly name: string;
  readonly detail: string;
  readonly span: Span;
  readonly nameSpan: Span;
}

export function outline({ declarations, text }: ScriptDocument): OutlineItem[] {
  const source = new Source(text);
  return declarations.map(({ kind, node, name, nameSpan, parameters }) => {
    const [options] = node.args;
    const time = options?.kind === "keywords" && options.entries.find(({ key }) => key.name === "at")?.value;
    const call = nameSpan === node.nameSpan ? "" : `(${parameters.map((each) => each.name).join(", ")})`;
    return {
      kind,
      // Many editors list names alone, and an action has its condition's.
      name:
        `${kind === "condition" ? "condition " : ""}${name}${time ? ` ${source.quote(time)}` : call}`.trim() || kind,
      detail: node.name === "export" ? "exported function" : kind,
      span: node,
      nameSpan,
    };
  });
}

/** Where the name at an offset is defined. An action leads to its condition and back, and a key of the state to its writes. */
export function definitions(document: ScriptDocument, offset: number): Span[] {
  const declared = document.declarationAt(offset);
  if (!declared) return [];
  const [node, parent] = nodesAt(declared.node, offset).reverse() as [Node, Node?];
  const span = "nameSpan" in node ? node.nameSpan : node;
  if (span === declared.nameSpan && declared.kind !== "function") {
    const other = declared.kind === "action" ? "condition" : "action";
    const isPartner = ({ kind, name, parameters }: Declared) =>
      kind === other && name === declared.name && parameters.length === declared.parameters.length;
    return document.declarations.filter(isPartner).map(({ nameSpan }) => nameSpan);
  }
  if (node.kind === "call") {
    const arities = document.functions.filter(({ name }) => name === node.name);
    const exact = arities.filter(({ parameters }) => parameters.length === node.args.length);
    return (exact.length > 0 ? exact : arities).map(({ nameSpan }) => nameSpan);
  }
  const key = stateKeyOf(parent);
  if (key === node) return writesOf(key.value, document);
  const binding = node.kind === "variable" && bindingsAt(declared, offset).get(node.name);
  return binding ? [binding] : [];
}

function writesOf(name: string, { declarations }: ScriptDocument): Span[] {
  const writes: Span[] = [];
  for (const { node } of declarations) {
    walk(node, (each) => {
      const key = each.kind === "moduleCall" && each.name === "set" ? stateKeyOf(each) : undefined;
      if (key?.value === name) writes.push(key);
    });
  }
  return writes;
}
