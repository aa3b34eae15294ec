import { Refusal } from "../../chain/refusal.js";
import type { Code } from "../../chain/store/codes.js";
import type { Engine } from "../../engine/engine.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { fromHex } from "../../support/hex.js";
import { packWasm } from "../../wasm/pack-wasm.js";
import { nameModule } from "../file-names.js";
import { explained } from "../views/outcomes.js";
import * as p from "./parameters.js";

export const codeParameters = {
  source: p.text("A script, or a template of one.").optional(),
  define: p.map("What each `@NAME` of a template stands for.").optional(),
  wasm: p.hex("A WebAssembly module, as the compiler wrote it.").optional(),
  manifest: p.map("The module's manifest.").optional(),
  file: p.line("The name of the code's file, for coverage and traces. It is never opened.").optional(),
};

/** Checked here as well as in validation, so that faulty code is refused at once even when transactions wait. */
export function readCode(
  engine: Engine,
  { source, define, wasm, manifest, file }: p.Given<typeof codeParameters>,
): { code: Code; warnings: readonly Diagnostic[] } {
  const kind = p.exactlyOne({ source, wasm });
  if ((kind === "wasm") !== (manifest !== undefined)) throw p.invalid('"wasm" and "manifest" go together');
  if (kind === "wasm" && define?.size) throw p.invalid('"define" goes with a script: a module has no placeholders');
  const { sources } = engine.coverage;
  try {
    const code = manifest
      ? { code: "", contract: packWasm(fromHex(wasm ?? ""), valueToJson(manifest)) }
      : { code: sources.fill(source ?? "", define, file), contract: null };
    if (code.contract && file) nameModule(engine, code.contract, file);
    return { code, warnings: sources.compile(code, engine.options.strict).warnings };
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    throw explained(engine, new Refusal("invalid_transaction", error.message, { diagnostics: error.diagnostics }));
  }
}
