import { ValueMap } from "../../protocol/value/value.js";
import { Origin, type Piece } from "../syntax/origin.js";
import { Filler, namesIn } from "./filler.js";
import { findUses, type Use } from "./placeholders.js";
import { refuseMissing, refuseUnknown } from "./template-errors.js";

export interface Filled {
  readonly code: string;
  /** Absent if nothing was filled in. */
  readonly origin?: Origin;
  /** The first use of each placeholder that is left. */
  readonly missing: readonly Use[];
  /** The names that were given and that the template does not have. */
  readonly unknown: readonly string[];
}

/**
 * Fills in all of a template. Throws `InvalidContract` that names what is missing or unknown.
 *
 * @example fillTemplate("… amount > @LIMIT …", ValueMap.of({ LIMIT: 5n })).code;
 */
export function fillTemplate(text: string, define = ValueMap.EMPTY): Filled {
  const filled = fillSome(text, define);
  requireKnownNames(filled);
  refuseMissing({ text }, filled.missing);
  return filled;
}

/** Throws `InvalidContract` if a name was given that the template does not have. */
export function requireKnownNames({ code, unknown, missing }: Filled): void {
  refuseUnknown({ text: code }, unknown, missing);
}

/**
 * Fills in the placeholders that have a value, and leaves the others. Throws `InvalidContract` if the code is too
 * large, or if an inner template is not filled in whole.
 */
export function fillSome(text: string, define = ValueMap.EMPTY): Filled {
  const found = findUses(text);
  // In an ordinary contract, "@ALICE" is only text.
  const uses = define.size > 0 || found.some(({ quoted }) => !quoted) ? found : [];
  const { values, missing, unknown } = namesIn(uses, define);
  if (unknown.length === values.size) return { code: text, missing, unknown };

  const filler = new Filler();
  const { template, segments } = filler.fill({ text }, uses, values);
  let code = "";
  const pieces = segments.map(({ text, from, isFilling }): Piece => {
    code += text;
    return { start: code.length - text.length, from, isFilling };
  });
  return { code, origin: new Origin(template, pieces, [...filler.handedOut]), missing, unknown };
}
