import { requireContract } from "../../chain/contract-state.js";
import { compressedCodeSize } from "../../chain/rules.js";
import { type Code, hasCode } from "../../chain/store/codes.js";
import { describeContract } from "../../engine/contracts/describe.js";
import type { Engine } from "../../engine/engine.js";
import { type Address, parseAddress } from "../../protocol/address.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import { bytesToText } from "../../protocol/value/text.js";
import type { ValueMap } from "../../protocol/value/value.js";
import type { Outputs } from "../../support/fields/shape.js";
import { fromHex } from "../../support/hex.js";
import { isWasmBinary } from "../../wasm/load-module.js";
import { packWasm } from "../../wasm/pack-wasm.js";
import { codeOf, requireDeployableSize } from "./check-source.js";
import { invalidRequest } from "./route.js";
import type { CONTRACT } from "./schemas.js";

export type ContractRequest = Outputs<typeof CONTRACT>;

function readBytecode(bytecode: Buffer, manifest: ValueMap | undefined): Code {
  const isModule = isWasmBinary(bytecode);
  if (manifest) return codeOf(isModule ? packWasm(bytecode, manifest) : { bytecode, manifest });
  if (isModule) throw invalidRequest('A WebAssembly module needs its "manifest".');
  return codeOf(bytesToText(bytecode));
}

/** The code in the request itself: its source, then its bytecode. */
export function givenCodes({ source, code, bytecode, manifest, define }: ContractRequest): Code[] {
  if (source !== undefined && code !== undefined) throw invalidRequest('Give "source" or "code", not both.');
  if (manifest && bytecode === undefined) throw invalidRequest('A "manifest" needs the module\'s "bytecode".');
  const text = source ?? code;
  if (define?.size && text === undefined) throw invalidRequest('"define" fills in a "source".');
  return [
    ...(text === undefined ? [] : [codeOf(text)]),
    ...(bytecode === undefined ? [] : [readBytecode(fromHex(bytecode), manifest)]),
  ];
}

export function givenCode(request: ContractRequest): Code | undefined {
  const [code, another] = givenCodes(request);
  if (another) throw invalidRequest('Give a source or "bytecode", not both.');
  return code;
}

export function deployedCode(given: string, { chains }: Engine): Code {
  const address = parseAddress(given);
  return requireContract(address, chains.last(address)).data;
}

export function describeCode(code: Code, { define }: ContractRequest): ContractInterface {
  requireDeployableSize(compressedCodeSize(code));
  return describeContract(code, define);
}

/** The one contract that a request names. */
export function requestedCode(request: ContractRequest, engine: Engine): Code {
  const given = givenCode(request);
  if (given && request.address === undefined) return given;
  if (!given && request.address !== undefined) return deployedCode(request.address, engine);
  throw invalidRequest('Give the contract as one of "source", "bytecode" and "address".');
}

export function requestedInterface(request: ContractRequest, engine: Engine): ContractInterface {
  return describeCode(requestedCode(request, engine), request);
}

/** Of a call's recipient: the code in the request, or else what is deployed there, if anything is. */
export function recipientInterface(
  request: ContractRequest,
  address: Address,
  { chains }: Engine,
): ContractInterface | undefined {
  const given = givenCode(request);
  if (given) return describeCode(given, request);
  const deployed = chains.last(address)?.data;
  return deployed && hasCode(deployed) ? describeContract(deployed) : undefined;
}
