import { HASH_ALGORITHMS } from "../../protocol/crypto/hash.js";
import { isTransactionType } from "../../protocol/transaction/transaction.js";
import { bytesToText } from "../../protocol/value/text.js";
import { fromHex, isHex } from "../../support/hex.js";
import type { Report } from "../check/report.js";
import {
  type Binary,
  type Call,
  childrenOf,
  type Field,
  type Interpolation,
  type Node,
  type Span,
  type Variable,
} from "../syntax/tree.js";
import { checkStatementKey } from "./check-keywords.js";
import { DRAFT_FUNCTIONS } from "./draft-functions.js";
import { constant, type Expression, equality, findExpression, negation, OPERATORS, read } from "./expression.js";
import { FUNCTIONS, STATEMENTS } from "./functions.js";

const HOLDERS = ["contract", "transaction", "next", "previous"];

/** What may follow a dot. Some of these no transaction has, and they read as nil. */
const FIELDS = new Set(
  `address authorized_public_keys code content keys origin_signature previous_public_key previous_signature recipients
   secrets timestamp token_ledger token_transfers type uco_ledger uco_transfers`.split(/\s+/),
);

/** Functions that a condition may not leave the first argument out of. */
const NEEDS_ALL_ARGUMENTS = new Set(["regex_extract", "get_token_id"]);
const VERSION_HINT = "Without a first line @version 1, a contract is in version 0.";

/** The real node upper-cases whatever is hexadecimal, be it a string or a name. */
function canonical(text: string): string {
  return isHex(text) ? text.toUpperCase() : text;
}

/** Checks one action or one field of a condition, in the order of the source, on which names depend. */
export class ExpressionChecker {
  private readonly bound: Set<string>;
  /** The names that the code itself has bound, in order. */
  private readonly declared: string[] = [];
  /** The statement whose arguments are being read. */
  private statement: string | undefined;

  /**
   * `subject` is the transaction whose fields a condition reads by their bare names; an action has none. `isDraft`
   * allows the forms that go with `get_calls()`.
   */
  constructor(
    private readonly report: Report,
    private readonly subject?: "next" | "transaction",
    private readonly isDraft = false,
  ) {
    this.bound = new Set(subject === "next" ? ["next", "previous"] : ["contract", "transaction"]);
  }

  check(node: Node): Expression {
    switch (node.kind) {
      case "literal":
        if (node.value === null) return this.refuse(node, "nil");
        return constant(typeof node.value === "string" ? canonical(node.value) : node.value, node);
      case "atom":
        return { kind: "pair", span: node, parts: [constant("atom", node), constant(canonical(node.name), node)] };
      case "variable":
        return this.variable(node);
      case "placeholder":
        this.report.requireKnown(node);
        return read(node, `@${node.name}`);
      case "interpolation":
        return this.interpolation(node);
      case "list":
        return { kind: "list", span: node, parts: this.checkAll(node.items) };
      case "keywords":
        return { kind: "list", span: node, parts: node.entries.map(({ key, value }) => this.pair(key, value)) };
      case "map":
        return { kind: "map", span: node, parts: node.entries.map(({ key, value }) => this.pair(key, value, true)) };
      case "tuple": {
        const [key, value, extra] = node.items;
        return key && value && !extra ? this.pair(key, value) : this.refuse(node, "A tuple");
      }
      case "unary": {
        const { operator } = node;
        if (operator === "!" && this.isDraft) return negation(this.check(node.operand), node);
        if (operator !== "+" && operator !== "-") return this.refuse(node, `The operator ${operator}`);
        return { kind: "sign", operator, span: node, parts: [this.check(node.operand)] };
      }
      case "binary":
        return this.binary(node);
      case "call":
        return this.call(node);
      case "field":
        return this.field(node);
      case "index":
        return { kind: "index", span: node, parts: this.checkAll([node.target, node.key]) };
      case "block":
        return this.block(node, this.checkAll(node.statements));
      case "moduleCall":
        return this.refuse(node.nameSpan, `${node.module}.${node.name}`);
      default:
        return this.refuse(node, this.report.source.quote(node));
    }
  }

  private bind(name: string): void {
    if (!this.bound.has(name)) this.declared.push(name);
    this.bound.add(name);
  }

  private checkAll(nodes: readonly Node[]): Expression[] {
    return nodes.map((node) => this.check(node));
  }

  private refuse(span: Span, what: string, hint = VERSION_HINT, crashes = false): Expression {
    this.report.error(span, "unexpected-term", `${what} is not allowed in version 0`, { hint, crashes });
    return constant(null, span);
  }

