import type { Code } from "../chain/store/codes.js";
import type { Engine } from "../engine/engine.js";
import type { Trace } from "../engine/trace/entry.js";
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

/** The files of the contracts that ran in some traces, by genesis address. A client knows only those that it deployed. */
export function filesIn(engine: Engine, traces: readonly (Trace | undefined)[]): Record<Address, string> {
  const files: Record<Address, string> = {};
  const asked = new Set<Address | undefined>([undefined]);
  const add = (genesis: Address | undefined) => {
    const file = asked.has(genesis) ? undefined : fileAt(engine, genesis as Address);
    if (file) files[genesis as Address] = file;
    asked.add(genesis);
  };
  for (const trace of traces) {
    for (const entry of trace ?? []) {
      if (entry.kind !== "run") continue;
      add(entry.chain);
      for (const { contract } of entry.error?.frames ?? []) add(contract);
    }
  }
  return files;
}

/** That of a chain's present code. */
export function fileAt(engine: Engine, genesis: Address): string | undefined {
  const code = engine.store.transactions.head(genesis)?.data;
  return code && fileOf(engine, code, genesis);
}
