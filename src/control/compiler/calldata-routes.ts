import { findMismatch } from "../../language/interface/find-mismatch.js";
import { renderCall } from "../../language/interface/render-interface.js";
import { BURN_ADDRESS, parseAddress } from "../../protocol/address.js";
import { ByteReader, ByteWriter, EncodingError } from "../../protocol/bytes.js";
import type { ContractInterface, TypedName, ValueType } from "../../protocol/contract/interface.js";
import { readRecipient, writeRecipient } from "../../protocol/transaction/recipient-encoding.js";
import type { Recipient } from "../../protocol/transaction/transaction.js";
import { anyValue, callArguments, countOf } from "../../protocol/transaction/transaction-fields.js";
import { Exact } from "../../protocol/value/print-json.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { hex, list, object, text } from "../../support/fields/shapes.js";
import { fromHex, toHex } from "../../support/hex.js";
import { didYouMean } from "../../support/suggest.js";
import { matchSignature } from "../inputs/fit-arguments.js";
import { givenCode, recipientInterface } from "./find-code.js";
import { valueType } from "./interface-shape.js";
import { invalidRequest, route } from "./route.js";
import { GIVEN_CODE, transactionVersion } from "./schemas.js";

type Arguments = List | ValueMap;

/** A module takes null for any argument. A script takes raw bytes in some places where it takes hexadecimal. */
const EXCUSES = {
  wasm: (value: Value) => value === null,
  script: (value: Value, type: ValueType) => typeof value === "string" && type === "hex",
};

/** Checks the arguments, and gives them the form that the contract reads: a list for a script, a map for a module. */
function checkArguments({ kind, actions }: ContractInterface, action: string, args: Arguments): Arguments {
  const arities = actions.filter(({ name }) => name === action);
  if (arities.length === 0) {
    const names = actions.flatMap(({ name }) => name ?? []);
    throw new DevnodeError("unknown_action", `The contract has no action "${action}".${didYouMean(action, names)}`);
  }
  const matched = matchSignature(
    kind,
    arities.map((arity) => arity.arguments),
    args,
  );
  if (!matched) {
    throw new DevnodeError("invalid_arguments", `The arguments do not fit ${arities.map(renderCall).join(" or ")}`);
  }
  for (const [position, { name, type }] of matched.signature.entries()) {
    const mismatch = findMismatch(matched.values[position] ?? null, type, name, EXCUSES[kind]);
    if (mismatch) throw new DevnodeError("invalid_arguments", `Invalid arguments for ${action}: ${mismatch}`);
  }
  return matched.args;
}

function encode(recipient: Recipient, version: number): Buffer {
  const writer = new ByteWriter();
  writeRecipient(writer, recipient, version);
  return writer.finish();
}

const NO_RECIPIENT = "The 34 zero bytes after the first stand for the recipient. Put its address there before signing.";

const encodeCalldata = route({
  paths: ["/encode-calldata"],
  summary: "The bytes that stand for a call in what a transaction's sender signs",
  request: {
    ...GIVEN_CODE,
    address: text
      .optional()
      .describe(
        "The recipient. Without code in the request, it is required, and the call is checked against its code.",
      ),
    function: text
      .where((name) => name !== "", "a name")
      .nullable()
      .optional()
      .describe("The action. Leave it out for a call that names none."),
    arguments: callArguments.optional().describe("In order, or by name."),
    version: transactionVersion.optional().describe("Of the transaction: by default 3, and 4 for WebAssembly."),
  },
  reply: object({ calldata: hex, version: transactionVersion, note: text.optional() }),
  answer(request, engine) {
    if (request.address === undefined && !givenCode(request))
      throw invalidRequest('"address" is missing. Give it, or a "source".');
    const address = request.address === undefined ? BURN_ADDRESS : parseAddress(request.address);
    const { function: action = null, arguments: given = [] } = request;
    if (action === null && countOf(given) > 0) {
      throw invalidRequest('A call without a "function" has no place for "arguments".');
    }
    const contract = recipientInterface(request, address, engine);
    const args = action === null ? null : contract ? checkArguments(contract, action, given) : given;
    const version = request.version ?? (args instanceof ValueMap ? 4 : 3);
    if (args instanceof ValueMap && version < 4) {
      throw invalidRequest(`Arguments by name, as WebAssembly takes them, need "version" 4, not ${version}.`);
    }
    const note = request.address === undefined ? NO_RECIPIENT : undefined;
    return { calldata: toHex(encode({ address, action, args }, version)), version, note };
  },
});

function decode(bytes: Buffer, version: number): Recipient {
  const reader = new ByteReader(bytes);
  if ((bytes[0] ?? 0) > 1) throw new EncodingError("The first byte must be 0, or 1 for a call that names an action");
  const recipient = readRecipient(reader, version);
  if (!reader.atEnd) throw new EncodingError("Bytes are left over after the call");
  return recipient;
}

/** The bytes do not say which version they are. The SDK's comes first. */
function decodeAny(bytes: Buffer, versions: readonly number[]): Recipient & { version: number } {
  const faults: string[] = [];
  for (const version of versions) {
    try {
      return { ...decode(bytes, version), version };
    } catch (error) {
      if (!(error instanceof DevnodeError)) throw error;
      faults.push(`As version ${version}: ${error.message}.`);
    }
  }
  throw new DevnodeError("invalid_calldata", `The calldata is not a call. ${faults.join(" ")}`);
}

const decodeCalldata = route({
  paths: ["/decode-calldata", "/decode-calldata/source", "/decode-calldata/bytecode"],
  summary: "The call that some bytes stand for, with the names and types of its arguments",
  request: {
    ...GIVEN_CODE,
    calldata: hex,
    version: transactionVersion
      .optional()
      .describe("Of the transaction. By default the first of 3, 4 and 2 that fits."),
  },
  reply: object({
    address: hex,
    function: text.nullable(),
    arguments: list(object({ name: text.nullable(), type: valueType, value: anyValue })),
    version: transactionVersion,
  }),
  answer(request, engine) {
    const versions = request.version ? [request.version] : [3, 4, 2];
    const { address, action, args: carried, version } = decodeAny(fromHex(request.calldata), versions);
    const args = carried ?? [];
    const contract = recipientInterface(request, address, engine);
    const signatures = contract?.actions.filter(({ name }) => name === action).map((each) => each.arguments) ?? [];
    const parameters = (contract && matchSignature(contract.kind, signatures, args))?.signature ?? [];
    const typed = (value: Value, name: string | null, parameter?: TypedName) => ({
      name,
      type: parameter?.type ?? "any",
      value: new Exact(value),
    });
    const described = isList(args)
      ? args.map((value, position) => typed(value, parameters[position]?.name ?? null, parameters[position]))
      : args.entries().map(([key, value]) =>
          typed(
            value,
            typeof key === "string" ? key : null,
            parameters.find(({ name }) => name === key),
          ),
        );
    return { address, function: action, arguments: described, version };
  },
});

export const CALLDATA_ROUTES = [encodeCalldata, decodeCalldata];
