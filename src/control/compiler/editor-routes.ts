import { COMPLETION_KINDS, complete } from "../../language/assist/complete.js";
import { hover } from "../../language/assist/hover.js";
import { documentOf, type ScriptDocument } from "../../language/assist/script-document.js";
import { signatureHelp } from "../../language/assist/signatures.js";
import { MAX_SOURCE_BYTES } from "../../language/syntax/tokenize.js";
import type { Shape } from "../../support/fields/shape.js";
import { integer, list, number, object, oneOf, text } from "../../support/fields/shapes.js";
import { invalidRequest, type Route, route } from "./route.js";

const documentation = text.optional().describe("In Markdown.");

function routeAtCursor(
  path: string,
  summary: string,
  reply: Shape<unknown>,
  answer: (document: ScriptDocument, offset: number) => object,
): Route {
  return route({
    paths: [path],
    summary,
    request: {
      source: text
        .rule(({ length }) => length <= MAX_SOURCE_BYTES, "it is longer than a contract can be")
        .describe("A script or a template, which need not be valid."),
      offset: integer(0, MAX_SOURCE_BYTES).map(Number).describe("Of the cursor, in UTF-16 units from the start."),
    },
    reply,
    answer({ source, offset }) {
      if (offset > source.length) throw invalidRequest(`"offset" is past the end of the source, at ${source.length}.`);
      return answer(documentOf(source, offset), offset);
    },
  });
}

export const EDITOR_ROUTES = [
  routeAtCursor(
    "/complete",
    "What may be written at a place in a script",
    object({
      start: number.describe("An item replaces the text from here to the cursor."),
      items: list(object({ label: text, kind: oneOf(COMPLETION_KINDS), detail: text.optional(), documentation })),
    }),
    complete,
  ),
  routeAtCursor(
    "/signature",
    "The parameters of the call that a place in a script is in",
    object({
      help: object({
        signatures: list(object({ label: text, parameters: list(text), documentation })),
        activeSignature: number,
        activeParameter: number,
      }).nullable(),
    }),
    (document, offset) => ({ help: signatureHelp(document, offset) ?? null }),
  ),
  routeAtCursor(
    "/hover",
    "The type and the documentation of the name at a place in a script",
    object({ hover: object({ start: number, end: number, code: text, documentation }).nullable() }),
    (document, offset) => ({ hover: hover(document, offset) ?? null }),
  ),
];
