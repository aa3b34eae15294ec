import { resolve } from "node:path";
import { MAX_JSON_DEPTH } from "../../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { readTextFile } from "../../support/text-file.js";
import { FloatValue } from "../float.js";
import { expected, Handle, isRecord, toFileName, toMap, toPath } from "./inputs.js";

/** Twice the size of a transaction's data: what is larger cannot fit, and the node says exactly what else does not. */
const MAX_BYTES = 6 * 1024 * 1024;
const FILE_KEYS = ["$file", "define"];

/** Counts down from `MAX_BYTES`, and throws when it runs out. */
function allowance(): (bytes: number) => void {
  let left = MAX_BYTES;
  return (bytes) => {
    left -= bytes;
    if (left < 0)
      throw new DevnodeError("code_too_large", `The values and files of define are over ${MAX_BYTES} bytes`);
  };
}

/** A template's values as the node takes them. The path of a `$file` starts from `folder`. */
export function readDefine(define: object, folder = "."): ValueMap {
  const spend = allowance();
  // Measured before it is copied, since a small value may hold one part many times over.
  const measured = (given: unknown, depth: number): unknown => {
    spend(typeof given === "string" ? given.length + 4 : 4);
    if (given instanceof URL) return toPath(given);
    if (depth > MAX_JSON_DEPTH)
      throw new DevnodeError("invalid_parameter", `define holds itself, or is nested over ${MAX_JSON_DEPTH} deep`);
    if (Array.isArray(given)) return Array.from(given, (item) => measured(item, depth + 1));
    if (!isRecord(given) || given instanceof Handle || given instanceof FloatValue) return given;
    return Object.fromEntries(
      Object.entries(given).map(([key, field]) => [measured(key, depth), measured(field, depth + 1)]),
    );
  };
  return withFilesRead(toMap(measured(define, 0)), folder, spend);
}

/** Puts each file's text in the place of its `{ $file }`, since the node opens no file. */
export function withFilesRead(define: ValueMap, folder = ".", spend = allowance()): ValueMap {
  const read = (value: Value): Value => {
    const path = value instanceof ValueMap ? value.get("$file") : undefined;
    if (!(value instanceof ValueMap) || path === undefined) return value;
    if (typeof path !== "string") throw expected("$file to be a path", path);
    const [unknown] = value.keys.map(String).filter((key) => !FILE_KEYS.includes(key));
    if (unknown !== undefined) {
      const message = `The $file ${path} has "${unknown}" beside it.${didYouMean(unknown, FILE_KEYS)} Its values go in define.`;
      throw new DevnodeError("unknown_parameter", message);
    }
    const inner = value.get("define") ?? ValueMap.EMPTY;
    if (!(inner instanceof ValueMap)) throw expected(`the define of ${path} to be an object`, inner);
    const file = toFileName(resolve(folder, toPath(path)));
    const text = readTextFile(file);
    spend(text.length + file.length);
    return ValueMap.of({ $template: text, file, define: withFilesRead(inner, folder, spend) });
  };
  return ValueMap.from(define.entries().map(([name, value]) => [name, read(value)]));
}
