import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";
import { vendoring } from "./vendor.mjs";

const COMMON = { bundle: true, platform: "node", target: "node20", format: "cjs", logLevel: "warning" };

// Parsing is a third of a start, so `devnode start` has a bundle without the other commands.
const MAIN = '#!/usr/bin/env node\nrequire(process.argv[2] === "start" ? "./start.js" : "./commands.js");\n';
const onlyStart = {
  name: "only-start",
  setup({ onResolve }) {
    onResolve({ filter: /\/(commands|editor)\// }, ({ kind, path }) =>
      kind === "dynamic-import" && !path.endsWith("/start.js") ? { external: true } : undefined,
    );
  },
};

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
  const command = { ...bundle, ...minified, entryPoints: ["src/cli/main.ts"] };
  await Promise.all([
    build({ ...command, outfile: "dist/cli/commands.js" }),
    build({ ...command, outfile: "dist/cli/start.js", plugins: [onlyStart, vendor.plugin] }),
    build({ ...bundle, ...minified, entryPoints: ["src/fuzz/worker.ts"], outfile: "dist/cli/fuzz-worker.js" }),
    build({ ...bundle, entryPoints: ["src/index.ts"], outfile: "dist/testing/index.cjs" }),
    build({ ...COMMON, bundle: false, format: "esm", entryPoints: ["src/testing/vitest.ts"], outdir: "dist/testing" }),
  ]);
  await vendor.write(COMMON);
  writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
  writeFileSync("dist/cli/main.js", MAIN);
  chmodSync("dist/cli/main.js", 0o755);

  // `import` and `require` share one copy, so that `instanceof ChainError` holds across them.
  const names = Object.keys(createRequire(import.meta.url)(resolve("dist/testing/index.cjs")));
  const entry = `import { createRequire } from "node:module";

export const { ${names.join(", ")} } = createRequire(import.meta.url)("./index.cjs");
`;
  writeFileSync("dist/testing/index.js", entry);
}
