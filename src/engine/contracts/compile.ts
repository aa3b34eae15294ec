import { LRUCache } from "lru-cache";
import { type Code, encodeCode } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { sha256Hex } from "../../protocol/hash.js";
import type { WasmCode } from "../../protocol/transaction.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

/** Compiled code takes many times the room of its source. */
const CACHED_SOURCE_BYTES = 4 * 1024 * 1024;

// Compiled code holds nothing of a chain, so all nodes of a process share it.
const scripts = new LRUCache<string, { contract: Contract; strict: boolean }>({
  max: 500,
  maxSize: CACHED_SOURCE_BYTES,
});
const modules = new LRUCache<string, Contract>({ max: 50 });
const moduleHashes = new WeakMap<WasmCode, string>();

function compileModule(code: WasmCode): Contract {
  const hash = moduleHashes.get(code) ?? sha256Hex(encodeCode({ code: "", contract: code }));
  moduleHashes.set(code, hash);
  const contract = modules.get(hash) ?? compileWasmContract(code);
  modules.set(hash, contract);
  return contract;
}

/** Code of either kind, compiled once. Throws `InvalidContract`. */
export function compile({ code, contract: module }: Code, strict = false): Contract {
  if (module) return compileModule(module);
  const cached = scripts.get(code);
  // What passes the strict checks runs the same without them.
  if (cached && (cached.strict || !strict)) return cached.contract;
  const contract = compileContract(code, { strict });
  scripts.set(code, { contract, strict }, { size: code.length + 1 });
  return contract;
}
