import { expect, test } from "vitest";
import { fuzz } from "../../../src/index.js";
import { story, untilFirst } from "../setting.js";
import { runTest, scratchProject } from "./project.js";
import { SYSTEMS } from "./systems.js";

const GIVEN = ["setUp", "invariants", "transitions", "steps", "failOn"];

test.for(SYSTEMS)("finds $name, replays it when saved, and prints a test that fails", async (system) => {
  const cwd = scratchProject();
  const given = GIVEN.filter((name) => system.options.includes(`const ${name} =`));
  const options = { ...new Function(`${system.options}\nreturn { ${given} };`)(), seed: 1, saveIn: cwd };
  const report = await fuzz({ ...options, runs: 100, ...untilFirst() });

  expect(story(report), String(report)).toEqual(system.story.map((step) => expect.stringMatching(step)));
  expect((await fuzz({ ...options, runs: 0 })).findings).toEqual(report.findings);
  expect(await runTest(cwd, `${system.options}\n${report.findings[0].test}`)).toContain("ERR_ASSERTION");
});
