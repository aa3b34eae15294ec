import { compressedCodeSize, MAX_CODE_BYTES } from "../../chain/rules.js";
import { type Code, encodeCode } from "../../chain/store/codes.js";
import { checkScript, type Draft, draftOf } from "../../language/check-script.js";
import { requireKnownNames } from "../../language/template/fill-template.js";
import { warningsOf } from "../../language/warnings/index.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../protocol/value/value.js";
import type { Hex } from "../../support/hex.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

export interface SourceCheck {
  readonly kind: "script" | "wasm";
  /** Whether it can be deployed, once its placeholders are filled in: no diagnostic is an error. */
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** The names that a template still needs values for. */
  readonly placeholders: readonly string[];
  /** Compressed, in bytes. It must stay under `limit`. */
  readonly size: number;
  readonly limit: number;
  /** SHA-256 of the code as a transaction carries it. */
  readonly hash: Hex;
}

export interface CheckOptions {
  readonly strict?: boolean;
  /** Values for some or all of a template's placeholders. */
  readonly define?: ValueMap;
  /** Checks declarations that are filled into other contracts, as far as they can be checked alone. */
  readonly isPart?: boolean;
}

export function codeOf(source: string | WasmCode): Code {
  return typeof source === "string" ? { code: source, contract: null } : { code: "", contract: source };
}

export function hashOf(code: Code): Hex {
  return sha256Hex(encodeCode(code));
}

/** Throws `InvalidContract` for code that no transaction may carry. */
export function requireDeployableSize(size: number): void {
  if (size < MAX_CODE_BYTES) return;
  const message = `The code compresses to ${size} bytes, and must take fewer than ${MAX_CODE_BYTES}`;
  const hint = "Split it into several contracts, or keep data in the state.";
  throw new InvalidContract([{ severity: "error", code: "code-too-large", message, hint }], message);
}

/** A template that cannot be filled in stays as it is. */
function attemptDraft(text: string, define: ValueMap | undefined): { draft: Draft; fault?: InvalidContract } {
  try {
    return { draft: draftOf(text, define) };
  } catch (error) {
    if (error instanceof InvalidContract) return { draft: draftOf(text), fault: error };
    throw error;
  }
}

/**
 * Checks code as a deployment does, and keeps nothing: an editor calls this on each keystroke.
 *
 * @example checkSource(readFileSync("poll.exs", "utf8"), { strict: true }).diagnostics;
 */
export function checkSource(source: string | WasmCode, { strict, define, isPart }: CheckOptions = {}): SourceCheck {
  const { draft, fault } = attemptDraft(typeof source === "string" ? source : "", define);
  const { placeholders } = draft;
  const code = codeOf(typeof source === "string" ? draft.code : source);
  const size = compressedCodeSize(code);
  let diagnostics: readonly Diagnostic[];
  try {
    if (fault) throw fault;
    requireDeployableSize(size);
    requireKnownNames(draft);
    diagnostics = code.contract
      ? compileWasmContract(code.contract, strict).warnings
      : warningsOf(checkScript(draft.source, { strict, placeholders, isPart }));
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    diagnostics = error.diagnostics;
  }
  const valid = diagnostics.every(({ severity }) => severity !== "error");
  return {
    kind: code.contract ? "wasm" : "script",
    valid,
    diagnostics,
    placeholders,
    size,
    limit: MAX_CODE_BYTES,
    hash: hashOf(code),
  };
}
