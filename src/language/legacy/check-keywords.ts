import { ORIGIN_FAMILIES, type OriginFamily } from "../../protocol/contract/contract.js";
import type { Report } from "../check/report.js";
import type { Entry, Node } from "../syntax/tree.js";

// The deploy-time checks of version 0 that look at how one `key: value` is written.

/** The value of a literal, a list for either kind of list, and undefined for anything computed. */
function written(node: Node): unknown {
  return node.kind === "literal" ? node.value : node.kind === "list" || node.kind === "keywords" ? [] : undefined;
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const TEXT: Rule = ["a string", (value) => typeof value === "string"];
const AMOUNT: Rule = ["a positive integer, in units of 10^-8", (value) => typeof value === "bigint" && value > 0n];

const STATEMENT_KEYS = new Map<string, ReadonlyMap<string, Rule>>([
  ["add_uco_transfer", new Map(Object.entries({ to: TEXT, amount: AMOUNT }))],
  [
    "add_token_transfer",
    new Map(
      Object.entries<Rule>({
        to: TEXT,
        amount: AMOUNT,
        token_address: TEXT,
        token_id: ["an integer", (value) => typeof value === "bigint"],
      }),
    ),
  ],
  ["add_ownership", new Map(Object.entries<Rule>({ secret: TEXT, authorized_keys: ["a map", Array.isArray] }))],
]);

export function checkStatementKey(statement: string, key: Entry["key"], value: Node, report: Report): void {
  const rules = STATEMENT_KEYS.get(statement);
  const rule = rules?.get(key.name);
  const wire = `invalid ${statement} arguments - ${key.name}`;
  if (rule) {
    const [expected, accepts] = rule;
    const literal = written(value);
    if (literal === undefined || accepts(literal)) return;
    report.error(value, "invalid-argument", `The "${key.name}" of ${statement} must be ${expected}`, { wire });
  } else if (rules && statement !== "add_ownership") {
    const hint = report.closest(key.name, rules.keys()) ?? `Its keys are ${[...rules.keys()].join(", ")}.`;
    report.error(key, "invalid-argument", `${statement} has no key "${key.name}"`, { hint, wire });
  }
}

/** Beside other fields, the real node takes any name that it happens to know, and crashes on the rest. */
export function readOriginFamily(value: Node, isAlone: boolean, report: Report): OriginFamily | undefined {
  const isBare = value.kind === "variable";
  const name = isBare ? value.name : written(value);
  const isStrict = isAlone && isBare;
  const family = ORIGIN_FAMILIES.find((known) => known === name);
  if (family) return family;
  if (!isStrict && name === "all") return undefined;
  if (!isStrict && name === "usb") return "unknown";
  report.error(value, "invalid-origin-family", `${report.source.quote(value)} is not an origin family`, {
    hint: `The families are ${ORIGIN_FAMILIES.join(", ")}.`,
    crashes: !isStrict,
  });
  return undefined;
}

/** The real node makes this check only where the field is the only one. */
export function checkLoneTransfers({ key, value }: Entry, report: Report): void {
  if (key.name !== "uco_transfers" && key.name !== "token_transfers") return;
  const isComparison = value.kind === "binary" && /^(==|[<>]=?)$/.test(value.operator);
  if (isComparison || value.kind === "map" || (value.kind === "call" && value.name === "if")) return;
  report.error(value, "invalid-condition", `On its own, ${key.name} must be a map, a comparison or an if`, {
    hint: `Write, for example, ${key.name}: size() > 0.`,
    wire: `must be a map or a code instruction starting by an comparator - ${key.name}`,
  });
}
