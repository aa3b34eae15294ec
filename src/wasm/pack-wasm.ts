import { deflateRawSync } from "node:zlib";
import type { WasmCode } from "../protocol/transaction/transaction.js";
import { JsonError, parseJson } from "../protocol/value/parse-json.js";
import { printJson } from "../protocol/value/print-json.js";
import type { Value, ValueMap } from "../protocol/value/value.js";
import { MAX_PACKED_BYTES } from "./limits.js";
import { isWasmBinary } from "./load-module.js";
import { invalidManifest, readManifest } from "./manifest/manifest.js";
import { refusal } from "./refusal.js";

/**
 * Puts a compiled module and its manifest, as JSON text or an object, in the form that a transaction carries.
 * Throws `InvalidContract`.
 *
 * @example packWasm(readFileSync("dist/contract.wasm"), readFileSync("dist/manifest.json", "utf8"));
 */
export function packWasm(bytecode: Uint8Array, manifest: string | object): WasmCode {
  if (!isWasmBinary(bytecode)) {
    throw refusal("invalid-bytecode", "The bytecode is not a WebAssembly module: it does not start with \\0asm", {
      hint: "Pass the .wasm file as the compiler wrote it, not its source and not a compressed copy.",
    });
  }
  const json = parseManifest(typeof manifest === "string" ? manifest : printJson(manifest));
  readManifest(json);
  const packed = deflateRawSync(bytecode);
  if (packed.length >= MAX_PACKED_BYTES) {
    const message = `The module deflates to ${packed.length} bytes, and must take fewer than ${MAX_PACKED_BYTES}`;
    throw refusal("module-too-large", message, { hint: "Build it optimised for size, without debug information." });
  }
  return { bytecode: packed, manifest: json as ValueMap };
}

function parseManifest(text: string): Value {
  try {
    return parseJson(text.replace(/^\ufeff/, ""));
  } catch (error) {
    throw error instanceof JsonError ? invalidManifest(error.message) : error;
  }
}
