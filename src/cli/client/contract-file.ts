import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { DevnodeError } from "../../support/errors.js";
import type { ModuleCode, ScriptCode } from "../../testing/inputs/read-code.js";
import { packWasm } from "../../wasm/pack-wasm.js";
import { formatDiagnostics } from "./printing.js";

/** As a transaction carries it. Throws `InvalidContract`. */
export function carried(code: ScriptCode | ModuleCode): string | WasmCode {
  return "source" in code ? code.source : packWasm(code.wasm, valueToJson(code.manifest));
}

export function invalidCode(name: string, diagnostics: readonly Diagnostic[]): DevnodeError {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  return new DevnodeError("invalid_contract", `${name} is not a valid contract\n${formatDiagnostics(errors, name)}`);
}

export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof InvalidContract) return error.diagnostics;
  throw error;
}
