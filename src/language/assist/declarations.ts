import { signatureOf } from "../check/check-program.js";
import { optionsOf } from "../check/header.js";
import { type Call, childrenOf, type Node, type Span, type Variable } from "../syntax/tree.js";

/** An action, a condition or a function, as far as its syntax tells. */
export interface Declared {
  readonly kind: "action" | "condition" | "function";
  readonly node: Call;
  /** Of a function or a named call; otherwise the trigger's. */
  readonly name: string;
  readonly nameSpan: Span;
  readonly parameters: readonly Variable[];
  /** The transactions that its code can read. */
  readonly globals: readonly string[];
}

const KINDS = new Map<string, Declared["kind"]>([
  ["actions", "action"],
  ["condition", "condition"],
  ["fun", "function"],
  ["export", "function"],
]);

export function declaredBy(node: Node): Declared | undefined {
  const kind = node.kind === "call" && KINDS.get(node.name);
  if (!kind) return undefined;
  const { keys, values, triggeredBy } = optionsOf(node);
  const [first] = node.args;
  const head = kind === "function" ? signatureOf(node) : keys.startsWith("triggered_by on") ? values[1] : undefined;
  const trigger = triggeredBy ?? (first?.kind === "variable" ? first.name : keys);
  const named = head?.kind === "call" || head?.kind === "variable" ? head : undefined;
  return {
    kind,
    node,
    name: named?.name ?? trigger,
    nameSpan: named?.kind === "call" ? named.nameSpan : (named ?? node.nameSpan),
    parameters: named?.kind === "call" ? named.args.filter((each) => each.kind === "variable") : [],
    globals: globalsOf(node, trigger),
  };
}

function globalsOf({ name }: Call, trigger: string): string[] {
  if (trigger === "inherit") return ["previous", "next"];
  return name === "export" || trigger === "interval" || trigger === "datetime"
    ? ["contract"]
    : ["contract", "transaction"];
}

/** The variables in scope at an offset, each where it was first bound. */
export function bindingsAt({ node, parameters }: Declared, offset: number): Map<string, Span> {
  const bindings = new Map<string, Span>();
  const bind = (variable: Node) => {
    if (variable.kind === "variable" && !bindings.has(variable.name)) bindings.set(variable.name, variable);
  };
  const visit = (each: Node): void => {
    if (each.start > offset) return;
    if (each.kind === "binary" && each.operator === "=") bind(each.left);
    if (each.kind !== "call" || each.sections.length === 0) {
      childrenOf(each).forEach(visit);
      return;
    }
    const [head] = each.args;
    // A loop's variable outlives its loop.
    if (each.name === "for" && head?.kind === "binary") bind(head.left);
    each.args.forEach(visit);
    const section = offset < each.end ? each.sections.findLast(({ start }) => start <= offset) : undefined;
    if (section) visit(section.body);
  };
  parameters.forEach(bind);
  visit(node);
  return bindings;
}

/** The nodes that hold an offset, innermost last. */
export function nodesAt(node: Node, offset: number): Node[] {
  const child = childrenOf(node).find(({ start, end }) => start <= offset && offset <= end);
  return child ? [node, ...nodesAt(child, offset)] : [node];
}

/** The `"votes"` of `State.get("votes")`. */
export function stateKeyOf(node: Node | undefined): (Node & { readonly value: string }) | undefined {
  const key = node?.kind === "moduleCall" && node.module === "State" ? node.args[0] : undefined;
  return key?.kind === "literal" && typeof key.value === "string" ? (key as Node & { value: string }) : undefined;
}
