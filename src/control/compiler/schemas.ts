import { z } from "zod";
import { isList, type List, type Value, ValueMap } from "../../protocol/value.js";
import { isHex } from "../../support/hex.js";

// The parameters and the parts of replies that several routes share.

export const hex = z.string().refine(isHex, "expected hexadecimal digits, two for each byte");

/** These stay contract values, so that 1.0 stays a float and a large integer keeps its digits. */
export const EXACT_PARAMETERS: ReadonlySet<string> = new Set(["arguments", "call-value", "manifest"]);
/** In a query or a form, these are written as JSON. */
export const JSON_PARAMETERS: ReadonlySet<string> = new Set([...EXACT_PARAMETERS, "options", "version"]);

export const anyValue = z.custom<Value>((value) => value !== undefined);
export const callArguments = z
  .custom<List | ValueMap>((value) => isList(value) || value instanceof ValueMap, "expected an array or an object")
  .meta({ type: ["array", "object"], description: "In order, or by name." });

export const GIVEN_CODE = {
  source: z.string().optional().describe("A script's source."),
  code: z.string().optional().describe("Another name for `source`."),
  bytecode: hex
    .optional()
    .describe("In hexadecimal: with `manifest` a WebAssembly module, deflated or not; without it a script."),
  manifest: z
    .custom<ValueMap>((value) => value instanceof ValueMap, "expected an object")
    .meta({ type: "object", description: "A WebAssembly contract's manifest." })
    .optional(),
  options: z
    .strictObject({
      strict: z
        .boolean()
        .optional()
        .describe("For /compile: refuse what Archethic's node refuses. By default, as this node does."),
    })
    .optional(),
};

export const CONTRACT = {
  ...GIVEN_CODE,
  address: z.string().optional().describe("Any address of a chain, for the code in its last transaction."),
};

export const transactionVersion = z.literal([2, 3, 4]).describe("Of the transaction that carries the call.");

export const valueType = z
  .union([
    z.enum(["any", "nil", "boolean", "integer", "float", "number", "string", "hex", "address"]),
    z.record(z.string(), z.unknown()),
  ])
  .describe("A name, or {list: type}, {map: type}, {optional: type} or {record: [{name, type}]}.");

const typedNames = z.array(z.object({ name: z.string(), type: valueType }));

export const kind = z.enum(["script", "wasm"]);

export const contractInterface = z.object({
  kind,
  actions: z.array(z.object({ name: z.string().nullable(), arguments: typedNames })),
  triggers: z.array(
    z.object({
      kind: z.enum(["oracle", "interval", "datetime"]),
      cron: z.string().optional(),
      at: z.number().optional(),
    }),
  ),
  functions: z.array(z.object({ name: z.string(), arguments: typedNames, returns: valueType })),
  state: typedNames,
});

export const diagnostics = z.array(
  z.object({
    severity: z.enum(["error", "warning"]),
    code: z.string(),
    message: z.string(),
    hint: z.string().optional(),
    location: z.object({ line: z.number(), column: z.number(), length: z.number(), sourceLine: z.string() }).optional(),
  }),
);

export const refusal = z.looseObject({
  error: z.object({ code: z.string(), message: z.string() }),
  diagnostics: diagnostics.optional(),
});
