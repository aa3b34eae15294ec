import { LRUCache } from "lru-cache";
import { type Code, encodeCode } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import type { Origin } from "../../language/syntax/origin.js";
import { weightOf } from "../../language/syntax/parse.js";
import { MAX_TOKENS } from "../../language/syntax/tokenize.js";
import type { Contract, Trigger } from "../../protocol/contract/contract.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

interface Compiled {
  readonly contract: Contract;
  readonly strict: boolean;
  readonly template?: string;
}

/** A manifest takes many times the room of its bytes. */
const CACHED_MODULE_BYTES = 4 * 1024 * 1024;
/** What a token takes once it is compiled. */
const TOKEN_BYTES = 600;

// Compiled code holds nothing of a chain, so all nodes of a process share it.
const scripts = new LRUCache<string, { plain?: Compiled; filled?: Compiled }>({ max: 500, maxSize: 1.2 * MAX_TOKENS });
const modules = new LRUCache<string, Compiled>({ max: 50, maxSize: CACHED_MODULE_BYTES });
const moduleKeys = new WeakMap<WasmCode, { hash: string; size: number }>();

/** What passes the strict checks runs the same without them. */
function serves(compiled: Compiled | undefined, strict: boolean, origin?: Origin): compiled is Compiled {
  return compiled !== undefined && (compiled.strict || !strict) && compiled.template === origin?.key;
}

function keyOf(code: WasmCode) {
  const bytes = encodeCode({ code: "", contract: code });
  return { hash: sha256Hex(bytes), size: bytes.length };
}

function compileModule(code: WasmCode, strict: boolean): Contract {
  const key = moduleKeys.get(code) ?? keyOf(code);
  moduleKeys.set(code, key);
  const cached = modules.get(key.hash);
  if (serves(cached, strict)) return cached.contract;
  const contract = compileWasmContract(code, strict);
  modules.set(key.hash, { contract, strict }, { size: key.size });
  return contract;
}

/** Code of either kind, compiled once. With an `origin`, its lines are a template's. Throws `InvalidContract`. */
export function compile({ code, contract: module }: Code, strict = false, origin?: Origin): Contract {
  if (module) return compileModule(module, strict);
  const forms = scripts.get(code) ?? {};
  const form = origin ? "filled" : "plain";
  const cached = forms[form];
  if (serves(cached, strict, origin)) return cached.contract;
  const contract = compileContract(code, { strict, origin });
  forms[form] = { contract, strict, template: origin?.key };
  const size = weightOf(code) + Math.ceil((origin?.size ?? 0) / TOKEN_BYTES);
  if (origin || !scripts.has(code)) scripts.set(code, { ...forms }, { size });
  return contract;
}

/** Stored code that is no longer valid has none, and a call to it says why. */
export function triggersOf(code: Code): readonly Trigger[] {
  try {
    return compile(code).triggers;
  } catch (error) {
    if (error instanceof InvalidContract) return [];
    throw error;
  }
}
