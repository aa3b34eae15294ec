import { goalOf, isOrdering, OUTCOMES, type Outcome, otherOutcomes, type Sighting } from "../guidance/sightings.js";
import { endsRefused, type Sequence, stepsOf } from "../play/sequence.js";
import type { Aim } from "../solve/aim.js";
import { inputsOf } from "../steps/inputs.js";
import type { Step } from "../steps/step.js";
import type { Searching } from "./searching.js";

const NO_WAIT: Step = { kind: "jump", seconds: 0 };
const MOST_TURNS = 6;
const FURTHEST_SUSPECT = 6;

/** Gives the solver a wait to lengthen, before the step with the comparison or after it. */
export async function solve(run: Searching, sequence: Sequence, aim: Aim, tries: number, from = 0) {
  const { random } = run;
  const { usesTime } = run.contractsAfter(sequence).clues;
  const isAtJump = [aim.at - 1, aim.at].some((at) => at >= from && sequence[at]?.step.kind === "jump");
  const isNumbers = sequence[aim.at]?.sightings.some(({ site, gap }) => site === aim.site && gap !== undefined);
  if (!usesTime || isAtJump || !isNumbers) return run.solver(tries, from).reach(sequence, aim);
  const isAfter = sequence[aim.at]?.tookEffect === true && random.chance(0.2);
  const waiting = await run.play(stepsOf(sequence).toSpliced(aim.at + Number(isAfter), 0, NO_WAIT));
  return run.solver(tries, from).reach(waiting, { ...aim, at: aim.at + Number(!isAfter) });
}

/** Each other way that a comparison of the last step could come out. */
export function aimsOf(sequence: Sequence): (Aim & { readonly sighting: Sighting })[] {
  const at = sequence.length - 1;
  return (sequence[at]?.sightings ?? []).flatMap((sighting) =>
    otherOutcomes(sighting).map((outcome) => ({ at, site: sighting.site, outcome, sighting })),
  );
}

/** Makes a comparison of the last step come out another way: more often a new way, or right on its boundary. */
export async function flip(run: Searching, sequence: Sequence, tries: number, from?: number) {
  const aim = run.random.weighted(aimsOf(sequence), ({ site, outcome, sighting }) => {
    const isNew = !run.hasReached(goalOf(site, outcome));
    return (isNew ? 3 : 1) * (outcome === OUTCOMES.equal ? 2 : 1) * (sighting.relation === "key" ? 0.3 : 1);
  });
  return aim && solve(run, sequence, aim, tries, from);
}

/** Gives an argument of the last step a value that it was compared with and did not equal. */
export async function match(run: Searching, sequence: Sequence): Promise<Sequence | undefined> {
  const step = sequence.at(-1)?.step;
  const given = step ? inputsOf(step).flatMap(({ role, value }) => (role === "argument" ? [value] : [])) : [];
  const aims = aimsOf(sequence).filter(
    ({ outcome, sighting: { relation, left, right } }) =>
      outcome === OUTCOMES.equal && !isOrdering(relation) && (given.includes(left) || given.includes(right)),
  );
  const aim = run.random.pick(aims);
  return aim && run.solver(1, aim.at).reach(sequence, aim);
}

function outcomesThatTurn(sighting: Sighting): Outcome[] {
  const { relation, holds, gap } = sighting;
  if (gap === undefined) return otherOutcomes(sighting);
  const holdsIf = (outcome: Outcome) => {
    if (relation === "!=") return outcome !== OUTCOMES.equal;
    if (outcome === OUTCOMES.equal) return relation !== "<" && relation !== ">";
    return relation.startsWith(outcome === OUTCOMES.below ? "<" : ">");
  };
  return otherOutcomes(sighting).filter((outcome) => holdsIf(outcome) !== holds);
}

/** The last comparison is the likeliest cause. An earlier one that failed may be, as a missing key is of a nil. */
function suspectsIn({ random }: Searching, sightings: readonly Sighting[]): Sighting[] {
  const [last, ...earlier] = sightings.filter(({ relation, holds }) => relation !== "key" || !holds).toReversed();
  const failed = earlier.slice(0, FURTHEST_SUSPECT).filter(({ holds }) => !holds);
  const others = random.order(failed).filter(({ relation }) => relation === "key" || random.chance(0.5));
  const suspects = [...(last ? [last] : []), ...others.slice(0, 2)];
  return last?.holds && random.chance(0.5) ? suspects.toReversed() : suspects;
}

async function turnOne(run: Searching, sequence: Sequence, from: number): Promise<Sequence | undefined> {
  const at = sequence.length - 1;
  for (const suspect of suspectsIn(run, sequence[at]?.sightings ?? [])) {
    const outcome = run.random.pick(outcomesThatTurn(suspect));
    if (outcome === undefined) continue;
    const turned = await solve(run, sequence, { at, site: suspect.site, outcome }, 10, from);
    if (turned) return turned;
  }
  return undefined;
}

/** Gets a refused last step through, one comparison at a time. Gives as far as it came. */
export async function getThrough(run: Searching, refused: Sequence, from: number): Promise<Sequence> {
  let sequence = refused;
  for (let turns = 0; turns < MOST_TURNS && endsRefused(sequence); turns++) {
    const turned = await turnOne(run, sequence, from);
    if (!turned) break;
    sequence = turned;
  }
  return sequence;
}
