import type { Binary, Call, Field, Node, Span, Unary } from "../syntax/tree.js";
import { checkCall, checkModuleCall, checkPipe } from "./check-call.js";
import { type Context, defect, refuse, type Setting } from "./context.js";
import { constant, type Expression, spanOf, unknown } from "./expression.js";
import type { Body } from "./program.js";

const OPERATORS = ["+", "-", "*", "/", "==", "!=", "<", ">", "<=", ">=", "&&", "||", "++", ".."] as const;

/** What to write for the operators that Elixir has and contracts lack. */
const INSTEAD: Readonly<Record<string, string>> = {
  and: "Use &&.",
  or: "Use ||.",
  not: "Use !.",
  in: "Use List.in?(list, item).",
  "not in": "Use !List.in?(list, item).",
  "<>": 'Join strings by interpolation: "#{a}#{b}".',
  "**": "Use Math.pow(a, b).",
  "===": "Use ==.",
  "!==": "Use !=.",
  "=~": "Use Regex.match?(text, pattern).",
  "|": "Use List.prepend(list, item).",
  "<-": "Write: for item in list do … end.",
  "//": "A range has no step, and a comment starts with #.",
  "@": "There are no constants. Return the value from an exported function, or make this a template, with @NAME in capitals.",
};

export function checkBody(node: Node, setting: Setting, place: Context["place"], subject?: Context["subject"]): Body {
  const context: Context = { ...setting, place, subject, defects: [] };
  const root = checkBlock(node, context);
  return { root, defect: context.defects[0] };
}

/** A node as the body of something, which always has a scope. */
function checkBlock(node: Node, context: Context): Expression {
  if (node.kind === "block") return checkExpression(node, context);
  return { kind: "block", statements: [checkExpression(node, context)], leaks: false, ...spanOf(node) };
}

export function checkAll(nodes: readonly Node[], context: Context): Expression[] {
  return nodes.map((node) => checkExpression(node, context));
}

export function checkExpression(node: Node, context: Context): Expression {
  const span = spanOf(node);
  switch (node.kind) {
    case "literal":
      return context.report.isUnknown(node)
        ? { kind: "text", parts: [unknown(span)], ...span }
        : constant(node.value, span);
    case "placeholder":
      context.report.requireKnown(node);
      return unknown(span);
    case "interpolation": {
      const check = (part: string | Node) =>
        typeof part === "string" ? constant(part, span) : checkExpression(part, context);
      return { kind: "text", parts: node.parts.map(check), ...span };
    }
    case "bytes":
      return { kind: "bytes", parts: checkAll(node.items, context), ...span };
    case "atom":
      return { kind: "tuple", items: [constant(":atom", span), constant(node.name, span)], ...span };
    case "variable":
      if (node.name === "if") return unsupported(context, span, '"if" without a test');
      return { kind: "variable", name: node.name, ...span };
    case "alias": {
      const hint = "Start a variable with a lowercase letter, and put text in quotes.";
      if (node.name.includes("."))
        return unsupported(context, span, `the name ${context.report.source.quote(node)}`, hint);
      return defect(context, span, "always-raises", `${node.name} is neither a variable nor a call`, hint);
    }
    case "list":
      return { kind: "list", items: checkAll(node.items, context), ...span };
    case "keywords":
    case "map": {
      if (node.entries.some(({ key }) => context.report.isUnknown(key))) {
        const values = node.entries.map(({ value }) => checkExpression(value, context));
        return {
          kind: "block",
          statements: [{ kind: "list", items: values, ...span }, unknown(span)],
          leaks: false,
          ...span,
        };
      }
      const keys = node.entries.map(({ key }) => checkKey(key, node.kind, context));
      return { kind: "map", keys, values: node.entries.map(({ value }) => checkExpression(value, context)), ...span };
    }
    case "tuple":
      return checkTuple(node.items, span, context);
    case "unary":
      return checkUnary(node, context);
    case "binary":
      return checkBinary(node, context);
    case "call":
      return node.name === "if" ? checkIf(node, context) : (checkFor(node, context) ?? checkCall(node, context));
    case "moduleCall":
      return checkModuleCall(node, context);
    case "field":
      return checkField(node, context);
    case "index": {
      const target = checkExpression(node.target, context);
      return { kind: "lookup", target, key: checkExpression(node.key, context), ...span };
    }
    case "block":
      return { kind: "block", statements: checkAll(node.statements, context), leaks: node.parenthesized, ...span };
    case "foreign":
      return unsupported(context, span, node.description);
  }
}

function unsupported(context: Context, span: Span, what: string, hint?: string): Expression {
  return refuse(context, span, "unsupported-syntax", `The contract language does not have ${what}`, { hint });
}

function checkKey(key: Node, kind: "keywords" | "map", context: Context): string {
  if (kind === "map" && key.kind === "literal" && typeof key.value === "string") return key.value;
  if (kind === "keywords" && key.kind === "atom" && key.name !== "if") return key.name;
  if (kind === "keywords") unsupported(context, key, 'a key named "if"', 'Use Map.set(map, "if", value).');
  else unsupported(context, key, "%{} with such a key", "Write [key: value], or use Map.set for a computed key.");
  return "";
}

