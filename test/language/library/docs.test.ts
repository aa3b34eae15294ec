import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compileContract } from "../../../src/language/compile-contract.js";
import { LIBRARY } from "../../../src/language/library/index.js";
import { shown } from "./evaluate.js";

const page = (name) => readFileSync(new URL(`../../../docs/${name}.md`, import.meta.url), "utf8");
const reference = page("standard-library");

it("documents every function with its parameters", () => {
  const missing = [...LIBRARY].flatMap(([module, definitions]) =>
    [...new Set(definitions.map(({ name }) => name))]
      .map((name) => {
        const arities = definitions.filter((each) => each.name === name).map(({ parameters }) => parameters);
        const names = arities
          .at(-1)
          .map((each, position) => (position < arities[0].length ? each.name : `[${each.name}]`));
        return `${module}.${name}(${names.join(", ")})`;
      })
      .filter((signature) => !reference.includes(signature)),
  );
  expect(missing).toEqual([]);
});

it("shows true results of arithmetic", () => {
  const rows = [...reference.split("## Math")[0].matchAll(/^\| `(.+)` \| `(.+)` \|$/gm)];
  expect(rows.length).toBeGreaterThan(0);
  expect(rows.map(([, expression]) => shown(expression))).toEqual(rows.map(([, , value]) => value));
});

it("shows a version 0 contract that deploys without a warning", () => {
  const [, source] = /```elixir\n(.*?)```/s.exec(page("version-0"));
  expect(compileContract(source, { strict: true }).warnings).toEqual([]);
});
