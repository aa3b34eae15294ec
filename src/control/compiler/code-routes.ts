import { type Code, encodeCode } from "../../chain/store/codes.js";
import type { Engine } from "../../engine/engine.js";
import { checkScript, draftOf } from "../../language/check-script.js";
import { renderInterface } from "../../language/interface/render-interface.js";
import { renderTypes } from "../../language/interface/render-types.js";
import { Pattern, wordsOf } from "../../language/template/match-template.js";
import { NODE_VERSION } from "../../protocol/transaction/transaction.js";
import { anyMap } from "../../protocol/transaction/transaction-fields.js";
import { boolean, hex, list, number, object, oneOf, text } from "../../support/fields/shapes.js";
import { toHex } from "../../support/hex.js";
import { type CheckOptions, checkSource, codeOf, hashOf, type SourceCheck } from "./check-source.js";
import { compareCode } from "./compare-code.js";
import {
  type ContractRequest,
  deployedCode,
  givenCode,
  givenCodes,
  requestedCode,
  requestedInterface,
} from "./find-code.js";
import { contractInterface, kind, readSavedInterface } from "./interface-shape.js";
import { DetailedError, invalidRequest, route } from "./route.js";
import { CONTRACT, diagnostics, GIVEN_CODE } from "./schemas.js";

function requireValid({ code, contract }: Code, options: CheckOptions): SourceCheck {
  const check = checkSource(contract ?? code, options);
  const error = check.diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new DetailedError("invalid_contract", error.message, check);
  return check;
}

const aci = route({
  paths: ["/aci"],
  summary: "A contract's interface, as JSON, as text and as TypeScript",
  request: {
    ...CONTRACT,
    encoded_aci: anyMap.optional().describe("In place of a contract: an interface that was saved, to render again."),
    name: text
      .where(({ length }) => length >= 1 && length <= 200, "1 to 200 characters")
      .default("Contract")
      .describe("What to call it in the text and the types."),
  },
  reply: object({ encoded_aci: contractInterface, interface: text, typescript: text }),
  answer(request, engine) {
    const saved = request.encoded_aci;
    if (saved && (givenCode(request) || request.address !== undefined)) {
      throw invalidRequest('Give a contract or "encoded_aci", not both.');
    }
    const described = saved ? readSavedInterface(saved, '"encoded_aci"') : requestedInterface(request, engine);
    return {
      encoded_aci: described,
      interface: renderInterface(described, request.name),
      typescript: renderTypes(described, request.name),
    };
  },
});

const compile = route({
  paths: ["/compile"],
  summary: "Checks code, and gives it as a transaction carries it",
  request: GIVEN_CODE,
  reply: object({
    kind,
    valid: boolean.annotate({ const: true }),
    diagnostics,
    placeholders: list(text).describe("The names that a template still needs values for."),
    size: number.describe("Compressed, in bytes. It must stay under `limit`."),
    limit: number,
    hash: hex.describe("SHA-256 of the code as a transaction carries it."),
    bytecode: hex
      .optional()
      .describe("A script's bytes, or the deflated module. A template has none until it is filled in."),
    manifest: anyMap.optional(),
  }),
  answer(request, engine) {
    const code = givenCode(request);
    if (!code) throw invalidRequest('Give a script as "code", or a module as "bytecode" and "manifest".');
    const { define, options } = request;
    const check = requireValid(code, { strict: options?.strict ?? engine.options.strict, define });
    const bytes = code.contract?.bytecode ?? encodeCode(codeOf(draftOf(code.code, define).code));
    return {
      ...check,
      bytecode: check.placeholders.length === 0 ? toHex(bytes) : undefined,
      manifest: code.contract?.manifest,
    };
  },
});

function codesToCompare(request: ContractRequest, engine: Engine): [Code, Code] {
  const codes = givenCodes(request);
  if (codes.length + Number(request.address !== undefined) !== 2) {
    throw invalidRequest('Give two of "source", "bytecode" and "address" to compare.');
  }
  for (const [position, code] of codes.entries())
    requireValid(code, { define: position === 0 ? request.define : undefined });
  if (request.address !== undefined) codes.push(deployedCode(request.address, engine));
  return codes as [Code, Code];
}

const validateByteCode = route({
  paths: ["/validate-byte-code"],
  summary: "Tells whether the code at an address, or some bytecode, is this source",
  request: CONTRACT,
  reply: object({
    match: oneOf(["exact", "equivalent", "template"]).describe(
      "Equivalent code differs only in layout, comments or compression. A template fits, with whatever is in its placeholders.",
    ),
    hash: hex.describe("Of the code that was compared against."),
  }),
  answer(request, engine) {
    const [given, actual] = codesToCompare(request, engine);
    const hash = hashOf(actual);
    const { code, placeholders } = draftOf(given.code, request.define);
    if (placeholders.length > 0 && new Pattern(code).match(wordsOf(actual.code))) return { match: "template", hash };
    const comparison =
      placeholders.length > 0
        ? { difference: "it was not filled in from this template", location: undefined }
        : compareCode({ ...given, code }, actual);
    if ("match" in comparison) return { ...comparison, hash };
    const message = `The code does not match: ${comparison.difference}`;
    const diagnostic = { severity: "error", code: "code-mismatch", message, location: comparison.location };
    throw new DetailedError("code_mismatch", message, { diagnostics: [diagnostic], hash });
  },
});

const compilerVersion = route({
  paths: ["/compiler-version"],
  summary: "The version of the language that some code is written in",
  request: CONTRACT,
  reply: object({
    kind,
    version: text.describe('Of a script "0" or "1". A module does not say what compiled it, and gives "wasm".'),
    archethic: text.describe("The version of the Archethic node that runs it as devnode does."),
  }),
  answer(request, engine) {
    const code = requestedCode(request, engine);
    const { kind } = requireValid(code, { define: request.define });
    const { source, placeholders } = draftOf(code.code, request.define);
    const version = code.contract ? kind : String(checkScript(source, { placeholders }).version);
    return { kind, version, archethic: NODE_VERSION };
  },
});

export const CODE_ROUTES = [aci, compile, validateByteCode, compilerVersion];
