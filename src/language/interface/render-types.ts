import type { ContractInterface, TypedName, ValueType } from "../../protocol/contract/interface.js";
import { quoteName } from "./quote-name.js";

/** A script ignores the fields of an argument that it does not read; a WebAssembly contract refuses them. */
type Use = "result" | "script" | "wasm";

const property = (name: string) => quoteName(name, /^[A-Za-z_]\w*$/);
const union = (members: readonly string[]) => [...new Set(members)].join(" | ");
const NO_PROPERTIES = "Record<never, never>";

function typeScriptOf(type: ValueType, use: Use): string {
  switch (type) {
    case "any":
      return "unknown";
    case "nil":
      return "null";
    case "boolean":
      return "boolean";
    case "integer":
    case "float":
    case "number":
      return use === "result" ? "number" : "number | bigint";
    case "string":
    case "hex":
    case "address":
      return "string";
  }
  if ("map" in type) return `Record<string, ${typeScriptOf(type.map, use)}>`;
  if ("optional" in type) return `${typeScriptOf(type.optional, use)} | null`;
  if ("record" in type) return recordOf(type.record, use);
  const item = typeScriptOf(type.list, use);
  return `${use === "result" ? "" : "readonly "}${/^readonly|\|/.test(item) ? `(${item})` : item}[]`;
}

function recordOf(fields: readonly TypedName[], use: Use): string {
  const members = fields.map(({ name, type }) => {
    const mayLack = type === "any" || type === "nil" || (typeof type === "object" && "optional" in type);
    return `${property(name)}${mayLack ? "?" : ""}: ${typeScriptOf(type, use)}`;
  });
  if (use === "script") members.push("[key: string]: unknown");
  return members.length > 0 ? `{ ${members.join("; ")} }` : NO_PROPERTIES;
}

/** JavaScript's reserved words, in a module, and the words that start a type. */
const RESERVED = new Set(
  `abstract asserts await break case catch class const continue debugger default delete do else enum export extends false
   finally for function if implements import in infer instanceof interface keyof let new null package private protected
   public readonly return static super switch this throw true try typeof unique var void while with yield`.split(/\s+/),
);

/** A label cannot be quoted, and means nothing to the compiler. */
function labelOf(name: string): string {
  const label = name.replace(/[?!]$/, "").replace(/\W/g, "_");
  return /^[A-Za-z_]/.test(label) && !RESERVED.has(label) ? label : `_${label}`;
}

/** With a capital first, it is no keyword. */
function interfaceName(name: string): string {
  const words = name.match(/[A-Za-z0-9]+/g) ?? [];
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(joined) && joined !== "Record" ? joined : `Contract${joined}`;
}

function byName<T extends { readonly name: string | null }>(callables: readonly T[]): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const each of callables) {
    if (each.name === null) continue;
    const group = groups.get(each.name) ?? [];
    group.push(each);
    groups.set(each.name, group);
  }
  return [...groups];
}

function section(name: string, members: readonly string[]): string {
  const body = members.map((member) => `    ${member};\n`).join("");
  return `  ${name}: ${body ? `{\n${body}  }` : NO_PROPERTIES};\n`;
}

/**
 * A TypeScript interface, without imports, that makes the test library check `call`, `read` and `state`. `name` may be
 * a file's: "token-sale" gives `TokenSale`.
 *
 * @example writeFileSync("poll.ts", renderTypes(describeContract({ code, contract: null }), "Poll"));
 */
export function renderTypes({ kind, actions, functions, state }: ContractInterface, name = "Contract"): string {
  const labelled = (argument: TypedName) => `${labelOf(argument.name)}: ${typeScriptOf(argument.type, kind)}`;
  const tuples = (arities: readonly { readonly arguments: readonly TypedName[] }[]) =>
    union(arities.map((arity) => `[${arity.arguments.map(labelled).join(", ")}]`));
  const actionMembers = byName(actions).map(([action, arities]) => `${property(action)}: ${tuples(arities)}`);
  const functionMembers = byName(functions).map(([callee, arities]) => {
    const returns = union(arities.map((arity) => typeScriptOf(arity.returns, "result")));
    return `${property(callee)}: { args: ${tuples(arities)}; returns: ${returns} }`;
  });
  const stateMembers = state.map((key) => `${property(key.name)}?: ${typeScriptOf(key.type, "result")}`);
  const body =
    section("actions", actionMembers) + section("functions", functionMembers) + section("state", stateMembers);
  return `export interface ${interfaceName(name)} {\n${body}}\n`;
}
