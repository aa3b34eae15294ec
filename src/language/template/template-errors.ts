import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { didYouMean } from "../../support/suggest.js";
import { Origin, type Template } from "../syntax/origin.js";
import { parse } from "../syntax/parse.js";
import { Source } from "../syntax/source.js";
import type { Use } from "./placeholders.js";

const MAX_NAMES_SHOWN = 30;

const listNames = (names: readonly string[]) =>
  `${names
    .slice(0, MAX_NAMES_SHOWN)
    .map((name) => `@${name.slice(0, 100)}`)
    .join(", ")}${names.length > MAX_NAMES_SHOWN ? ", …" : ""}`;

export const templateError = (code: string, message: string, more?: Pick<Diagnostic, "hint" | "location">) =>
  new InvalidContract([{ severity: "error", code, message, ...more }], message);

export const tooLarge = (message: string) =>
  templateError("code-too-large", message, { hint: "Split it into several contracts, or keep data in the state." });

/** A template as a source of its own. Only an inner one has a `file`, which its places then name. */
export function sourceOf(template: Template): Source {
  const from = { start: 0, end: template.text.length, inner: template.file === undefined ? undefined : template };
  return new Source(template.text, new Origin({ text: template.text }, [{ start: 0, from, isFilling: false }]));
}

/** `missing` is the first use of each placeholder that has no value. */
export function refuseMissing(template: Template, missing: readonly Use[]): void {
  const [first] = missing;
  if (!first) return;
  const { file } = template;
  const message = `${file ?? "The template"} needs a value for ${listNames(missing.map(({ name }) => name))}`;
  const where = file ? " beside its $file" : `, or --define ${first.name}=…`;
  const ifText = missing.some(({ quoted }) => quoted)
    ? " In a string, write \\@ for an @ that starts no placeholder."
    : "";
  const hint = `Give it as define: { ${first.name}: … }${where}.${ifText}`;
  throw templateError("missing-placeholder", message, { hint, location: sourceOf(template).locate(first) });
}

export function refuseUnknown(template: Template, unknown: readonly string[], uses: readonly Use[]): void {
  const [first] = unknown;
  if (first === undefined) return;
  // A syntax error hides every placeholder, and is then the cause.
  if (uses.length === 0) parse(sourceOf(template));
  const missing = uses.map(({ name }) => name);
  const meant = missing.find((name) => name.toLowerCase() === first.toLowerCase());
  const guess = meant ? ` Did you mean "${meant}"?` : didYouMean(first, missing);
  const left = missing.length > 0 ? ` It needs a value for ${listNames(missing)}.` : "";
  const message = `${template.file ?? "The source"} has no placeholder ${listNames(unknown)}.${guess}${left}`;
  throw templateError("unknown-placeholder", message);
}

/** For text that is put in as code, and is itself a template. */
export function unfilledInside(template: Template, use: Use, left: readonly string[]): InvalidContract {
  const message = `The code given for @${use.name} needs a value for ${listNames(left)}`;
  const hint = `Give it as ${use.name}: { $file: "…", define: { ${left[0]}: … } }.`;
  return templateError("missing-placeholder", message, { hint, location: sourceOf(template).locate(use) });
}
