import { DevnodeError } from "../../support/errors.js";
import { type Node, type Span, walk } from "../syntax/tree.js";
import { findUses } from "../template/placeholders.js";
import { bindingsAt, type Declared, nodesAt, stateKeyOf } from "./declarations.js";
import type { ScriptDocument } from "./script-document.js";

export interface Reference extends Span {
  /** Whether it declares the name, binds it first, or writes the key. */
  readonly isDefinition: boolean;
}

/** Something that has a name, with every place where that stands. A place has no quotes and no `@`. */
export interface Named {
  readonly kind: keyof typeof SPELLINGS;
  readonly references: readonly Reference[];
  /** Why the contract would mean something else under that name. */
  conflictWith(name: string): string | undefined;
}

const LOWER = { pattern: /^[a-z_]\w*[?!]?$/, rule: "letters, digits and _, and no capital or digit first" };
const SPELLINGS = {
  variable: LOWER,
  function: LOWER,
  action: LOWER,
  placeholder: { pattern: /^[A-Z]\w*$/, rule: "letters, digits and _, and a capital first" },
  key: { pattern: /^(?!.*#\{)[^"\\\p{Cc}]+$/u, rule: "no quote, backslash or #{" },
};
const RESERVED = new Set(
  `actions after and catch condition contract do else end export false fn for fun if in log next nil not or previous
  rescue throw transaction true when`.split(/\s+/),
);

const at = ({ start, end }: Span, isDefinition: boolean): Reference => ({ start, end, isDefinition });
const takenIf = (isTaken: boolean, name: string) => (isTaken ? `${name} is in use already` : undefined);
const isNamed = ({ nameSpan, node }: Declared) => nameSpan !== node.nameSpan;

function nodesOf({ node }: Declared): Node[] {
  const nodes: Node[] = [];
  walk(node, (each) => nodes.push(each));
  return nodes;
}

const variablesIn = (declared: Declared, name: string) =>
  nodesOf(declared).filter((each) => each.kind === "variable" && each.name === name);

function variable(document: ScriptDocument, declared: Declared, name: string, binding: Span): Named {
  const isBoundHere = ({ start }: Span) => bindingsAt(declared, start).get(name) === binding;
  const isArgument = declared.kind !== "function" && declared.parameters.some((each) => each === binding);
  /** A function can read the arguments of the action that calls it. */
  const readerOf = (wanted: string) =>
    document.functions.find((each) =>
      variablesIn(each, wanted).some(({ start }) => !bindingsAt(each, start).has(wanted)),
    );
  return {
    kind: "variable",
    references: variablesIn(declared, name)
      .filter(isBoundHere)
      .map((each) => at(each, each === binding)),
    conflictWith(other) {
      const reader = isArgument && (readerOf(name) ?? readerOf(other));
      if (reader) return `the function ${reader.name} reads the action's arguments by their names`;
      return takenIf(variablesIn(declared, other).length > 0, other);
    },
  };
}

/** With all its arities, since a pipe or a condition's field gives a call one argument more than it shows. */
function ownFunction({ declarations, functions }: ScriptDocument, name: string): Named {
  const references = declarations.flatMap((declared) =>
    nodesOf(declared).flatMap((node) => {
      if (node.kind !== "call" || node.name !== name) return [];
      const isHead = node.nameSpan === declared.nameSpan;
      return isHead && declared.kind !== "function" ? [] : at(node.nameSpan, isHead);
    }),
  );
  const isTaken = (other: string) => functions.some((each) => each.name === other);
  return { kind: "function", references, conflictWith: (other) => takenIf(isTaken(other), other) };
}

/** An action and its condition. */
function namedCall({ declarations }: ScriptDocument, { name, parameters }: Declared): Named {
  const called = (wanted: string) =>
    declarations.filter(
      (each) =>
        each.kind !== "function" &&
        isNamed(each) &&
        each.name === wanted &&
        each.parameters.length === parameters.length,
    );
  return {
    kind: "action",
    references: called(name).map(({ nameSpan, kind }) => at(nameSpan, kind === "action")),
    conflictWith: (other) => takenIf(called(other).length > 0, other),
  };
}

function stateKey({ declarations, text }: ScriptDocument, name: string): Named {
  const usesOf = (wanted: string) =>
    declarations.flatMap(nodesOf).flatMap((node) => {
      const key = stateKeyOf(node);
      if (key?.value !== wanted || text[key.start] !== '"') return [];
      return at({ start: key.start + 1, end: key.end - 1 }, node.kind === "moduleCall" && node.name === "set");
    });
  return { kind: "key", references: usesOf(name), conflictWith: (other) => takenIf(usesOf(other).length > 0, other) };
}

function placeholderAt({ text, placeholders }: ScriptDocument, offset: number): Named | undefined {
  const uses = findUses(text);
  const found = uses.find(({ start, end }) => start <= offset && offset <= end);
  return (
    found && {
      kind: "placeholder",
      references: uses.flatMap(({ name, start, end }) =>
        name === found.name ? at({ start: start + 1, end }, false) : [],
      ),
      conflictWith: (other) => takenIf(placeholders.includes(other), `@${other}`),
    }
  );
}

/** The variable, function, action, key of the state or placeholder at an offset, if the contract gave it its name. */
export function namedAt(document: ScriptDocument, offset: number): Named | undefined {
  const placeholder = placeholderAt(document, offset);
  const declared = document.declarationAt(offset);
  if (placeholder || !declared) return placeholder;
  const [node, parent] = nodesAt(declared.node, offset).reverse() as [Node, Node?];
  const span = "nameSpan" in node ? node.nameSpan : node;
  if (offset < span.start || offset > span.end) return undefined;
  if (span === declared.nameSpan && declared.kind !== "function")
    return isNamed(declared) ? namedCall(document, declared) : undefined;
  if (node.kind === "call")
    return document.functions.some(({ name }) => name === node.name) ? ownFunction(document, node.name) : undefined;
  const key = stateKeyOf(parent);
  if (key === node) return stateKey(document, key.value);
  if (node.kind !== "variable") return undefined;
  const binding = bindingsAt(declared, node.start).get(node.name);
  return binding && variable(document, declared, node.name, binding);
}

function whyUnnamed(document: ScriptDocument, offset: number): string {
  const declared = document.declarationAt(offset);
  const node = declared && nodesAt(declared.node, offset).at(-1);
  return node?.kind === "call" && offset <= node.nameSpan.end && !RESERVED.has(node.name)
    ? `the function ${node.name} is not declared in this file, and a rename sees no other`
    : "this is no variable, function, action, key of the state or placeholder";
}

/** The places to write a new name in. Throws `cannot_rename` unless the contract then does what it did. */
export function renameAt(document: ScriptDocument, offset: number, name: string): readonly Span[] {
  const refuse = (reason: string) => new DevnodeError("cannot_rename", `Cannot rename: ${reason}`);
  if (!document.isWhole) throw refuse("a line that does not parse may hide a use. Mend it first");
  const named = namedAt(document, offset);
  const [first] = named?.references ?? [];
  if (!named || !first) throw refuse(whyUnnamed(document, offset));
  if (document.text.slice(first.start, first.end) === name) return [];
  const { pattern, rule } = SPELLINGS[named.kind];
  if (!pattern.test(name)) throw refuse(`this name must have ${rule}`);
  if (named.kind !== "key" && RESERVED.has(name)) throw refuse(`${name} is a word of the language`);
  const conflict = named.conflictWith(name);
  if (conflict) throw refuse(conflict);
  return named.references;
}
