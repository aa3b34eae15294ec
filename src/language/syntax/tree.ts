// The tree of Elixir's syntax, of which both versions of the language accept a part. It holds whatever parses; each
// version's checks refuse the rest.

/** Offsets into the source. `Source.locate` turns them into a line and a column. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** `0xab` is the string "AB", `?a` an integer. A number has no sign: `-1` is a `Unary`. */
export interface Literal extends Span {
  readonly kind: "literal";
  readonly value: null | boolean | bigint | number | string;
}

/** `"a#{b}"`. An empty `#{}` is an empty `Block`. */
export interface Interpolation extends Span {
  readonly kind: "interpolation";
  readonly parts: readonly (string | Node)[];
}

/** `<<1, "a">>` */
export interface Bytes extends Span {
  readonly kind: "bytes";
  readonly items: readonly Node[];
}

/** `:ok`, and the key of `ok: 1`. */
export interface Atom extends Span {
  readonly kind: "atom";
  readonly name: string;
}

export interface Variable extends Span {
  readonly kind: "variable";
  readonly name: string;
}

/** A capitalised name that is not called: `Total`, `A.B`. */
export interface Alias extends Span {
  readonly kind: "alias";
  readonly name: string;
}

/** `@LIMIT` in a template. */
export interface Placeholder extends Span {
  readonly kind: "placeholder";
  readonly name: string;
}

/** A list that is empty or has an item without a key. `'ab'` is a list of integers. */
export interface ListLiteral extends Span {
  readonly kind: "list";
  readonly items: readonly Node[];
}

export interface Entry {
  readonly key: Atom;
  readonly value: Node;
}

/** `[a: 1, b: 2]`, or the same without brackets as a call's last argument. Never empty; keys may repeat. */
export interface Keywords extends Span {
  readonly kind: "keywords";
  readonly entries: readonly Entry[];
}

/** `%{"a" => 1}`. In `%{a: 1}` the key is an `Atom`. */
export interface MapLiteral extends Span {
  readonly kind: "map";
  readonly entries: readonly { readonly key: Node; readonly value: Node }[];
}

/** `{a, b}`, and `a: 1` in a list that is not all keywords. */
export interface Tuple extends Span {
  readonly kind: "tuple";
  readonly items: readonly Node[];
}

/** `-x`, `!x`, `not x`, `@version 1`. */
export interface Unary extends Span {
  readonly kind: "unary";
  readonly operator: string;
  readonly operand: Node;
}

/** Any operator with two sides, `=`, `in`, `..` and `|>` among them. */
export interface Binary extends Span {
  readonly kind: "binary";
  readonly operator: string;
  readonly operatorSpan: Span;
  readonly left: Node;
  readonly right: Node;
}

/** One part of `do … else … end`. */
export interface Section extends Span {
  /** `do` first; then `else`, `rescue`, `catch` or `after`. */
  readonly name: string;
  /** One statement as itself, or else a `Block`. */
  readonly body: Node;
}

/** `f(a)` or `f a`. `if`, `for`, `throw`, `fun`, `actions` and `condition` are calls too. */
export interface Call extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly nameSpan: Span;
  readonly args: readonly Node[];
  /** Empty without a `do` block. */
  readonly sections: readonly Section[];
}

/** `List.at(a, b)`, or `Map.new` without parentheses. */
export interface ModuleCall extends Span {
  readonly kind: "moduleCall";
  readonly module: string;
  readonly name: string;
  /** Covers `List.at`. */
  readonly nameSpan: Span;
  readonly args: readonly Node[];
  readonly sections: readonly Section[];
}

/** `target.name`. Elixir reads it as a call, so `target.name(1)` parses too. */
export interface Field extends Span {
  readonly kind: "field";
  readonly target: Node;
  readonly name: string;
  readonly nameSpan: Span;
  readonly args: readonly Node[];
  readonly sections: readonly Section[];
}

/** `target[key]` */
export interface Index extends Span {
  readonly kind: "index";
  readonly target: Node;
  readonly key: Node;
}

/** No statement, several, or a lone `!x`. Parentheses around any other one expression leave no trace. */
export interface Block extends Span {
  readonly kind: "block";
  readonly statements: readonly Node[];
  readonly parenthesized: boolean;
}

/** Elixir that no version of the language has: sigils, `fn`, `f.(x)`, clauses with `->`. */
export interface Foreign extends Span {
  readonly kind: "foreign";
  /** For messages: "a sigil". */
  readonly description: string;
  /** What sets it apart from others of its kind. */
  readonly parts: readonly (string | Node)[];
}

export type Node =
  | Literal
  | Interpolation
  | Bytes
  | Atom
  | Variable
  | Alias
  | Placeholder
  | ListLiteral
  | Keywords
  | MapLiteral
  | Tuple
  | Unary
  | Binary
  | Call
  | ModuleCall
  | Field
  | Index
  | Block
  | Foreign;

/** The statements of a body or of a whole source. */
export function statementsOf(body: Node): readonly Node[] {
  return body.kind === "block" ? body.statements : [body];
}

/** The nodes directly under one, in the order of the source. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "literal":
    case "atom":
    case "variable":
    case "alias":
    case "placeholder":
      return [];
    case "interpolation":
    case "foreign":
      return node.parts.filter((part) => typeof part !== "string");
    case "bytes":
    case "list":
    case "tuple":
      return node.items;
    case "keywords":
    case "map":
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case "unary":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "call":
    case "moduleCall":
      return [...node.args, ...node.sections.map(({ body }) => body)];
    case "field":
      return [node.target, ...node.args, ...node.sections.map(({ body }) => body)];
    case "index":
      return [node.target, node.key];
    case "block":
      return node.statements;
  }
}

/** Visits a node and all under it, parents first. */
export function walk(node: Node, visit: (node: Node) => void): void {
  visit(node);
  for (const child of childrenOf(node)) walk(child, visit);
}
