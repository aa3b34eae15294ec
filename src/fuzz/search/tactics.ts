import { SORTS, sortOf } from "../guidance/features.js";
import { goalOf, OUTCOMES, otherOutcomes, type Sighting } from "../guidance/sightings.js";
import type { Played } from "../play/player.js";
import type { Random } from "../random.js";
import { changeInputs, inputsOf, withValueAt } from "../steps/inputs.js";
import { isNumeric, plus } from "../steps/numbers.js";
import { type Call, callsOf, type Step } from "../steps/step.js";
import type { World } from "../world/world.js";
import { type Aim, hasFailed, type Reference, type Sequence, type Solver, stepsOf } from "./solver.js";
import { type StepSource, withoutIds } from "./step-source.js";

/** A run, as its tactics see it. All that they play is noted. */
export interface Searching {
  readonly world: World;
  readonly random: Random;
  /** It has done its share of work. */
  readonly isSpent: boolean;
  /** It must end, even if it is on the way to something. */
  readonly isExhausted: boolean;
  hasReached(feature: number): boolean;
  /** Gives nothing if the steps would take too long. */
  play(steps: readonly Step[]): Promise<Sequence>;
  stepsAfter(sequence: Sequence): StepSource;
  solver(tries: number, from?: number): Solver;
}

/** Steps, and how each went before they were changed. */
type Variation = [steps: Step[], reference: Reference];

type Tactic = (run: Searching, base: Sequence) => Promise<unknown>;

const LONGEST_SEQUENCE = 600;
const MOST_TRIMS = 20;
const NO_WAIT: Step = { kind: "jump", seconds: 0 };

const effective = (sequence: Sequence) => sequence.filter(({ tookEffect }) => tookEffect);
const endsWell = (sequence: Sequence | undefined): sequence is Sequence =>
  sequence?.at(-1)?.tookEffect === true && !hasFailed(sequence);

/** Gives the solver a wait to lengthen, before the step with the comparison or after it. */
async function solve(run: Searching, sequence: Sequence, aim: Aim, tries: number, from?: number) {
  const { random, world } = run;
  const isAtJump = [aim.at - 1, aim.at].some((at) => at >= (from ?? 0) && sequence[at]?.step.kind === "jump");
  const isNumbers = sequence[aim.at]?.sightings.some(({ site, gap }) => site === aim.site && gap !== undefined);
  if (!world.clues.usesTime || isAtJump || !isNumbers) return run.solver(tries, from).reach(sequence, aim);
  const isAfter = sequence[aim.at]?.tookEffect === true && random.chance(0.2);
  const waiting = await run.play(stepsOf(sequence).toSpliced(aim.at + Number(isAfter), 0, NO_WAIT));
  return run.solver(tries, from).reach(waiting, { ...aim, at: aim.at + Number(!isAfter) });
}

function aimsAt(sequence: Sequence, at: number): (Aim & { readonly sighting: Sighting })[] {
  return (sequence[at]?.sightings ?? []).flatMap((sighting) =>
    otherOutcomes(sighting).map((outcome) => ({ at, site: sighting.site, outcome, sighting })),
  );
}

/** Makes a comparison of the last step come out another way: more often a new way, or right on its boundary. */
async function flip(run: Searching, sequence: Sequence, tries: number, from?: number) {
  const aim = run.random.weighted(aimsAt(sequence, sequence.length - 1), ({ site, outcome, sighting }) => {
    const isNew = !run.hasReached(goalOf(site, outcome));
    return (isNew ? 3 : 1) * (outcome === OUTCOMES.equal ? 2 : 1) * (sighting.relation === "key" ? 0.3 : 1);
  });
  return aim && solve(run, sequence, aim, tries, from);
}

/** Gets a refused last step through, by turning the comparison that it ended on, and then the next. */
async function getThrough(run: Searching, refused: Sequence, from: number): Promise<Sequence | undefined> {
  const { random } = run;
  let sequence: Sequence | undefined = refused;
  for (let turns = 0; turns < 5 && sequence && !sequence.at(-1)?.tookEffect; turns++) {
    const at: number = sequence.length - 1;
    const sightings: readonly Sighting[] = sequence[at]?.sightings ?? [];
    const blocking = random.pickLate(sightings.filter(({ relation, holds }) => relation !== "key" || !holds));
    const outcome = blocking && random.pick(outcomesThatTurn(blocking));
    sequence =
      blocking && outcome !== undefined
        ? await solve(run, sequence, { at, site: blocking.site, outcome }, 10, from)
        : undefined;
  }
  return sequence;
}

