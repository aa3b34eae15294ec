import { readdirSync, readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.js";
import { InProcessSession } from "../support/in-process-session.js";
import { agree, parseCases } from "./lib/casefile.mjs";
import { runLanguageCase } from "./lib/language.mjs";

const folder = new URL("language/", import.meta.url);
const engine = new Engine({ strict: true, clock: "manual" });
afterAll(() => engine.close());

describe.each(readdirSync(folder))("%s", (file) => {
  for (const testCase of parseCases(readFileSync(new URL(file, folder), "utf8")).cases) {
    test(testCase.name, async () => {
      const seen = await runLanguageCase(new InProcessSession(engine, `${file} ${testCase.name}`), testCase);
      // The real node's wording, after " ## ", is not compared.
      expect(agree(testCase.expected, seen) ? testCase.expected : seen).toEqual(testCase.expected);
      expect(testCase.expected).not.toEqual([]);
    });
  }
});
