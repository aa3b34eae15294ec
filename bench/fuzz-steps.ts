import assert from "node:assert/strict";
import { fuzz } from "../src/fuzz/index.js";
import { type Probe, timed } from "./measure.js";

const INVARIANT = `export fun invariant_not_negative() do
  State.get("count", 0) >= 0
end
`;
const RUNS = 50;

/**
 * A sample is the time of a whole search on one thread, divided by its steps: the set-up, choosing and playing each
 * step, going back, the invariant and the report. It takes a second or two, so take few.
 */
export function fuzzSteps(counter: string): Probe {
  let seed = 0;
  return async () => {
    let steps = 0;
    const time = await timed(async () => {
      const report = await fuzz({
        setUp: (node) => node.accounts[0].deploy(counter + INVARIANT),
        seed: seed++,
        runs: RUNS,
        saveIn: false,
      });
      assert.deepEqual(report.findings, []);
      assert.ok((report.actions[0]?.accepted ?? 0) > report.steps / 2);
      steps = report.steps;
    });
    return time / steps;
  };
}
