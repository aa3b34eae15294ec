import { type Code, encodeCode } from "../../chain/store/codes.js";
import type { Engine } from "../../engine/engine.js";
import { renderInterface } from "../../language/interface/render-interface.js";
import { renderTypes } from "../../language/interface/render-types.js";
import { anyMap } from "../../protocol/transaction-fields.js";
import { boolean, hex, number, object, oneOf, text } from "../../support/fields/shapes.js";
import { toHex } from "../../support/hex.js";
import { checkSource, hashOf, type SourceCheck } from "./check-source.js";
import { compareCode } from "./compare-code.js";
import { type ContractRequest, deployedCode, givenCode, givenCodes, requestedInterface } from "./find-code.js";
import { DetailedError, invalidRequest, route } from "./route.js";
import { CONTRACT, contractInterface, diagnostics, GIVEN_CODE, kind } from "./schemas.js";

function requireValid({ code, contract }: Code, strict: boolean): SourceCheck {
  const check = checkSource(contract ?? code, { strict });
  const error = check.diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new DetailedError("invalid_contract", error.message, check);
  return check;
}

const aci = route({
  paths: ["/aci"],
  summary: "A contract's interface, as JSON, as text and as TypeScript",
  request: {
    ...CONTRACT,
    name: text
      .where(({ length }) => length >= 1 && length <= 200, "1 to 200 characters")
      .default("Contract")
      .describe("What to call it in the text and the types."),
  },
  reply: object({ encoded_aci: contractInterface, interface: text, typescript: text }),
  answer(request, engine) {
    const described = requestedInterface(request, engine);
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
    size: number.describe("Compressed, in bytes. It must stay under `limit`."),
    limit: number,
    hash: hex.describe("SHA-256 of the code as a transaction carries it."),
    bytecode: hex.describe("A script's bytes, or the deflated module."),
    manifest: anyMap.optional(),
  }),
  answer(request, engine) {
    const code = givenCode(request);
    if (!code) throw invalidRequest('Give a script as "code", or a module as "bytecode" and "manifest".');
    const check = requireValid(code, request.options?.strict ?? engine.options.strict ?? false);
    return {
      ...check,
      bytecode: toHex(code.contract?.bytecode ?? encodeCode(code)),
      manifest: code.contract?.manifest,
    };
  },
});

function codesToCompare(request: ContractRequest, engine: Engine): [Code, Code] {
  const codes = givenCodes(request);
  if (codes.length + Number(request.address !== undefined) !== 2) {
    throw invalidRequest('Give two of "source", "bytecode" and "address" to compare.');
  }
  for (const code of codes) requireValid(code, false);
  if (request.address !== undefined) codes.push(deployedCode(request.address, engine));
  return codes as [Code, Code];
}

const validateByteCode = route({
  paths: ["/validate-byte-code"],
  summary: "Tells whether the code at an address, or some bytecode, is this source",
  request: CONTRACT,
  reply: object({
    match: oneOf(["exact", "equivalent"]).describe("Equivalent code differs only in layout, comments or compression."),
    hash: hex.describe("Of the code that was compared against."),
  }),
  answer(request, engine) {
    const [given, actual] = codesToCompare(request, engine);
    const comparison = compareCode(given, actual);
    const hash = hashOf(actual);
    if ("match" in comparison) return { ...comparison, hash };
    const message = `The code does not match: ${comparison.difference}`;
    const diagnostic = { severity: "error", code: "code-mismatch", message, location: comparison.location };
    throw new DetailedError("code_mismatch", message, { diagnostics: [diagnostic], hash });
  },
});

export const CODE_ROUTES = [aci, compile, validateByteCode];
