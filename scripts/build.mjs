// Builds dist/: the command and the library, their types, and the dashboard. `--code` builds only the first two.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync } from "node:fs";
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

for (const folder of onlyCode ? ["dist/cli", "dist/testing", "dist/chunks"] : ["dist"]) {
  rmSync(folder, { recursive: true, force: true });
}

// Node loads a few bundles much sooner than hundreds of modules.
await build({
  entryPoints: ["src/cli/main.ts", "src/testing/index.ts", "src/testing/vitest.ts"],
  outbase: "src",
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
chmodSync("dist/cli/main.js", 0o755);

if (!onlyCode) {
  run("typescript", "tsc", "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types");
  run("vite", "vite", "build", "web", "--logLevel", "warn");
}
