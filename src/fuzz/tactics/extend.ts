import { withoutIds } from "../draw/step-source.js";
import { effective, endsRefused, endsWell, type Sequence, stepsOf } from "../play/sequence.js";
import { LONGEST_SEQUENCE, type Searching } from "./searching.js";
import { flip, getThrough, match } from "./turn-comparisons.js";

/** Adds a few steps. */
export async function extend(run: Searching, base: Sequence) {
  const { random } = run;
  const length = random.pick([1, 1, 2, 2, 3, 4, 6, 10]);
  let sequence: Sequence = effective(base);
  const wanted = Math.min(sequence.length + length, LONGEST_SEQUENCE);
  for (let tries = 0; tries < 3 * length && sequence.length < wanted && !run.isSpent; tries++) {
    let next = await run.play([...stepsOf(sequence), run.stepsAfter(sequence).step()]);
    if (endsRefused(next) && random.chance(0.3))
      next = await getThrough(run, next, random.chance(0.8) ? sequence.length : 0);
    else if (endsWell(next) && random.chance(0.08)) next = (await flip(run, next, 8, sequence.length)) ?? next;
    else if (endsWell(next) && random.chance(0.4)) next = (await match(run, next)) ?? next;
    if (endsWell(next)) sequence = next;
  }
}

/** Adds steps for the rest of the run and solves nothing, so that each meets what many before it have left. */
export async function wander(run: Searching, base: Sequence) {
  let sequence: Sequence = effective(base);
  while (sequence.length < LONGEST_SEQUENCE && !run.isSpent) {
    const next = await run.play([...stepsOf(sequence), run.stepsAfter(sequence).step()]);
    if (endsWell(next)) sequence = next;
  }
}

/** Sends a last call that brought funds twice at once, which is how most funds are stranded. */
export async function raceItself(run: Searching, base: Sequence) {
  const steps = stepsOf(effective(base));
  const last = steps.at(-1);
  if (last?.kind !== "call" || (last.uco === 0 && last.tokens.length === 0)) return;
  await run.play([...steps.slice(0, -1), { kind: "race", calls: [last, last].map(withoutIds) }]);
}
