import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";
import { vendoring } from "./vendor.mjs";

const COMMON = { bundle: true, platform: "node", target: "node20", format: "cjs", logLevel: "warning" };

/** From Node.js 22 on, the cache keeps what was parsed of all that is loaded after it. */
const LAUNCHER = '#!/usr/bin/env node\nrequire("node:module").enableCompileCache?.();\nrequire("./command.js");\n';

/** Builds dist/cli, dist/testing and dist/vendor. */
export async function buildCode() {
  for (const folder of ["cli", "testing"]) rmSync(`dist/${folder}`, { recursive: true, force: true });
  const vendor = vendoring();

  // One CommonJS file starts sooner than a graph of ES modules, loads under every test runner, and still runs each
  // module only when it is first needed.
  const bundle = {
    ...COMMON,
    packages: "external",
    plugins: [vendor.plugin],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  };
  const minified = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
  await Promise.all([
    build({ ...bundle, ...minified, entryPoints: ["src/cli/main.ts"], outfile: "dist/cli/command.js" }),
    build({ ...bundle, ...minified, entryPoints: ["src/fuzz/worker.ts"], outfile: "dist/cli/fuzz-worker.js" }),
    build({ ...bundle, entryPoints: ["src/index.ts"], outfile: "dist/testing/index.cjs" }),
    build({ ...COMMON, bundle: false, format: "esm", entryPoints: ["src/testing/vitest.ts"], outdir: "dist/testing" }),
  ]);
  await vendor.write(COMMON);
  writeFileSync("dist/cli/main.js", LAUNCHER, { mode: 0o755 });
  writeFileSync("dist/cli/import.js", "module.exports = (url) => import(url);\n");
  writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');

  // `import` and `require` share one copy, so that `instanceof ChainError` holds across them.
  const names = Object.keys(createRequire(import.meta.url)(resolve("dist/testing/index.cjs")));
  const entry = `import { createRequire } from "node:module";

export const { ${names.join(", ")} } = createRequire(import.meta.url)("./index.cjs");
`;
  writeFileSync("dist/testing/index.js", entry);
}
