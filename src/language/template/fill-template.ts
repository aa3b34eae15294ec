import { InvalidContract } from "../../protocol/contract/failure.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { didYouMean } from "../../support/suggest.js";
import { Origin, type Piece } from "../syntax/origin.js";
import { parse } from "../syntax/parse.js";
import { Source } from "../syntax/source.js";
import { MAX_SOURCE_BYTES } from "../syntax/tokenize.js";
import { walk } from "../syntax/tree.js";
import { findUses, type Use } from "./placeholders.js";
import { addressIn, codeIn, escapeText, writeItems, writeValue } from "./write-value.js";

export interface Filled {
  readonly code: string;
  /** Absent if nothing was filled in. */
  readonly origin?: Origin;
  /** The first use of each placeholder that is left. */
  readonly missing: readonly Use[];
  /** The names that were given and that the template does not have. */
  readonly unknown: readonly string[];
}

/** A placeholder that stands for statements, or for all the items of a list. */
type Role = "statements" | "items";

const MAX_NAMES_SHOWN = 30;

const listNames = (names: readonly string[]) =>
  `${names
    .slice(0, MAX_NAMES_SHOWN)
    .map((name) => `@${name}`)
    .join(", ")}${names.length > MAX_NAMES_SHOWN ? ", …" : ""}`;

/**
 * Fills in all of a template. Throws `InvalidContract` that names what is missing or unknown.
 *
 * @example fillTemplate("… amount > @LIMIT …", ValueMap.of({ LIMIT: 5n })).code;
 */
export function fillTemplate(template: string, define = ValueMap.EMPTY): Filled {
  const filled = fillSome(template, define);
  requireKnownNames(filled);
  const { missing } = filled;
  const names = missing.map(({ name }) => name);
  const [first] = missing;
  if (!first) return filled;
  const message = `The template needs a value for ${listNames(names)}`;
  const ifText = missing.some(({ quoted }) => quoted)
    ? " In a string, write \\@ for an @ that starts no placeholder."
    : "";
  const hint = `Give it as define: { ${first.name}: … }, or --define ${first.name}=….${ifText}`;
  const location = new Source(template).locate(first);
  throw new InvalidContract([{ severity: "error", code: "missing-placeholder", message, hint, location }], message);
}

/** Throws `InvalidContract` if a name was given that the template does not have. */
export function requireKnownNames({ code, origin, unknown, missing: uses }: Filled): void {
  const [first] = unknown;
  if (first === undefined) return;
  // A syntax error hides every placeholder, and is then the cause.
  if (!origin && uses.length === 0) parse(code);
  const missing = uses.map(({ name }) => name);
  const meant = missing.find((name) => name.toLowerCase() === first.toLowerCase());
  const guess = meant ? ` Did you mean "${meant}"?` : didYouMean(first, missing);
  const left = missing.length > 0 ? ` It needs a value for ${listNames(missing)}.` : "";
  const message = `The source has no placeholder ${listNames(unknown.map((name) => name.slice(0, 100)))}.${guess}${left}`;
  throw new InvalidContract([{ severity: "error", code: "unknown-placeholder", message }], message);
}

/** Fills in the placeholders that have a value, and leaves the others. */
export function fillSome(template: string, define = ValueMap.EMPTY): Filled {
  const values = new Map(define.entries().map(([name, value]) => [String(name).replace(/^@/, ""), value]));
  const found = findUses(template);
  // In an ordinary contract, "@ALICE" is only text.
  const uses = values.size > 0 || found.some(({ quoted }) => !quoted) ? found : [];
  const firstUses = new Map<string, Use>();
  for (const use of uses) if (!firstUses.has(use.name)) firstUses.set(use.name, use);
  const missing = [...firstUses.values()].filter(({ name }) => !values.has(name));
  const unknown = [...values.keys()].filter((name) => !firstUses.has(name));
  if (missing.length === firstUses.size) return { code: template, missing, unknown };

  const roles = rolesIn(template);
  const pieces: Piece[] = [];
  let code = "";
  let copied = 0;
  const copyUpTo = (end: number) => {
    pieces.push({ start: code.length, from: { start: copied, end }, isFilling: false });
    code += template.slice(copied, end);
  };
  for (const use of uses) {
    const value = values.get(use.name);
    // Past the limit the code is refused anyway.
    if (value === undefined || code.length > MAX_SOURCE_BYTES) continue;
    copyUpTo(use.start);
    pieces.push({ start: code.length, from: use, isFilling: true });
    code += use.quoted ? writeInText(value, use, template) : writeInCode(value, use, roles.get(use.start));
    copied = use.end;
  }
  copyUpTo(template.length);
  return { code, origin: new Origin(template, pieces), missing, unknown };
}

/** By the placeholder's offset. */
function rolesIn(template: string): Map<number, Role> {
  const roles = new Map<number, Role>();
  try {
    const tree = parse(template);
    walk(tree, (node) => {
      // A block's last statement gives its value.
      const statements = node.kind === "block" ? node.statements.slice(0, node === tree ? undefined : -1) : [];
      for (const each of statements) if (each.kind === "placeholder") roles.set(each.start, "statements");
      const only = node.kind === "list" && node.items.length === 1 ? node.items[0] : undefined;
      if (only?.kind === "placeholder") roles.set(only.start, "items");
    });
  } catch (error) {
    // It may parse once it is filled in, as `fun @NAME()` does.
    if (!(error instanceof InvalidContract)) throw error;
  }
  return roles;
}

function writeInCode(value: Value, { isEmbedded }: Use, role: Role | undefined): string {
  if (role === "statements" && typeof value === "string") return value;
  return role === "items" && isList(value) ? writeItems(value, isEmbedded) : writeValue(value, isEmbedded);
}

/** Strings mostly hold the code of another contract, so a value that is not text is written as that code needs it. */
function writeInText(value: Value, { start, end, quoted }: Use, template: string): string {
  const address = addressIn(value);
  if (address) return quoted?.start === start - 1 && quoted.end === end + 1 ? address : `0x${address}`;
  if (typeof value !== "string")
    return codeIn(value) ?? escapeText(writeValue(value, false).replace(/^\((-.*)\)$/, "$1"));
  const isWholeLine =
    /\n[ \t]*$/.test(template.slice(Math.max(0, start - 200), start)) &&
    /^[ \t]*\r?\n/.test(template.slice(end, end + 200));
  return isWholeLine ? value : escapeText(value);
}
