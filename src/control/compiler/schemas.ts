import { anyMap } from "../../protocol/transaction/transaction-fields.js";
import { boolean, hex, list, number, object, oneOf, text } from "../../support/fields/shapes.js";

// The parameters and the parts of replies that several routes share.

/** In a query or a form, these are written as JSON. */
export const JSON_PARAMETERS: ReadonlySet<string> = new Set([
  "arguments",
  "call-value",
  "define",
  "encoded_aci",
  "manifest",
  "offset",
  "options",
  "version",
]);

export const GIVEN_CODE = {
  source: text.optional().describe("A script's source."),
  code: text.optional().describe("Another name for `source`."),
  bytecode: hex
    .optional()
    .describe("In hexadecimal: with `manifest` a WebAssembly module, deflated or not; without it a script."),
  manifest: anyMap.optional().describe("A WebAssembly contract's manifest."),
  define: anyMap.optional().describe("Values for some or all of a template's placeholders, by name."),
  options: object(
    {
      strict: boolean
        .optional()
        .describe("For /compile: refuse what Archethic's node refuses. By default, as this node does."),
    },
    "refuse",
  ).optional(),
};

export const CONTRACT = {
  ...GIVEN_CODE,
  address: text.optional().describe("Any address of a chain, for the code in its last transaction."),
};

const VERSIONS = [2, 3, 4];
export const transactionVersion = number
  .map(Number)
  .where((version) => VERSIONS.includes(version), "2, 3 or 4")
  .annotate({ enum: VERSIONS })
  .describe("Of the transaction that carries the call.");

export const diagnostics = list(
  object({
    severity: oneOf(["error", "warning"]),
    code: text,
    message: text,
    hint: text.optional(),
    location: object({
      line: number,
      column: number,
      length: number,
      sourceLine: text,
      skipped: number.optional(),
      file: text.optional(),
    }).optional(),
  }),
);

export const refusal = object({
  error: object({ code: text, message: text }),
  diagnostics: diagnostics.optional(),
});
