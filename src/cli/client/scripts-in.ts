import { readSetUpFiles } from "../../apply/set-up-files.js";
import { JS_MODULE_EXTENSION } from "../../support/import-module.js";
import { readScripts } from "../../testing/inputs/find-contracts.js";

/** The scripts and templates among files, folders and set-up modules. */
export async function scriptsIn(paths: readonly string[]): Promise<{ source: string; file: string }[]> {
  const scripts = readScripts(paths.filter((path) => !JS_MODULE_EXTENSION.test(path)));
  for (const path of paths.filter((path) => JS_MODULE_EXTENSION.test(path))) {
    const found = await readSetUpFiles(path);
    if (found.failure) throw found.failure.error;
    scripts.push(...found.scripts);
  }
  return scripts;
}
