// Packages that the installed package could not load from node_modules everywhere get a copy in dist/vendor.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const LAZY_REQUIRE = /(lazyRequire<[^;]*?>\(\s*)"([^"]+)"/g;

/** As a dependency, Yarn would refuse it on Node.js 20, and `npm ci` would need Python and make to find it built. */
const SQLITE = "better-sqlite3-13";

/** They or their dependencies offer `require` an ES module, which vitest's vm pools cannot load before Node.js 22.12. */
const OFFERING_MODULES = /^(express|lru-cache)$/;

/** `devnode mutate --html` puts this one file of it into its page. */
const VIEWER = require.resolve("mutation-testing-elements/mutation-test-elements.js");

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

function licensesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const sections = [...folders].map((folder) => {
    const { name, version, license } = manifestOver(folder);
    const text = readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
    return `## ${name} ${version} (${license})\n\n${text ? readFileSync(join(folder, text), "utf8") : ""}`;
  });
  return `# The packages in this folder\n\n${sections.sort().join("\n")}`;
}

/** `plugin` points each use of such a package at its copy, and `write` then makes the copies. */
export function vendoring() {
  const entryPoints = {};

  function copyOf(name) {
    const copy = name.replace(/^@|\.js$/g, "").replaceAll("/", "-");
    entryPoints[copy] = require.resolve(name);
    return `../vendor/${copy}.cjs`;
  }

  function redirect(name) {
    if (name === SQLITE) return `../vendor/${SQLITE}/lib/index.js`;
    return isEsModuleOnly(name) ? copyOf(name) : name;
  }

  const plugin = {
    name: "vendor",
    setup({ onLoad, onResolve }) {
      onResolve({ filter: OFFERING_MODULES }, ({ path }) => ({ path: copyOf(path), external: true }));
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const source = readFileSync(path, "utf8");
        const contents = source.replace(LAZY_REQUIRE, (_, call, name) => `${call}"${redirect(name)}"`);
        return contents === source ? undefined : { loader: "ts", contents };
      });
    },
  };

  async function write(options) {
    const folder = dirname(require.resolve(`${SQLITE}/package.json`));
    for (const part of ["package.json", "LICENSE", "lib", "prebuilds"])
      cpSync(join(folder, part), join("dist/vendor", SQLITE, part), { recursive: true, force: false });
    const { metafile } = await build({
      ...options,
      entryPoints,
      inject: ["scripts/build/node-globals.mjs"],
      outdir: "dist/vendor",
      outExtension: { ".js": ".cjs" },
      metafile: true,
    });
    cpSync(VIEWER, "dist/vendor/mutation-test-elements.js");
    writeFileSync("dist/vendor/licenses.md", licensesOf([...Object.keys(metafile.inputs), VIEWER]));
  }

  return { plugin, write };
}
