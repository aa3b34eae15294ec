// Builds dist/: the command and the library, their types, and the dashboard. `--code` builds only the first two.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// npm runs this again for a linked copy of the installed package, which is built already and has no source.
if (!existsSync("src")) process.exit(0);
const { build } = await import("esbuild");

const require = createRequire(import.meta.url);
const onlyCode = process.argv.includes("--code");

function run(name, command, ...args) {
  const manifest = require.resolve(`${name}/package.json`);
  // Standard output stays clean, since `npm pack` prints the archive's name there.
  execFileSync(process.execPath, [join(dirname(manifest), require(manifest).bin[command]), ...args], {
    stdio: ["ignore", 2, 2],
  });
}

for (const folder of onlyCode ? ["dist/cli", "dist/testing"] : ["dist"]) {
  rmSync(folder, { recursive: true, force: true });
}

const common = { bundle: true, packages: "external", platform: "node", target: "node20", logLevel: "warning" };

// One CommonJS file starts sooner than a graph of ES modules, and still runs each module only when it is first needed.
await build({
  ...common,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/cli/main.js",
  format: "cjs",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
chmodSync("dist/cli/main.js", 0o755);

await build({
  ...common,
  entryPoints: ["src/testing/index.ts", "src/testing/vitest.ts"],
  outdir: "dist/testing",
  format: "esm",
  splitting: true,
});

if (!onlyCode) {
  run("typescript", "tsc", "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types");
  run("vite", "vite", "build", "web", "--logLevel", "warn");
}
