// Bundles one of the benchmarks, which sign with devnode's own source, and runs it against the built package.
import { build } from "esbuild";

const [name] = process.argv.splice(2, 1);
const outfile = `bench/build/${name}.js`;
await build({
  entryPoints: [`bench/${name}.ts`],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
await import(new URL(`../${outfile}`, import.meta.url));
