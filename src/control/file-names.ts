import type { Code } from "../chain/store/codes.js";
import type { Engine } from "../engine/engine.js";
import type { Address } from "../protocol/address.js";
import { sha256Hex } from "../protocol/crypto/hash.js";
import type { WasmCode } from "../protocol/transaction/transaction.js";

// Files are remembered by their text, for which a module has its hash.

const textOf = ({ bytecode }: WasmCode) => `module ${sha256Hex(bytecode)}`;

export function nameModule({ coverage }: Engine, module: WasmCode, file: string): void {
  coverage.nameSource(textOf(module), file);
}

/** The file that code of either kind was deployed from: on that chain, or else last. */
export function fileOf({ coverage }: Engine, { code, contract }: Code, genesis: Address): string | undefined {
  return contract ? coverage.fileOf(textOf(contract)) : code ? coverage.fileOf(code, genesis) : undefined;
}
