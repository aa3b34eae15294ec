// Packages that the installed package could not load from node_modules everywhere get a copy in dist/vendor.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const LAZY_REQUIRE = /(?<!\* .*)(lazyRequire<[^;]*?>\(\s*)"([^"]+)"/g;

/** As a dependency, Yarn would refuse it on Node.js 20, and `npm ci` would need Python and make to find it built. */
const SQLITE = "better-sqlite3-13";

function manifestOver(folder) {
  const file = join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : manifestOver(dirname(folder));
}

/** Jest, vitest's vm pools and Node.js before 22.12 cannot `require` an ES module. */
function isEsModuleOnly(name) {
  if (isBuiltin(name) || name === "better-sqlite3") return false;
  const file = require.resolve(name);
  return file.endsWith(".mjs") || (file.endsWith(".js") && manifestOver(dirname(file)).type === "module");
}

/** `plugin` points each `lazyRequire` of such a package at its copy, and `write` then makes the copies. */
export function vendoring() {
  const entryPoints = {};

  function redirect(name) {
    if (name === SQLITE) return `../vendor/${SQLITE}/lib/index.js`;
    if (!isEsModuleOnly(name)) return name;
    const copy = name.replace(/^@|\.js$/g, "").replaceAll("/", "-");
    entryPoints[copy] = require.resolve(name);
    return `../vendor/${copy}.cjs`;
  }

  const plugin = {
    name: "vendor",
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) => ({
        loader: "ts",
        contents: readFileSync(path, "utf8").replace(LAZY_REQUIRE, (_, call, name) => `${call}"${redirect(name)}"`),
      })),
  };

  async function write(options) {
    const folder = dirname(require.resolve(`${SQLITE}/package.json`));
    for (const part of ["package.json", "LICENSE", "lib", "prebuilds"])
      cpSync(join(folder, part), join("dist/vendor", SQLITE, part), { recursive: true, force: false });
    for (const [copy, file] of Object.entries(entryPoints)) {
      const [root] = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file);
      cpSync(join(root, "LICENSE"), `dist/vendor/${copy}.LICENSE`);
    }
    const inject = ["scripts/build/node-globals.mjs"];
    await build({ ...options, entryPoints, inject, outdir: "dist/vendor", outExtension: { ".js": ".cjs" } });
  }

  return { plugin, write };
}
