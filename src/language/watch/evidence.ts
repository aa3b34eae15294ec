import type { Site, Watcher } from "../../protocol/contract/watcher.js";
import type { Value } from "../../protocol/value/value.js";
import { type Expression, flatten } from "../check/expression.js";
import { isComparison } from "../evaluate/compile-operator.js";
import type { Probes } from "./probes.js";

/** The expressions that can be the last word on a value. The test of an `if` is, when no branch follows. */
function verdictsOf(expression: Expression): Expression[] {
  if (expression.kind === "block") return expression.statements.slice(-1).flatMap(verdictsOf);
  if (expression.kind === "if") {
    const { test, consequent, alternative } = expression;
    return [test, consequent, ...(alternative ? [alternative] : [])].flatMap(verdictsOf);
  }
  const isLogical = expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
  return isLogical ? [expression.left, expression.right].flatMap(verdictsOf) : [expression];
}

/** What an expression compares or tests. */
function evidenceOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "binary" && isComparison(expression.operator)) return [expression.left, expression.right];
  if (expression.kind === "library" && expression.name.endsWith("?")) return expression.args;
  return expression.kind === "unary" && expression.operator === "!" ? [expression.operand] : [];
}

function isWrittenOut(expression: Expression): boolean {
  return flatten(expression).every(({ kind }) => ["constant", "list", "map", "subject"].includes(kind));
}

interface Role {
  /** Absent for a value that the source spells out. */
  readonly label: string | undefined;
  readonly decides: Expression | undefined;
}

/** What one run of a condition compared, each value under its source text, and where it was decided. */
export class Evidence implements Watcher {
  readonly values = new Map<string, Value>();
  decidedAt?: Expression;

  constructor(private readonly roles: ReadonlyMap<Site, Role>) {}

  evaluated(site: Site, value: Value): void {
    const role = this.roles.get(site);
    if (role?.label) this.values.set(role.label, value);
    if (role?.decides) this.decidedAt = role.decides;
  }
}

/** The sites of a compiled condition that its `Evidence` notes. */
export function rolesIn(root: Expression, probes: Probes): ReadonlyMap<Site, Role> {
  const verdicts = new Set(verdictsOf(root));
  const roles = new Map<Site, Role>();
  for (const expression of [...verdicts, ...flatten(root).flatMap(evidenceOf)]) {
    const point = probes.pointOf(expression);
    const label = isWrittenOut(expression) ? undefined : point?.text;
    if (point) roles.set(point, { label, decides: verdicts.has(expression) ? expression : undefined });
  }
  return roles;
}
