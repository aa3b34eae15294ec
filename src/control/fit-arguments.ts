import { type Code, hasCode } from "../chain/store/codes.js";
import { compile } from "../engine/contracts/compile.js";
import { describeContract } from "../engine/contracts/describe.js";
import type { Engine } from "../engine/engine.js";
import type { Address } from "../protocol/address.js";
import type { Contract } from "../protocol/contract/contract.js";
import { InvalidContract } from "../protocol/contract/failure.js";
import type { ContractInterface } from "../protocol/contract/interface.js";
import { isList, type List, type Value, ValueMap } from "../protocol/value.js";
import { DevnodeError } from "../support/errors.js";

const interfaces = new WeakMap<Contract, ContractInterface>();

/** The code that a call to this address would meet, even if it still waits in the pool. */
function codeAt(engine: Engine, address: Address): Code | undefined {
  const genesis = engine.pool.get(address)?.genesis ?? engine.store.genesisOf(address);
  const last = engine.store.transactions.head(genesis) ?? engine.pool.list({ chain: genesis }).at(-1)?.transaction;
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

function argumentNames(code: Code, kind: "actions" | "functions", name: string): string[][] {
  try {
    const described = interfaceOf(code);
    return described[kind].filter((each) => each.name === name).map((each) => each.arguments.map(({ name }) => name));
  } catch (error) {
    // Code in the pool may be invalid. Validation will say so.
    if (error instanceof InvalidContract) return [];
    throw error;
  }
}

/** Arguments as the contract takes them: a list for a script, and a map for WebAssembly. */
export function fitArguments(
  engine: Engine,
  [address, kind, name]: [Address, "actions" | "functions", string],
  args: List | ValueMap,
): List | ValueMap {
  const code = codeAt(engine, address);
  if (!code || isList(args) === !code.contract) return args;
  const signatures = argumentNames(code, kind, name);
  // The contract itself best says that it has no such name.
  if (signatures.length === 0) return isList(args) ? ValueMap.EMPTY : args.values;
  const count = isList(args) ? args.length : args.size;
  const names = signatures.find(
    (each) => each.length === count && (isList(args) || each.every((key) => args.has(key))),
  );
  if (names && isList(args)) return ValueMap.from(names.map((key, index) => [key, args[index] as Value]));
  if (names && !isList(args)) return names.map((key) => args.get(key) as Value);
  const given = isList(args) ? `${count} arguments` : `(${args.keys.join(", ")})`;
  const taken = signatures.map((each) => `(${each.join(", ")})`).join(" or ");
  throw new DevnodeError("invalid_arguments", `${name} takes ${taken}, but was given ${given}`);
}
