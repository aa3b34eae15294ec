import { DevnodeError, messageOf } from "../../support/errors.js";
import { lazyRequire } from "../../support/lazy.js";
import { readTextFile } from "../../support/text-file.js";

const yaml = lazyRequire<typeof import("yaml")>("yaml");

/** Every scalar is text, so that no seed or amount is rounded on its way in. */
export type Data = string | readonly Data[] | { readonly [key: string]: Data };

export function isRecord(data: Data | undefined): data is { readonly [key: string]: Data } {
  return typeof data === "object" && !Array.isArray(data);
}

/** Reads YAML, of which JSON is a part. An empty document is an empty record. */
export function parseData(text: string, source: string): Data {
  try {
    const trim = (_key: unknown, value: unknown) => (typeof value === "string" ? value.trim() : (value ?? ""));
    return (yaml().parse(text, trim, { schema: "failsafe", logLevel: "error" }) as Data | null) || {};
  } catch (error) {
    const [reason] = messageOf(error).split("\n");
    throw new DevnodeError("invalid_file", `${source} is not valid YAML or JSON: ${reason?.replace(/:$/, "")}`);
  }
}

export function readDataFile(file: string): Data {
  // Text pasted from a web page is often indented with no-break spaces.
  return parseData(readTextFile(file).replaceAll("\u00a0", " "), file);
}