  private defect(span: Span, message: string, hint: string): Expression {
    this.report.warn(span, "always-raises", `${message}. The contract deploys, but this code always raises`, hint);
    return { kind: "defect", message, hint, span, parts: [] };
  }

  private variable(node: Variable, isAssigned = false): Expression {
    const name = canonical(node.name);
    if (FUNCTIONS.has(name) || STATEMENTS.has(name)) {
      const hint = `Call it with parentheses, or choose another name.`;
      if (this.subject || STATEMENTS.has(name)) return this.refuse(node, `${name} as a variable`, hint, true);
      return this.defect(node, `${name} is a function, and cannot be a variable`, hint);
    }
    if (this.bound.has(name)) return read(node, name);
    if (this.subject && FIELDS.has(name)) return read(node, this.subject, name);
    if (!isAssigned && !isTransactionType(name)) {
      const hint = this.report.closest(name, this.bound) ?? "Assign it first, or put it in quotes.";
      this.report.warn(
        node,
        "unassigned-variable",
        `${node.name} is not assigned, so it is the string "${name}"`,
        hint,
      );
    }
    return constant(name, node);
  }

  private interpolation(node: Interpolation): Expression {
    if (node.parts.length !== 2 && !this.isDraft) {
      const hint = 'A string may join exactly two parts, as in "n=#{n}" or "#{a}#{b}". Build a longer one in steps.';
      return this.refuse(node, "This interpolation", hint);
    }
    const parts = node.parts.map((part) =>
      typeof part === "string" ? constant(canonical(part), node) : this.check(part),
    );
    return { kind: "text", span: node, parts };
  }

  private pair(key: Node, value: Node, inMap = false): Expression {
    let name: string;
    if (key.kind === "atom") {
      if (this.statement) checkStatementKey(this.statement, key, value, this.report);
      name = inMap && isHex(key.name) ? bytesToText(fromHex(key.name)) : canonical(key.name);
    } else if (key.kind === "literal" && typeof key.value === "string") name = canonical(key.value);
    else return this.refuse(key, "A key that is not written out as a string or a name");
    return { kind: "pair", span: key, parts: [constant(name, key), this.check(value)] };
  }

  private field(node: Field): Expression {
    const { target, name } = node;
    const variable = this.isDraft && target.kind === "variable" ? canonical(target.name) : "";
    if (this.bound.has(variable) && FIELDS.has(name) && node.args.length === 0) return read(node, variable, name);
    if (target.kind !== "variable" || !HOLDERS.includes(target.name) || node.args.length + node.sections.length > 0) {
      return this.refuse(node, "This dot", `Only ${HOLDERS.join(", ")} have fields. Read a map with map["key"].`);
    }
    if (!FIELDS.has(name)) return this.refuse(node.nameSpan, `The field ${name}`, this.report.closest(name, FIELDS));
    if (this.bound.has(target.name)) return read(node, target.name, name);
    const hint = "An inherit condition has previous and next. All other code has contract and transaction.";
    return this.defect(node, `There is no ${target.name} here`, hint);
  }

  private binary(node: Binary): Expression {
    if (node.operator === "=") return this.assignment(node);
    if (node.operator === "|>") return this.pipe(node);
    if (node.operator === "!=" && this.isDraft)
      return negation(equality(this.check(node.left), this.check(node.right)), node);
    const operator = OPERATORS.find((allowed) => allowed === node.operator);
    if (operator) return { kind: "operator", operator, span: node, parts: this.checkAll([node.left, node.right]) };
    const word = new Map(Object.entries({ "&&": "and", "||": "or", "!=": "(a == b) == false" })).get(node.operator);
    return this.refuse(node.operatorSpan, `The operator ${node.operator}`, word && `Write ${word}. ${VERSION_HINT}`);
  }

  private assignment(node: Binary): Expression {
    if (this.subject || this.statement) return this.refuse(node, "An assignment here");
    const name = node.left.kind === "variable" ? this.variable(node.left, true) : this.check(node.left);
    const value = this.check(node.right);
    if (name.kind === "constant" && typeof name.value === "string") this.bind(name.value);
    if (name.kind === "read") {
      const message = `${this.report.source.quote(node.left)} keeps its first value: version 0 cannot assign twice`;
      this.report.warn(node.left, "second-assignment", message, "Use a new name.");
    }
    return { kind: "assign", span: node, parts: [name, value] };
  }

