import { renameSync, writeFileSync } from "node:fs";
import { runTool } from "./run-tool.mjs";

/** One set of declarations serves `require` and `import`: it is CommonJS, as the library is, with entries for modules. */
export async function buildTypes() {
  await runTool("typescript", "tsc", "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types");
  writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
  writeFileSync("dist/types/index.d.mts", 'export * from "./index.js";\n');
  renameSync("dist/types/testing/vitest.d.ts", "dist/types/testing/vitest.d.mts");
}
