import { type Code, hasCode } from "../../chain/store/codes.js";
import { compile } from "../../engine/contracts/compile.js";
import { describeContract } from "../../engine/contracts/describe.js";
import type { Engine } from "../../engine/engine.js";
import type { Address } from "../../protocol/address.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import type { ContractInterface, TypedName } from "../../protocol/contract/interface.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";

const interfaces = new WeakMap<Contract, ContractInterface>();

/** The code that a call to this address would meet, even if it still waits in the pool. */
function codeAt(engine: Engine, address: Address): Code | undefined {
  const genesis = engine.pool.get(address)?.genesis ?? engine.chains.genesisOf(address);
  const last = engine.chains.head(genesis) ?? engine.pool.list({ chain: genesis }).at(-1)?.transaction;
  return last && hasCode(last.data) ? last.data : undefined;
}

/** Throws `InvalidContract`. */
export function interfaceOf(code: Code): ContractInterface {
  // Inferring a script's types takes a while, and compiled code is shared and cached.
  const compiled = compile(code);
  const described = interfaces.get(compiled) ?? describeContract(code);
  interfaces.set(compiled, described);
  return described;
}

type Arguments = List | ValueMap;
type Signature = readonly TypedName[];

/**
 * The signature that takes these arguments, and the arguments in the form that the contract reads: a list for a script,
 * and a map for WebAssembly, which may leave some out. Undefined if none takes them.
 */
export function matchSignature(kind: ContractInterface["kind"], signatures: readonly Signature[], given: Arguments) {
  const signature = signatures.find((each) => {
    if (isList(given)) return given.length === each.length;
    const isKnown = (key: Value) => each.some(({ name }) => name === key);
    return given.keys.every(isKnown) && (kind === "wasm" || given.size === each.length);
  });
  if (!signature) return undefined;
  const values = signature.map(({ name }, position) => (isList(given) ? given[position] : given.get(name)) ?? null);
  const named = () => ValueMap.from(signature.map(({ name }, position) => [name, values[position] ?? null]));
  return { signature, values, args: kind === "script" ? values : isList(given) ? named() : given };
}

function signaturesOf(code: Code, kind: "actions" | "functions", name: string): Signature[] {
  try {
    return interfaceOf(code)
      [kind].filter((each) => each.name === name)
      .map((each) => each.arguments);
  } catch (error) {
    // Code in the pool may be invalid. Validation will say so.
    if (error instanceof InvalidContract) return [];
    throw error;
  }
}

/** Arguments as the contract at this address takes them. */
export function fitArguments(
  engine: Engine,
  [address, kind, name]: [Address, "actions" | "functions", string],
  args: Arguments,
): Arguments {
  const code = codeAt(engine, address);
  if (!code || isList(args) === !code.contract) return args;
  const signatures = signaturesOf(code, kind, name);
  // The contract itself best says that it has no such name.
  if (signatures.length === 0) return isList(args) ? ValueMap.EMPTY : args.values;
  const fitted = matchSignature(code.contract ? "wasm" : "script", signatures, args);
  if (fitted) return fitted.args;
  const given = isList(args) ? `${args.length} arguments` : `(${args.keys.join(", ")})`;
  const taken = signatures.map((each) => `(${each.map(({ name }) => name).join(", ")})`).join(" or ");
  throw new DevnodeError("invalid_arguments", `${name} takes ${taken}, but was given ${given}`);
}
