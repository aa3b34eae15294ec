import { expect, test } from "vitest";
import { fuzz } from "../../../src/index.js";
import { deploying, PLANTED_BUGS, untilFound } from "../planted-bugs.js";

// These are bounded by runs, so they pass or fail alike on every machine. bench/fuzz.ts tries many seeds.

test.for(PLANTED_BUGS)("finds $name, in the fewest steps", async (bug) => {
  const { findings } = await untilFound(bug, { seed: 1, runs: 600 });

  expect(findings.map(({ kind }) => kind)).toEqual([bug.kind]);
  expect(findings[0].steps.length).toBeLessThanOrEqual(bug.steps);
});

test.for(PLANTED_BUGS)("finds nothing in $name once it is mended", async ({ mended, uco }) => {
  const report = await fuzz({ ...deploying(mended, uco), seed: 1, runs: 5 });

  expect(report.findings.length, String(report)).toBe(0);
  expect(report.actions.some(({ accepted }) => accepted > 0)).toBe(true);
});

test("a seed with a number of runs repeats exactly, and another seed does not", async () => {
  const { buggy } = PLANTED_BUGS.find(({ name }) => name === "self-transfer");
  const search = (seed) => fuzz({ ...deploying(buggy), seed, runs: 10 });
  const [first, again, other] = [await search(7), await search(7), await search(8)];

  expect(again).toEqual(first);
  expect(String(again)).toBe(String(first));
  expect(first).toMatchObject({ runs: 10, stoppedBy: "runs" });
  expect(other.actions).not.toEqual(first.actions);
});
