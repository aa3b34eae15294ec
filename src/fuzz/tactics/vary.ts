import { withoutIds } from "../draw/step-source.js";
import { endsRefused, endsWell, type Sequence, stepsOf } from "../play/sequence.js";
import type { Reference } from "../solve/aim.js";
import type { Searching } from "./searching.js";
import { getThrough } from "./turn-comparisons.js";

/** Plays the rest of a sequence after a changed beginning, which is of little use unless the rest still gets through. */
async function playRest(run: Searching, beginning: Sequence, rest: Sequence, steps = stepsOf(beginning)) {
  const changed = await run.play([...steps, ...stepsOf(rest)]);
  const reference: Reference = [...steps.map(() => undefined), ...rest];
  const isWhole = (sequence: Sequence) =>
    sequence.every(({ tookEffect }, at) => tookEffect || !reference[at]?.tookEffect);
  const mended = await run.solver(8, steps.length).mend(reference, changed, undefined, isWhole);
  return isWhole(mended) && endsWell(mended) ? mended : undefined;
}

/** Changes one value of one step. */
export async function change(run: Searching, base: Sequence) {
  const at = run.random.chance(0.5) ? run.random.late(base.length) : run.random.below(base.length);
  const step = base[at]?.step;
  if (!step) return undefined;
  // As it was asked for, it still has the ids by which later steps know it.
  const steps = [...stepsOf(base.slice(0, at)), run.stepsAfter(base.slice(0, at)).varied(step)];
  const beginning = await run.play(steps);
  return endsWell(beginning) ? playRest(run, beginning, base.slice(at + 1), steps) : undefined;
}

/** Puts a new step, or a copy of an earlier one, between two. */
export async function insert(run: Searching, base: Sequence) {
  const { random } = run;
  const at = random.late(base.length);
  const before = base.slice(0, at);
  const copy = random.chance(0.2) ? random.pickLate(before)?.step : undefined;
  const played = await run.play([...stepsOf(before), copy ? withoutIds(copy) : run.stepsAfter(before).step()]);
  const beginning = endsRefused(played) && random.chance(0.5) ? await getThrough(run, played, at) : played;
  return endsWell(beginning) ? playRest(run, beginning, base.slice(at)) : undefined;
}
