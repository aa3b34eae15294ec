import { LRUCache } from "lru-cache";
import { type Code, encodeCode } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import type { Origin } from "../../language/syntax/origin.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { sha256Hex } from "../../protocol/hash.js";
import type { WasmCode } from "../../protocol/transaction.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

/** Compiled code takes many times the room of its source. */
const CACHED_SOURCE_BYTES = 4 * 1024 * 1024;

// Compiled code holds nothing of a chain, so all nodes of a process share it.
const scriptCache = () =>
  new LRUCache<string, { contract: Contract; strict: boolean; template?: string }>({
    max: 500,
    maxSize: CACHED_SOURCE_BYTES,
  });
const scripts = scriptCache();
const filledScripts = scriptCache();
const modules = new LRUCache<string, Contract>({ max: 50 });
const moduleHashes = new WeakMap<WasmCode, string>();

function compileModule(code: WasmCode): Contract {
  const hash = moduleHashes.get(code) ?? sha256Hex(encodeCode({ code: "", contract: code }));
  moduleHashes.set(code, hash);
  const contract = modules.get(hash) ?? compileWasmContract(code);
  modules.set(hash, contract);
  return contract;
}

/** Code of either kind, compiled once. With an `origin`, its lines are a template's. Throws `InvalidContract`. */
export function compile({ code, contract: module }: Code, strict = false, origin?: Origin): Contract {
  if (module) return compileModule(module);
  const cache = origin ? filledScripts : scripts;
  const cached = cache.get(code);
  // What passes the strict checks runs the same without them.
  if (cached && (cached.strict || !strict) && cached.template === origin?.template) return cached.contract;
  const contract = compileContract(code, { strict, origin });
  cache.set(code, { contract, strict, template: origin?.template }, { size: code.length + 1 });
  return contract;
}
