import { inflateRawSync } from "node:zlib";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { messageOf } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { readSections } from "./bytecode/binary.js";
import { meterModule } from "./bytecode/meter-module.js";
import { type Outline, readOutline, type Signature, WRONG_IMPORTS } from "./bytecode/outline.js";
import { inMebibytes, MAX_MODULE_BYTES } from "./limits.js";
import type { Manifest } from "./manifest/manifest.js";
import { refusal } from "./refusal.js";
import { type WasmModule, webAssembly } from "./web-assembly.js";

export const IMPORT_MODULE = "archethic/env";

const IMPORTS = new Map([
  ["alloc", "(i64) -> (i64)"],
  ["input_size", "() -> (i64)"],
  ["load_u8", "(i64) -> (i32)"],
  ["store_u8", "(i64, i32) -> ()"],
  ["set_output", "(i64, i64) -> ()"],
  ["set_error", "(i64, i64) -> ()"],
  ["log", "(i64, i64) -> ()"],
  ["jsonrpc", "(i64, i64) -> (i64)"],
]);
const OPTIONAL_IMPORTS = ["log", "jsonrpc"];
const HOOKS = ["onInit", "onInherit", "onUpgrade"];
const INSTANCE_FUEL = { base: 100_000, byte: 0.25, tableEntry: 20, export: 200 } as const;
const MAGIC = Buffer.from("\0asm");

export interface LoadedModule {
  readonly metered: WasmModule;
  readonly exports: ReadonlySet<string>;
  /** What a new instance costs. */
  readonly instanceFuel: number;
  /** Says why no instance can be made. */
  readonly linkFault: Diagnostic | undefined;
}

export function isWasmBinary(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

/** Inflates, checks and meters a transaction's bytecode. Throws `InvalidContract`. */
export function loadModule(packed: Buffer, manifest: Manifest): LoadedModule {
  const bytecode = inflate(packed);
  compile(bytecode, "The bytecode is not a valid WebAssembly module");
  const sections = readSections(bytecode);
  const outline = readOutline(sections);
  checkImports(outline);
  checkExports(outline, manifest);
  const metered = compile(meterModule(bytecode, sections, outline), "The module cannot be metered");
  const instanceFuel =
    INSTANCE_FUEL.base +
    Math.floor(bytecode.length * INSTANCE_FUEL.byte) +
    outline.tableEntries * INSTANCE_FUEL.tableEntry +
    outline.exports.size * INSTANCE_FUEL.export;
  return { metered, exports: new Set(outline.exports.keys()), instanceFuel, linkFault: linkFaultOf(outline) };
}

function inflate(packed: Buffer): Buffer {
  try {
    return inflateRawSync(packed, { maxOutputLength: MAX_MODULE_BYTES });
  } catch (error) {
    if (error instanceof RangeError) {
      throw refusal("module-too-large", `The bytecode inflates to more than ${inMebibytes(MAX_MODULE_BYTES)}`);
    }
    const reason = isWasmBinary(packed) ? "it is a module that was not compressed" : messageOf(error);
    throw refusal("invalid-bytecode", `The bytecode cannot be inflated: ${reason}`, {
      hint: "A transaction carries the module compressed with raw deflate, without a zlib or gzip header.",
      wireMessage: "invalid bytecode",
    });
  }
}

function compile(bytecode: Buffer, complaint: string): WasmModule {
  try {
    return new webAssembly.Module(bytecode);
  } catch (error) {
    if (!(error instanceof webAssembly.CompileError)) throw error;
    throw refusal("invalid-bytecode", `${complaint}: ${error.message.replace("WebAssembly.Module(): ", "")}`);
  }
}

function spell({ parameters, results }: Signature): string {
  return `(${parameters.join(", ")}) -> (${results.join(", ")})`;
}

/** The real node looks only at the imports' names until it runs the module. */
function linkFaultOf({ imports }: Outline): Diagnostic | undefined {
  const wrong = imports.find(({ name, signature }) => spell(signature) !== IMPORTS.get(name));
  if (!wrong) return undefined;
  return {
    severity: "warning",
    code: "import-signature",
    message: `The module imports ${wrong.name} as ${spell(wrong.signature)}, so it can be deployed but never run`,
    hint: `Import it as ${IMPORTS.get(wrong.name)}.`,
  };
}

function checkImports({ imports }: Outline): void {
  for (const { module, name } of imports) {
    if (module !== IMPORT_MODULE || !IMPORTS.has(name)) {
      const message = `The module imports ${JSON.stringify(`${module}::${name}`)}, which the node does not provide.`;
      throw refusal("unknown-import", message + didYouMean(name, IMPORTS.keys()), {
        hint:
          name === "abort"
            ? "Give AssemblyScript an abort function that calls set_error: --use abort=FILE/FUNCTION."
            : `"${IMPORT_MODULE}" provides ${[...IMPORTS.keys()].join(", ")}.`,
        wireMessage: WRONG_IMPORTS,
      });
    }
  }
  const missing = [...IMPORTS.keys()].filter(
    (required) => !OPTIONAL_IMPORTS.includes(required) && !imports.some(({ name }) => name === required),
  );
  if (missing.length > 0) {
    throw refusal("missing-import", `The module must import ${missing.join(", ")} from "${IMPORT_MODULE}"`, {
      hint: "A compiler drops the imports that no code uses: read the input, set an output and be able to fail.",
      wireMessage: WRONG_IMPORTS,
    });
  }
}

function checkExports({ exports }: Outline, { actions, functions }: Manifest): void {
  for (const [name, signature] of exports) {
    if (signature.parameters.length + signature.results.length === 0) continue;
    const message = `The exported function ${JSON.stringify(name)} is ${spell(signature)}, but must take and return nothing`;
    throw refusal("export-signature", message, {
      wireMessage: "exported function shouldn't have input/output variables",
    });
  }
  const declared = new Set([...actions, ...functions].map(({ name }) => name));
  const absent = [...declared].filter((name) => !exports.has(name));
  if (absent.length > 0) {
    throw refusal("missing-export", `The manifest lists ${absent.join(", ")}, which the module does not export`, {
      wireMessage: `Contract doesn't have functions: ${absent.join(",")} as mentioned in the spec`,
    });
  }
  const undeclared = [...exports.keys()].filter((name) => !declared.has(name) && !HOOKS.includes(name)).sort();
  if (undeclared.length > 0) {
    throw refusal(
      "undeclared-export",
      `The module exports ${undeclared.join(", ")}, which the manifest does not list`,
      {
        wireMessage: `Spec doesn't reference the functions: ${undeclared.join(",")}`,
      },
    );
  }
}