function outcomesThatTurn(sighting: Sighting) {
  const { relation, holds, gap } = sighting;
  if (gap === undefined) return otherOutcomes(sighting);
  const holdsIf = (outcome: number) => {
    if (relation === "!=") return outcome !== 0;
    if (outcome === 0) return relation !== "<" && relation !== ">";
    return relation.startsWith(outcome < 0 ? "<" : ">");
  };
  return otherOutcomes(sighting).filter((outcome) => holdsIf(outcome) !== holds);
}

/** Adds a few steps. */
async function extend(run: Searching, base: Sequence, length = run.random.pick([1, 1, 2, 2, 3, 4, 6, 10])) {
  const { random } = run;
  let sequence: Sequence = effective(base);
  const wanted = Math.min(sequence.length + length, LONGEST_SEQUENCE);
  for (let tries = 0; tries < 3 * length && sequence.length < wanted && !run.isSpent; tries++) {
    const next = await run.play([...stepsOf(sequence), run.stepsAfter(sequence).step()]);
    const isRefused = next.at(-1)?.tookEffect === false;
    const solved = isRefused
      ? random.chance(0.2) && (await getThrough(run, next, random.chance(0.7) ? sequence.length : 0))
      : endsWell(next) && random.chance(0.08) && (await flip(run, next, 8, sequence.length));
    sequence = [solved || undefined, next].find(endsWell) ?? sequence;
  }
}

async function flipAndExtend(run: Searching, base: Sequence) {
  const flipped = await flip(run, base, 20);
  if (endsWell(flipped)) await extend(run, flipped, 2);
}

/** Changes, adds, drops or moves steps within the sequence. */
async function vary(run: Searching, base: Sequence) {
  const { random, world } = run;
  const steps = stepsOf(base);
  const at = random.late(steps.length);
  const step = steps[at];
  if (!step) return;
  const source = run.stepsAfter(base.slice(0, at));
  const everywhere = () => {
    const input = random.pick(inputsOf(step).filter(({ role }) => role !== "size" && role !== "item"));
    const value = input && source.another(input);
    const isPerson = world.senders.all.has(String(value));
    return steps.map((each) =>
      changeInputs(each, ({ role, value: old }) =>
        old === input?.value && (role !== "sender" || isPerson) ? value : undefined,
      ),
    );
  };
  const [dropped, count] = [random.below(steps.length), random.pick([1, 1, 2, 4])];
  const later = random.between(at + 1, steps.length);
  const inserted = (index: number, added: Step): Variation => [
    steps.toSpliced(index, 0, added),
    (base as Reference).toSpliced(index, 0, undefined),
  ];
  const [changed, reference] = random.choose<Variation>([
    [9, () => [steps.with(at, source.varied(step)), base]],
    [2, () => [everywhere(), base]],
    [5, () => inserted(at, source.step())],
    [2, () => [steps.toSpliced(dropped, count), base.toSpliced(dropped, count)]],
    [1, () => [steps.toSpliced(at, 1).toSpliced(dropped, 0, step), []]],
    [2, () => inserted(later, withoutIds(step))],
  ]);
  const varied = await run.play(changed);
  // A change early in a sequence is of little use unless the later steps still get through.
  const isWhole = (sequence: Sequence) =>
    sequence.every(({ tookEffect }, index) => tookEffect || !reference[index]?.tookEffect);
  if (varied[at]?.tookEffect && random.chance(0.7))
    await run.solver(8, at + 1).mend(reference, varied, undefined, isWhole);
}

/** Drops the steps that the last does not need to reach some features. Short sequences are quicker, and hide less. */
async function trim(run: Searching, found: Sequence, features: readonly number[]): Promise<Sequence> {
  if (found.length > 2 * MOST_TRIMS) return found;
  let sequence = found;
  for (let at = sequence.length - 2, tries = 0; at >= 0 && tries < MOST_TRIMS; at--, tries++) {
    const shorter = await run.play(stepsOf(sequence).toSpliced(at, 1));
    const { distances } = shorter.at(-1) ?? {};
    if (hasFailed(shorter) || !features.every((feature) => distances?.get(feature) === 0)) continue;
    at -= shorter.slice(0, at).filter(({ tookEffect }) => !tookEffect).length;
    sequence = [...effective(shorter.slice(0, -1)), ...shorter.slice(-1)];
  }
  return sequence;
}

