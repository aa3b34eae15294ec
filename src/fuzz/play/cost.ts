import type { Trace } from "../../engine/trace/entry.js";

// Budgets count work, not time, so that a search is the same on every machine. A plain call costs about 1.

const STEP = 0.3;
const TRANSACTION = 0.3;
const RUN = 0.1;
/** The steps of a script that cost 1: at first, and once its loops are warm and no longer listened to. */
const SCRIPT_STEPS = { first: 8000, later: 60_000 };
const FIRST_SCRIPT_STEPS = 100_000;

export function costOf(traces: readonly Trace[]): number {
  let cost = STEP;
  for (const trace of traces) {
    for (const entry of trace) {
      const steps = entry.kind === "run" ? entry.steps : 0;
      const first = Math.min(steps, FIRST_SCRIPT_STEPS);
      cost +=
        (entry.kind === "run" ? RUN : TRANSACTION) + first / SCRIPT_STEPS.first + (steps - first) / SCRIPT_STEPS.later;
    }
  }
  return cost;
}
