import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { OBSERVERS } from "./observe.js";

// released/ holds what releases offered, a name a line. Lines are only ever added, from a built checkout of a release:
//   RELEASE=path/to/checkout npx vitest run test/release

const linesIn = (file) => readFileSync(file, "utf8").trimEnd().split("\n");

function record(file, observed) {
  const all = new Set([...(existsSync(file) ? linesIn(file) : []), ...observed]);
  const typed = new Set([...all].map((line) => /^(.*): \w+$/.exec(line)?.[1]));
  const lines = [...all].filter((line) => !typed.has(line)).sort();
  writeFileSync(file, `${lines.join("\n")}\n`);
}

test.for(Object.keys(OBSERVERS))("all that was released is still there: %s", async (part) => {
  const file = new URL(`released/${part}.txt`, import.meta.url);
  if (process.env.RELEASE) record(file, await OBSERVERS[part](resolve(process.env.RELEASE)));
  const present = new Set(await OBSERVERS[part](resolve(import.meta.dirname, "../..")));
  expect(linesIn(file).filter((line) => !present.has(line))).toEqual([]);
});