/** Sends the last call together with the one before it, or with another. */
async function race(run: Searching, base: Sequence) {
  const steps = stepsOf(effective(base));
  const [last, before] = [steps.at(-1), steps.at(-2)];
  if (last?.kind !== "call") return;
  if (before?.kind === "call" && run.random.chance(0.3)) {
    const calls = run.random.order([before, last].map(withoutIds));
    return run.play([...steps.slice(0, -2), { kind: "race", calls }]);
  }
  const source = run.stepsAfter(effective(base).slice(0, -1));
  return run.play([...steps.slice(0, -1), source.raceWith(withoutIds<Call>(last))]);
}

/** A way to make each round of a repeat differ: by its caller, by one argument, or not at all. */
function variationOf({ random, world }: Searching, steps: readonly Step[]): (step: Step, round: number) => Step {
  const senders = [...world.senders.all.keys()];
  const counted = random.pick(steps.flatMap(inputsOf).filter(({ role }) => role === "argument" || role === "amount"));
  const first = steps.flatMap(callsOf)[0]?.from ?? "";
  const nextSender = (round: number) => senders[(senders.indexOf(first) + round) % senders.length];
  const nextValue = (round: number) => {
    const value = counted?.value;
    if (isNumeric(value)) return plus(value, round);
    return senders.includes(String(value))
      ? senders[(senders.indexOf(String(value)) + round) % senders.length]
      : `${value}${round}`;
  };
  const count = (step: Step, round: number) =>
    changeInputs(step, ({ role, value }) =>
      role === counted?.role && value === counted.value ? nextValue(round) : undefined,
    );
  const rotate = (step: Step, round: number) =>
    step.kind === "call" && step.from === first ? withValueAt(step, "from", nextSender(round) ?? first) : step;
  const [rotates, counts] = [random.chance(0.4), random.chance(0.4)];
  return (step, round) => {
    const next = counts ? count(step, round) : step;
    return rotates ? rotate(next, round) : next;
  };
}

/** Whether more rounds could reach a goal in the room that is left, at the rate of the last. */
function isClosingIn(run: Searching, [earlier, previous, latest]: readonly Played[], rounds: number): boolean {
  for (const [goal, distance] of latest?.distances ?? []) {
    if (distance === 0 || sortOf(goal) !== SORTS.goal || run.hasReached(goal)) continue;
    const before = previous?.distances.get(goal) ?? 0;
    const gain = before - distance;
    const quickening = Math.max(0, gain - ((earlier?.distances.get(goal) ?? Number.POSITIVE_INFINITY) - before));
    if (gain > 0 && gain * rounds + (quickening * rounds ** 2) / 2 >= distance) return true;
  }
  return false;
}

/** Plays the last few steps again and again: a few times, and then for as long as that nears a goal. */
async function repeat(run: Searching, base: Sequence) {
  const { random } = run;
  let sequence: Sequence = effective(base);
  const steps = stepsOf(sequence.slice(-random.pick([1, 1, 1, 2, 2, 3, 4])));
  if (steps.length === 0) return;
  const variation = variationOf(run, steps);
  const blindRounds = random.chance(0.05) ? 30 : 3;
  const ends: Played[] = [];
  for (let round = 1, refusals = 0; refusals < 2 && !run.isExhausted; round++) {
    const room = (LONGEST_SEQUENCE - sequence.length) / steps.length;
    if (room < 1 || (round > blindRounds && !isClosingIn(run, ends.slice(-3), room))) return;
    const next = await run.play([...stepsOf(sequence), ...steps.map((step) => variation(step, round))]);
    if (hasFailed(next)) return;
    if (!endsWell(next)) refusals++;
    else {
      sequence = next;
      ends.push(next.at(-1) as Played);
    }
  }
}

/** Makes the most of a sequence that reached something new, and gives what to go on from. */
export async function followUp(run: Searching, found: Sequence, firsts: readonly number[]): Promise<Sequence> {
  const trimmed = await trim(run, found, firsts);
  const through = trimmed.at(-1)?.tookEffect ? undefined : await getThrough(run, trimmed, 0);
  return endsWell(through) ? through : trimmed;
}

/** Sets out from the sequence that came nearest to a goal. */
export async function pursue(run: Searching, base: Sequence, goal: number): Promise<void> {
  const aim = aimsAt(base, base.length - 1).find(({ site, outcome }) => goalOf(site, outcome) === goal);
  if (!aim) return;
  const reached = await solve(run, base, aim, 60);
  if (reached?.at(-1)?.tookEffect === false) await getThrough(run, reached, 0);
  for (let tries = 0; tries < 3 && aim.sighting.gap !== undefined && !run.hasReached(goal); tries++)
    await repeat(run, base);
}

export const TACTICS: readonly (readonly [weight: number, Tactic])[] = [
  [40, extend],
  [40, vary],
  [5, flipAndExtend],
  [6, race],
  [4, repeat],
];
