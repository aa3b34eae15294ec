import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { DevnodeError, messageOf } from "./errors.js";
import { lazyRequire } from "./lazy.js";
import { PACKAGE_ROOT } from "./package-root.js";
import { readUserFile } from "./text-file.js";

/** In a bundle every `import()` becomes a `require`, which can neither await nor load a file anew. */
const nativeImport = lazyRequire<(url: string) => Promise<Record<string, unknown>>>(
  join(PACKAGE_ROOT, "dist", "cli", "import.js"),
);

/** The texts that each file has had, since Node.js keeps a module for as long as it runs. */
const versions = new Map<string, string[]>();

export const JS_MODULE_EXTENSION = /\.[mc]?[jt]s$/i;

/** A user's module as its file is now. What it imports is loaded only once. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  const [path, text] = [resolve(file), readUserFile(file).toString("latin1")];
  const known = versions.get(path) ?? [];
  if (!known.includes(text)) versions.set(path, [...known, text]);
  const version = known.includes(text) ? known.indexOf(text) : known.length;
  try {
    return await nativeImport()(pathToFileURL(path).href + (version > 0 ? `?version=${version}` : ""));
  } catch (error) {
    const isForbidden = String((error as { code?: unknown } | undefined)?.code).startsWith("ERR_VM_DYNAMIC_IMPORT");
    const cause = text.includes("\0")
      ? "Node.js reads only UTF-8. Save it as that."
      : isForbidden
        ? "this test runner lets no library import a file. Import it yourself, and give its function."
        : messageOf(error);
    throw new DevnodeError("invalid_module", `Cannot load ${file}: ${cause}`, { cause: error });
  }
}
