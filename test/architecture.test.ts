import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

// From the top down. A folder imports only from the lines below its own.
const LAYERS = [
  ["index.ts", "cli"],
  ["fuzz", "mutate", "apply", "editor"],
  ["testing"],
  ["server"],
  ["control"],
  ["engine/engine.ts"],
  ["engine/time", "engine/replay", "engine/fork"],
  ["engine/settlement"],
  ["engine/contracts"],
  ["engine/workspace"],
  ["engine/keys", "engine/trace"],
  ["fork"],
  ["chain", "network", "language", "wasm"],
  ["protocol"],
  ["support"],
];

const sources = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file: file.replaceAll("\\", "/"), text: readFileSync(`src/${file}`, "utf8") }));
const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)].map(([, path]) => [
    file,
    posix.join(posix.dirname(file), `${path}.ts`),
  ]),
);
const folderOf = (file) => LAYERS.flat().find((folder) => file === folder || file.startsWith(`${folder}/`));
const depthOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));
const filesMatching = (pattern) => sources.filter(({ text }) => pattern.test(text)).map(({ file }) => file);

test("every file is in a layer", () => {
  expect(sources.map(({ file }) => file).filter((file) => !folderOf(file))).toEqual([]);
});

test("imports point one way", () => {
  const across = imports.filter(([from, to]) => folderOf(from) !== folderOf(to));
  expect(across.length).toBeGreaterThan(100);
  expect(across.filter(([from, to]) => depthOf(to) <= depthOf(from))).toEqual([]);
});

test.each(["engine/", "chain/", "fork/"])("no files of %s import each other in a ring", (folder) => {
  let left = imports.filter((pair) => pair.every((file) => file.startsWith(folder)));
  expect(left).not.toEqual([]);
  for (let size = Number.POSITIVE_INFINITY; left.length < size; ) {
    size = left.length;
    const [importers, imported] = [0, 1].map((side) => new Set(left.map((pair) => pair[side])));
    left = left.filter(([from, to]) => imported.has(from) && importers.has(to));
  }
  expect(left).toEqual([]);
});

test("no table and no step of settlement knows of a fork", () => {
  const knowing = filesMatching(/\.fork\b|Fork|\/fork\//);
  expect(knowing).toContain("engine/workspace/workspace.ts");
  expect(knowing.filter((file) => /^(chain|engine\/settlement)\//.test(file))).toEqual([]);
});

test("the control actions know no transport", () => {
  const transports = filesMatching(/"(express|ws|node:https?|node:net)"/);
  expect(transports).toContain("server/listen.ts");
  expect(transports.filter((file) => file.startsWith("control/"))).toEqual([]);
});

test("only the clock reads the system time", () => {
  expect(filesMatching(/Date\.now\(|new Date\(\)|performance\.now\(|process\.hrtime/)).toEqual([
    "engine/workspace/clock.ts",
  ]);
});

test("the library waits only in ways that a test's fake timers do not reach", () => {
  const waiting = filesMatching(/\bset(Timeout|Interval|Immediate)\(|"node:timers/);
  expect(waiting).toContain("cli/activity-printer.ts");
  expect(waiting.filter((file) => !/^(cli|editor)\//.test(file))).toEqual([]);
});

test("no source is turned into JavaScript", () => {
  expect(filesMatching(/\beval\(|new Function\(|"node:vm"/)).toEqual([]);
});