function checkTuple(items: readonly Node[], span: Span, context: Context): Expression {
  const first = items.length === 2 ? items[0] : undefined;
  if (first?.kind === "literal" && typeof first.value === "string") {
    return { kind: "tuple", items: checkAll(items, context), ...span };
  }
  if (first?.kind === "foreign") return unsupported(context, first, first.description, "Use Map.set(map, key, value).");
  if (first?.kind !== "atom") return unsupported(context, span, "tuples", "Use a list: [a, b].");
  return unsupported(context, span, "lists with keys on only some items", "Give every item a key, or none.");
}

function checkUnary(node: Unary, context: Context): Expression {
  const { operator } = node;
  if (operator === "//") {
    // Elixir reads it as a variable named / that is divided by what follows.
    checkExpression(node.operand, context);
    return defect(context, node, "always-raises", "// does not start a comment", "A comment starts with #.");
  }
  if (operator !== "!" && operator !== "-" && operator !== "+") {
    return unsupported(context, node, operator === "@" ? "attributes" : `the operator ${operator}`, INSTEAD[operator]);
  }
  return { kind: "unary", operator, operand: checkExpression(node.operand, context), ...spanOf(node) };
}

function checkBinary(node: Binary, context: Context): Expression {
  if (node.operator === "=") return checkAssignment(node, context);
  if (node.operator === "|>") return checkPipe(node, context);
  const { operatorSpan } = node;
  const operator = OPERATORS.find((known) => known === node.operator);
  if (!operator) return unsupported(context, operatorSpan, `the operator ${node.operator}`, INSTEAD[node.operator]);
  const left = checkExpression(node.left, context);
  const right = checkExpression(node.right, context);
  const isNoInteger = (end: Expression) =>
    end.kind === "list" || (end.kind === "constant" && typeof end.value !== "bigint");
  if (operator === ".." && (isNoInteger(left) || isNoInteger(right))) {
    return defect(context, node, "always-raises", "Both ends of a range must be integers", "Write them as in 1..10.");
  }
  return { kind: "binary", operator, operatorSpan, left, right, ...spanOf(node) };
}

function checkAssignment(node: Binary, context: Context): Expression {
  const { left, right } = node;
  if (right.kind === "call" && (right.name === "if" || right.name === "for")) {
    const hint = "Give the variable a first value before the block, and assign it inside.";
    return refuse(context, right.nameSpan, "assigned-block", `The result of "${right.name}" cannot be assigned`, {
      hint,
    });
  }
  if (left.kind !== "variable" || left.name === "if") {
    const hints: Partial<Record<Node["kind"], string>> = {
      field: 'Maps never change. Write map = Map.set(map, "key", value).',
      index: "Maps never change. Write map = Map.set(map, key, value).",
      alias: "Start a variable with a lowercase letter.",
      list: "Read each item with List.at(list, index).",
    };
    const hint = hints[left.kind] ?? "To compare, use ==.";
    return refuse(context, left, "invalid-assignment", "Only a variable can be assigned", { hint });
  }
  return { kind: "assign", name: left.name, value: checkExpression(right, context), ...spanOf(node) };
}

function checkField(node: Field, context: Context): Expression {
  if (node.name === "if") return unsupported(context, node.nameSpan, 'a field named "if"', 'Write map["if"].');
  if (node.args.length > 0 || node.sections.length > 0) {
    const hint = "To subtract, put a space on both sides of the minus. Values have no methods.";
    if (node.target.kind !== "variable") return unsupported(context, node, "calls on a value", hint);
    const message = `What follows "${node.name}" is read as its arguments, and is ignored`;
    context.report.warn(node, "ignored-arguments", message, hint);
  }
  const target = checkExpression(node.target, context);
  return { kind: "lookup", target, key: constant(node.name, node.nameSpan), ...spanOf(node) };
}

function checkIf(node: Call, context: Context): Expression {
  const hint = "Write: if test do … else … end.";
  const { args, sections, nameSpan } = node;
  const [test, options] = args;
  if (!test || args.length !== (sections.length > 0 ? 1 : 2)) {
    return refuse(context, nameSpan, "invalid-if", '"if" takes one test and a do block', { hint });
  }
  if (options) {
    if (options.kind !== "keywords" && (options.kind !== "list" || options.items.length > 0)) {
      return refuse(context, options, "invalid-if", '"if" needs a do block', { hint, crashes: true });
    }
    checkAll(args, context);
    return defect(context, nameSpan, "keyword-if", 'An "if" cannot be written with "do:"', hint);
  }
  const checkedTest = checkExpression(test, context);
  const [consequent, alternative, extra] = sections.map((section) =>
    section.name === "do" || section.name === "else"
      ? checkBlock(section.body, context)
      : unsupported(context, section, `"${section.name}"`),
  );
  if (extra) return defect(context, sections[2] ?? node, "always-raises", 'An "if" can have only one "else"', hint);
  return { kind: "if", test: checkedTest, consequent: consequent as Expression, alternative, ...spanOf(node) };
}

/** Any other call of `for` is one of a function by that name. */
function checkFor(node: Call, context: Context): Expression | undefined {
  const [head] = node.args;
  const [section] = node.sections;
  if (node.name !== "for" || !section || node.args.length + node.sections.length !== 2) return undefined;
  if (head?.kind !== "binary" || head.operator !== "in" || head.left.kind !== "variable") return undefined;
  const over = checkExpression(head.right, context);
  return { kind: "for", name: head.left.name, over, body: checkBlock(section.body, context), ...spanOf(node) };
}
