import type { Edit } from "../engine/contracts/mutation/plan.js";
import { lastAtOrBefore } from "../language/syntax/origin.js";
import { type Binary, childrenOf, type Keywords, type Node, type Span, statementsOf } from "../language/syntax/tree.js";
import { type Word, wordsOf } from "../language/template/match-template.js";

export const KINDS = [
  "edge",
  "direction",
  "arithmetic",
  "half",
  "condition",
  "dropped",
  "amount",
  "recipient",
  "inherit",
] as const;
export type Kind = (typeof KINDS)[number];

/** One mistake that an author might make. */
export interface Change extends Omit<Edit, "id"> {
  readonly kind: Kind;
}

const OPERATORS: Partial<Record<Kind, Readonly<Record<string, string>>>> = {
  edge: { "<": "<=", "<=": "<", ">": ">=", ">=": ">" },
  direction: { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "!=", "!=": "==" },
  arithmetic: { "+": "-", "-": "+", "*": "/", "/": "*" },
};
const JOINERS = ["&&", "||", "and", "or"];
/** Version 0 has no `Contract.` before them. */
const EFFECT = /^(throw|State\.(set|delete)|(Contract\.)?(add_\w+|set_code|set_content))$/;
/** What an inherit condition holds still unless it says otherwise. */
const KEPT_FIELDS = ["code", "content", "uco_transfers", "token_transfers"];
const BURN_ADDRESS = "0".repeat(68);

const isTrue = (node: Node) => node.kind === "literal" && node.value === true;
const entryOf = ({ entries }: Keywords, name: string) => entries.find(({ key }) => key.name === name);

function nameOf(node: Node): string {
  return node.kind === "moduleCall" ? `${node.module}.${node.name}` : node.kind === "call" ? node.name : "";
}

/** A call that is not the last of its block is there for what it does, as `require_owner()` is. */
function isDroppable(node: Node, isLast: boolean): boolean {
  if (EFFECT.test(nameOf(node))) return true;
  return !isLast && node.kind === "call" && node.sections.length === 0 && node.name !== "log";
}

class Finder {
  readonly changes: Change[] = [];
  private readonly words: readonly Word[];
  /** Where the statement that is being read starts. */
  private statement = 0;

  constructor(
    text: string,
    private readonly isLegacy: boolean,
  ) {
    this.words = wordsOf(text);
  }

  /** A file that others take in may hold statements or one expression, as well as declarations. */
  block(body: Node): void {
    const outer = this.statement;
    const statements = statementsOf(body);
    for (const node of statements) {
      this.statement = node.start;
      if (isDroppable(node, node === statements.at(-1))) this.add("dropped", this.whole(node), "");
      this.visit(node);
    }
    this.statement = outer;
  }

  private visit(node: Node): void {
    // What is in a string is a message, a key or another contract's code.
    if (node.kind === "interpolation" || nameOf(node) === "log") return;
    if (node.kind === "block") this.block(node);
    else if (node.kind === "call") this.call(node);
    else {
      if (node.kind === "binary") this.binary(node);
      if (node.kind === "keywords") this.transfer(node);
      if (node.kind === "unary" && node.operator === "!") this.add("direction", this.wordAt(node.start), "");
      for (const child of childrenOf(node)) this.visit(child);
    }
  }

  private call(node: Extract<Node, { kind: "call" }>): void {
    const { name, args, sections } = node;
    const [first] = args;
    const statements = sections[0] ? statementsOf(sections[0].body) : [];
    if (name === "condition") this.condition(args, statements.at(-1));
    else if (name !== "actions") for (const argument of args) this.visit(argument);
    if (name === "if" && first) {
      this.add("condition", this.whole(first), "true");
      const [only] = sections.length === 1 && statements.length === 1 ? statements : [];
      // To skip a lone statement is to drop it, which is a change of its own.
      if (!only || !isDroppable(only, true)) this.add("condition", this.whole(first), "false");
    }
    for (const { body } of sections) this.block(body);
  }

  private condition([header]: readonly Node[], verdict: Node | undefined): void {
    const last = header?.kind === "keywords" ? header.entries.at(-1) : undefined;
    const isInherit = (header?.kind === "variable" ? header.name : last?.key.name) === "inherit";
    const kind = isInherit ? "inherit" : "condition";
    const passes = (node: Node) => {
      if (!isTrue(node)) this.add(kind, this.whole(node), "true", node.start);
    };
    if (verdict) passes(verdict);
    if (verdict || !last) return;
    const rules = last.value.kind === "keywords" ? last.value.entries : [];
    const bracket = this.words[this.positionOf(last.key.start) + 1] as Word;
    const kept = KEPT_FIELDS.filter((field) => !rules.some(({ key }) => key.name === field));
    if (isInherit && bracket.key === "symbol [")
      for (const field of kept) this.add(kind, bracket, `[${field}: true${rules.length > 0 ? ", " : ""}`);
    for (const { key, value } of rules) {
      if (key.name === "origin_family") continue;
      passes(value);
      this.block(value);
    }
  }

  private binary(node: Binary): void {
    const { operator, operatorSpan } = node;
    for (const kind of KINDS) {
      const other = OPERATORS[kind]?.[operator];
      if (other) this.add(kind, operatorSpan, other);
    }
    if (!JOINERS.includes(operator)) return;
    const { start, end } = this.whole(node);
    const position = this.positionOf(operatorSpan.start);
    this.add("half", { start, end: (this.words[position + 1] as Word).start }, "");
    this.add("half", { start: (this.words[position - 1] as Word).end, end }, "");
  }

  private transfer(node: Keywords): void {
    const [to, amount] = [entryOf(node, "to"), entryOf(node, "amount")];
    if (!to || !amount) return;
    // Less, since more would often fail for want of funds, which any test notices. Version 0 counts in whole units.
    this.add("amount", this.wordAt(amount.key.start), this.isLegacy ? "amount: 1 +" : "amount: 0.5 *");
    this.add("recipient", this.whole(to.value), this.isLegacy ? `"${BURN_ADDRESS}"` : "Chain.get_burn_address()");
  }

  private add(kind: Kind, { start, end }: Span, replacement: string, statement = this.statement): void {
    this.changes.push({ kind, start, end, replacement, reach: { start: Math.min(statement, start), end } });
  }

  private positionOf(offset: number): number {
    return lastAtOrBefore(offset, this.words.length, (position) => (this.words[position] as Word).start);
  }

  private wordAt(offset: number): Word {
    return this.words[this.positionOf(offset)] as Word;
  }

  /** With the parentheses that its first and last operands are in, which the tree leaves out. */
  private whole({ start, end }: Span): Span {
    const [first, last] = [this.positionOf(start), this.positionOf(end - 1)];
    let [depth, unopened] = [0, 0];
    for (const { key } of this.words.slice(first, last + 1)) {
      depth += key === "symbol (" ? 1 : key === "symbol )" ? -1 : 0;
      unopened = Math.max(unopened, -depth);
    }
    return {
      start: (this.words[first - unopened] as Word).start,
      end: (this.words[last + depth + unopened] as Word).end,
    };
  }
}

/** In the order of the source. Some may not compile. */
export function changesIn(text: string, tree: Node, isLegacy: boolean): Change[] {
  const finder = new Finder(text, isLegacy);
  finder.block(tree);
  return finder.changes.sort((a, b) => a.start - b.start);
}

export const applyChange = (text: string, { start, end, replacement }: Change) =>
  text.slice(0, start) + replacement + text.slice(end);