  private pipe(node: Binary): Expression {
    const piped = this.check(node.left);
    const { right } = node;
    if (right.kind === "variable" && FUNCTIONS.has(right.name) && !this.subject) {
      return { kind: "function", name: right.name, span: right, parts: [piped] };
    }
    const target = this.check(right);
    if (target.kind === "function" && !this.subject) return { ...target, parts: [piped, ...target.parts] };
    return this.defect(node, "Only a function in an action can be piped into", "Pass the value as an argument.");
  }

  private block(span: Span, parts: readonly Expression[]): Expression {
    for (const part of parts.slice(0, -1)) {
      const lost = part.kind === "if" && findExpression(part, ({ kind }) => kind === "statement" || kind === "assign");
      if (!lost) continue;
      const message = "What is written inside an if is lost when anything follows the if";
      this.report.warn(lost.span, "lost-write", message, "Make the if the last statement, or assign its value.");
    }
    return { kind: "block", span, parts };
  }

  private call(node: Call): Expression {
    const { name, args, sections } = node;
    if (name === "if") return this.conditional(node);
    if (this.isDraft && sections.length === 0) {
      if (name === "reduce") return this.reduce(node);
      const isKnown = name === "in?" || DRAFT_FUNCTIONS.has(name);
      if (isKnown) return { kind: "function", name, span: node, parts: this.checkAll(args) };
    }
    const isStatement = STATEMENTS.has(name);
    if (!isStatement && !FUNCTIONS.has(name)) {
      return this.refuse(node.nameSpan, name, this.report.closest(name, [...FUNCTIONS.keys(), ...STATEMENTS.keys()]));
    }
    if (isStatement ? this.subject || this.statement : !this.takes(node)) {
      return this.refuse(node, isStatement ? `${name} here` : `${name} with these arguments`);
    }
    if (isStatement) this.statement = name;
    const parts = this.checkAll([...args, ...sections.map(({ body }) => body)]);
    // The real node stops checking a statement's keys after the first function among them.
    this.statement = undefined;
    return { kind: isStatement ? "statement" : "function", name, span: node, parts };
  }

  private reduce(node: Call): Expression {
    const [, , callback] = node.args;
    const [clause, ...later] = callback?.kind === "foreign" && node.args.length === 3 ? childrenOf(callback) : [];
    const [item, result, first, extra] = clause?.kind === "foreign" ? childrenOf(clause) : [];
    if (item?.kind !== "variable" || result?.kind !== "variable" || !first || extra) {
      return this.refuse(node, "This reduce", "Write reduce(list, first, fn item, result -> … end).");
    }
    const operands = this.checkAll(node.args.slice(0, 2));
    const names = [canonical(item.name), canonical(result.name)] as const;
    const outer = this.declared.length;
    for (const name of names) this.bind(name);
    const body = this.block(node, this.checkAll([first, ...later]));
    for (const name of this.declared.splice(outer)) this.bound.delete(name);
    const lost = findExpression(body, ({ kind }) => kind === "statement");
    if (lost)
      this.report.warn(
        lost.span,
        "lost-write",
        "What is written inside a reduce is lost",
        "Write its result afterwards.",
      );
    return { kind: "reduce", names, span: node, parts: [...operands, body] };
  }

  private takes({ name, args, sections }: Call): boolean {
    const arity = FUNCTIONS.get(name)?.arity ?? 0;
    const [, algorithm] = args;
    if (name === "timestamp") return true;
    if (sections.length > 0) return false;
    if (args.length === arity - 1) return this.subject !== undefined && !NEEDS_ALL_ARGUMENTS.has(name);
    if (name !== "hash" || args.length !== 2) return args.length === arity && name !== "in?";
    const chosen = algorithm?.kind === "literal" ? algorithm.value : undefined;
    return chosen !== "keccak256" && HASH_ALGORITHMS.some((known) => known === chosen);
  }

  private conditional(node: Call): Expression {
    const { args, sections } = node;
    const stray = sections.find(({ name }) => name !== "do" && name !== "else");
    if (stray) return this.refuse(stray, stray.name);
    const parts = this.checkAll([...args, ...sections.map(({ body }) => body)]);
    if (args.length !== 1 || sections.length === 0 || sections.length > 2) {
      return this.defect(node, "An if needs one test and a do block", "Write if test do … end.");
    }
    return { kind: "if", span: node, parts: sections.length === 2 ? parts : [...parts, constant(null, node)] };
  }
}
