import { endsWell, type Sequence, stepsOf } from "../play/sequence.js";
import type { Reference } from "../solve/aim.js";
import type { Searching } from "./searching.js";

/** Changes one value of one step. That is of little use unless the rest still gets through, so it mends the rest. */
export async function change(run: Searching, base: Sequence) {
  const at = run.random.chance(0.5) ? run.random.late(base.length) : run.random.below(base.length);
  const step = base[at]?.step;
  if (!step) return undefined;
  // As it was asked for, it still has the ids by which later steps know it.
  const steps = [...stepsOf(base.slice(0, at)), run.stepsAfter(base.slice(0, at)).varied(step)];
  if (!endsWell(await run.play(steps))) return undefined;
  const rest = base.slice(at + 1);
  const changed = await run.play([...steps, ...stepsOf(rest)]);
  const reference: Reference = [...steps.map(() => undefined), ...rest];
  const isWhole = (sequence: Sequence) =>
    sequence.every(({ tookEffect }, index) => tookEffect || !reference[index]?.tookEffect);
  const mended = await run.solver(8, steps.length).mend(reference, changed, undefined, isWhole);
  return isWhole(mended) && endsWell(mended) ? mended : undefined;
}
