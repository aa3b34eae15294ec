import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { types } from "node:util";
import { JsonError, parseJson } from "../../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { readTextFile, readUserFile } from "../../support/text-file.js";
import type { ContractSource } from "../api/account.js";
import { expected, known, toContractValue, toFileName, toPath } from "./inputs.js";
import { readDefine } from "./read-define.js";

export interface ScriptCode {
  readonly source: string;
  readonly file?: string;
}

export interface ModuleCode {
  readonly wasm: Uint8Array;
  readonly manifest: ValueMap;
  readonly file?: string;
}

export const SCRIPT_EXTENSION = /\.(exs|aesc)$/i;
export const MODULE_EXTENSION = /\.wasm$/i;

const isLocation = (given: unknown) => typeof given === "string" || given instanceof URL;

/** The last place is for a module in a build folder. */
const manifestPlaces = (module: string) => [
  `${module.replace(MODULE_EXTENSION, "")}.manifest.json`,
  join(dirname(module), "manifest.json"),
  join(dirname(module), "..", "manifest.json"),
];

export const manifestOf = (module: string) => manifestPlaces(module).find((place) => existsSync(place));

function findManifest(module: string): string {
  const found = manifestOf(module);
  if (found) return found;
  const places = manifestPlaces(module).join(", ");
  throw new DevnodeError("file_not_found", `${module} needs its manifest, and there is none at ${places}`);
}

function parseManifest(text: string, name: string): Value {
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const line = text.slice(0, error.position).split("\n").length;
    throw new DevnodeError("invalid_manifest", `${name}, line ${line}: ${error.message}`);
  }
}

function readManifest(given: object | string | URL): ValueMap {
  const isText = typeof given === "string" && /^\s*\{/.test(given);
  const file = isLocation(given) && !isText ? toPath(given) : undefined;
  const name = file ?? "The manifest";
  const text = file === undefined ? isText && given.trim() : readTextFile(file);
  const manifest = text === false ? toContractValue(given) : parseManifest(text, name);
  if (manifest instanceof ValueMap) return manifest;
  throw new DevnodeError("invalid_manifest", `${name} must be a JSON object`);
}

/** A script or, by its extension or by having a manifest, a WebAssembly module. */
export function readCodeFile(file: string | URL, manifest?: object | string | URL): ScriptCode | ModuleCode {
  const path = toPath(file);
  if (!MODULE_EXTENSION.test(path) && !manifest) return { source: readTextFile(path), file: toFileName(path) };
  return { wasm: readUserFile(path), file: toFileName(path), manifest: readManifest(manifest ?? findManifest(path)) };
}

const isPath = (text: string) => !text.includes("\n") && (SCRIPT_EXTENSION.test(text) || MODULE_EXTENSION.test(text));

/** The same source, with its paths taken from `folder`. */
export function sourceFrom(folder: string, code: ContractSource): ContractSource {
  const from = <Given>(given: Given) =>
    typeof given === "string" && !/^\s*\{/.test(given) ? toFileName(resolve(folder, toPath(given))) : given;
  if (typeof code === "string") return isPath(code) ? from(code) : code;
  return code instanceof URL || !code?.wasm ? code : { ...code, wasm: from(code.wasm), manifest: from(code.manifest) };
}

export function readCode(code: ContractSource): ScriptCode | ModuleCode {
  if (code instanceof URL) return readCodeFile(code);
  if (typeof code === "string") return isPath(code) ? readCodeFile(code) : { source: code };
  if (!code || types.isUint8Array(code) || types.isPromise(code))
    throw expected("a script's text, a file, or { wasm, manifest }", code);
  const { wasm, manifest } = known(code, ["wasm", "manifest"]);
  if (isLocation(wasm)) return readCodeFile(wasm, manifest ?? findManifest(toPath(wasm)));
  if (!types.isUint8Array(wasm)) throw expected("wasm to be a module's bytes or its file", wasm);
  if (!manifest) throw new DevnodeError("missing_parameter", "A module's bytes need a manifest beside them");
  return { wasm, manifest: readManifest(manifest) };
}

/** As the actions `deploy` and `set_code` take it. */
export function codeParameters(code: ScriptCode | ModuleCode, define?: object) {
  const carried = "source" in code ? code : { ...code, wasm: Buffer.from(code.wasm).toString("hex") };
  return { ...carried, define: define === undefined || define instanceof ValueMap ? define : readDefine(define) };
}
