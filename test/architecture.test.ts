import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const LEVELS = { protocol: 0, chain: 1, language: 1, wasm: 1, engine: 2, server: 3, testing: 4, cli: 5 };

const sources = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join("src", file), "utf8") }));
const layerOf = (file) => file.split(sep)[0];
const filesMatching = (pattern) => sources.filter(({ text }) => pattern.test(text)).map(({ file }) => file);

test("imports point one way", () => {
  const imports = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => [file, join(dirname(file), path)]),
  );
  const across = imports.filter(([from, to]) => layerOf(from) !== layerOf(to));
  expect(across.length).toBeGreaterThan(100);
  expect(across.filter(([from, to]) => !(LEVELS[layerOf(to)] < LEVELS[layerOf(from)]))).toEqual([]);
});

test("only the clock reads the system time", () => {
  expect(filesMatching(/Date\.now\(|new Date\(\)|performance\.now\(|process\.hrtime/)).toEqual([
    join("engine", "clock.ts"),
  ]);
});

test("no source is turned into JavaScript", () => {
  expect(filesMatching(/\beval\(|new Function\(|"node:vm"/)).toEqual([]);
});
