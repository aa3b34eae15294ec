// Parsing is the largest cost of a start, so the command is cut into parts, and each is read when it is first needed.
// esbuild's own splitting gives dozens of ES modules, which take longer to load than one file.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative, resolve } from "node:path";
import { build } from "esbuild";

const MAIN = "src/cli/main.ts";

/** From Node.js 22 on, the cache keeps what was parsed of all that is loaded after it. */
const LAUNCHER = '#!/usr/bin/env node\nrequire("node:module").enableCompileCache?.();\nrequire("./start.js");\n';

/** The engine calls into these only once there is a contract. It may import nothing from them but functions. */
const DEFERRED =
  /^src\/(language\/(compile-contract|template\/fill-template)|wasm\/compile-wasm-contract|engine\/contracts\/describe)\.ts$/;

/** A part holds these files and all that they import, less what an earlier part holds. */
const PARTS = {
  start: /^src\/(cli\/(main|commands\/start)|server\/(node-api\/index|control\/status-service))\.ts$/,
  contracts: DEFERRED,
  graphql: /^src\/server\/node-api\//,
  services: /^src\/(server|control)\//,
  commands: /^src\//,
};

/** `./part.js#file` names a file in another part. Its exports are copied, since a plain field is quicker than a getter. */
const REQUIRE = `require = (name) => {
  const [part, file] = name.split("#");
  return file ? { ...module.require(part)[file]() } : module.require(name);
};`;

function assign(inputs) {
  const partOf = new Map();
  for (const [part, roots] of Object.entries(PARTS)) {
    const add = (file) => {
      if (partOf.has(file) || (part === "start" && DEFERRED.test(file))) return;
      partOf.set(file, part);
      for (const { path, kind } of inputs[file].imports) if (path in inputs && kind !== "dynamic-import") add(path);
    };
    for (const file of Object.keys(inputs)) if (roots.test(file)) add(file);
  }
  return partOf;
}

function stubsFor(file, name) {
  const functions = Array.from(readFileSync(file, "utf8").matchAll(/^export function (\w+)/gm), ([, each]) => each);
  const stubs = functions.map(
    (each) => `export const ${each} = (...given) => (loaded ??= require("${name}")).${each}(...given);`,
  );
  return ["let loaded;", ...stubs].join("\n");
}

function crossings(part, partOf) {
  return {
    name: "crossings",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /#/ }, ({ path }) => ({ path, external: true }));
      onResolve({ filter: /^\..*\.js$/, namespace: "file" }, ({ path, importer }) => {
        const file = relative(".", join(dirname(importer), path))
          .replaceAll("\\", posix.sep)
          .replace(/js$/, "ts");
        if ((partOf.get(file) ?? part) === part) return undefined;
        const name = `./${partOf.get(file)}.js#${file}`;
        const isDeferred = part === "start" && DEFERRED.test(file);
        return isDeferred ? { path: file, namespace: "stubs", pluginData: name } : { path: name, external: true };
      });
      onLoad({ filter: /./, namespace: "stubs" }, ({ path, pluginData }) => ({ contents: stubsFor(path, pluginData) }));
    },
  };
}

/** Builds dist/cli/main.js and the parts beside it. */
export async function buildCommand(options) {
  const { inputs } = (await build({ ...options, entryPoints: [MAIN], write: false, metafile: true })).metafile;
  const partOf = assign(inputs);
  const crossed = [...partOf].flatMap(([file, part]) =>
    inputs[file].imports.map(({ path }) => path).filter((path) => path in inputs && partOf.get(path) !== part),
  );
  const buildPart = (part) => {
    const offered = [...new Set(crossed)].filter((file) => partOf.get(file) === part);
    const contents = [
      ...offered.map((file) => `exports["${file}"] = () => require("./${file}");`),
      part === "start" ? `require("./${MAIN}");` : "",
    ];
    return build({
      ...options,
      stdin: { contents: contents.join("\n"), resolveDir: resolve(".") },
      outfile: `dist/cli/${part}.js`,
      plugins: [crossings(part, partOf), ...options.plugins],
      banner: { js: `${options.banner.js}\n${REQUIRE}` },
    });
  };
  await Promise.all(Object.keys(PARTS).map(buildPart));
  writeFileSync("dist/cli/main.js", LAUNCHER, { mode: 0o755 });
}
