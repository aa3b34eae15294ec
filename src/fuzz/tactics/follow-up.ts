import { goalOf } from "../guidance/sightings.js";
import { endsRefused, endsWell, essential, hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import { raceItself } from "./extend.js";
import { repeatBefore } from "./repeat.js";
import type { Searching } from "./searching.js";
import { aimsOf, getThrough, solve } from "./turn-comparisons.js";

const MOST_TRIMS = 20;
const REPEATS_FOR_A_GOAL = 6;

/** Drops the steps that the last does not need to reach some features. Short sequences are quicker, and hide less. */
async function trim(run: Searching, found: Sequence, features: readonly number[]): Promise<Sequence> {
  if (found.length > MOST_TRIMS) return found;
  let sequence = found;
  for (let at = sequence.length - 2; at >= 0; at--) {
    const shorter = await run.play(stepsOf(sequence).toSpliced(at, 1));
    const last = shorter.at(-1);
    const isReached = (feature: number) => last?.distances.get(feature) === 0 || last?.reached.includes(feature);
    if (!hasFailed(shorter) && features.every(isReached)) sequence = essential(shorter);
  }
  return sequence;
}

/** Makes the most of a sequence that was the first to reach some features, and gives what to go on from. */
export async function followUp(run: Searching, found: Sequence, firsts: readonly number[]): Promise<Sequence> {
  const trimmed = await trim(run, found, firsts);
  const through = endsRefused(trimmed) ? await getThrough(run, trimmed, 0) : trimmed;
  if (!endsWell(through)) return trimmed;
  await raceItself(run, through);
  await repeatBefore(run, through, through.length);
  return through;
}

/** Sets out from the sequence that came nearest to a goal: by other values, and then by more of the same steps. */
export async function pursue(run: Searching, base: Sequence, goal: number): Promise<void> {
  const aim = aimsOf(base).find(({ site, outcome }) => goalOf(site, outcome) === goal);
  if (!aim) return;
  await solve(run, base, aim, 120);
  if (aim.sighting.gap === undefined) return;
  for (let tries = 0; tries < REPEATS_FOR_A_GOAL && !run.hasReached(goal) && !run.isSpent; tries++)
    await repeatBefore(run, base, 1 + run.random.late(base.length));
}
