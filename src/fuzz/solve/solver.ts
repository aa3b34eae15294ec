import type { Value } from "../../protocol/value.js";
import { distanceTo, OUTCOMES, type Outcome, type Sighting } from "../guidance/sightings.js";
import type { Played } from "../play/player.js";
import { hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import type { Random } from "../random.js";
import { type Input, inputAt, inputsOf, withValueAt } from "../steps/inputs.js";
import { difference, isNumeric, type Numeric, plus, SMALLEST } from "../steps/numbers.js";
import type { Step } from "../steps/step.js";
import type { Senders } from "../world/senders.js";
import { substituteFor, swapsFor } from "./substitutes.js";

/** How each step of a sequence went before a change. One that was added has no entry. */
export type Reference = readonly (Played | undefined)[];

/** To make a comparison come out one way, in the step at an index or after it. */
export interface Aim {
  readonly at: number;
  readonly site: number;
  readonly outcome: Outcome;
}

export interface SolverOptions {
  /** Gives nothing if it will not play those steps. */
  play(steps: readonly Step[]): Promise<Sequence>;
  readonly senders: Senders;
  readonly random: Random;
  /** How many sequences it may try. */
  readonly tries: number;
  /** Steps before this index stay as they are. */
  readonly from?: number;
}

/** An input of the step at an index. */
export interface Variable extends Pick<Input, "role" | "place" | "value"> {
  readonly at: number;
}

/** A sequence in which the comparison was made. */
interface Attempt {
  readonly sequence: Sequence;
  readonly sighting: Sighting;
  readonly distance: number;
}

const MOST_SUBSTITUTIONS = 6;
const MOST_VARIABLES = 7;
const MOST_ROUNDS = 9;
const MOST_KICKS = 6;
/** Of the numbers up to 5, 10 and 16. */
const COMMON_MULTIPLES = [60, 2520, 720_720];
const MOST_MENDINGS = 3;
const FURTHEST_BACK = 12;

const NO_VARIABLE: Variable = { at: -1, place: "", role: "argument", value: null };

const withValue = (steps: readonly Step[], { at, place }: Variable, value: Value) =>
  steps.with(at, withValueAt(steps[at] as Step, place, value));

const numberAt = ({ sequence }: Attempt, { at, place }: Variable) => {
  const value = inputAt(sequence[at]?.step, place)?.value;
  return isNumeric(value) ? value : 0n;
};

/** The comparison that most likely made a sequence leave the way that `reference` went, up to the step at `last`. */
function divergence(reference: Reference, sequence: Sequence, last: number) {
  const refused = sequence.findIndex((played, at) => at <= last && !played.tookEffect && reference[at]?.tookEffect);
  const at = refused < 0 ? last : refused;
  const sightings = sequence[at]?.sightings ?? [];
  const changes = (reference[at]?.sightings ?? []).flatMap((before) => {
    const same = sightings.filter(({ site }) => site === before.site);
    const [now] = same;
    return now && same.every(({ holds }) => holds !== before.holds) ? [{ before, now }] : [];
  });
  const change = sequence[at]?.tookEffect ? changes[0] : changes.at(-1);
  return change && { ...change, aim: { at, site: change.before.site, outcome: change.before.outcome } };
}

/**
 * Changes a sequence's inputs until a comparison comes out another way. It first puts one side in the place of an input
 * that became the other. Then it finds the numbers that move the two sides, and follows their slopes. If that breaks an
 * earlier comparison on the way, it mends that one with another input.
 */
export class Solver {
  private tries: number;

  constructor(private readonly options: SolverOptions) {
    this.tries = options.tries;
  }

  /** Gives a sequence that reaches the aim, or that fails on the way. */
  async reach(sequence: Sequence, aim: Aim, fixed?: Variable): Promise<Sequence | undefined> {
    const start = this.attemptOf(sequence, aim);
    if (!start || start.distance === 0) return start?.sequence;
    const variables = this.variablesOf(sequence, aim, fixed);
    const substituted = await this.substitute(start, aim, variables, fixed === undefined);
    if (substituted || start.sighting.gap === undefined) return substituted;
    return this.approach(start, aim, variables, fixed === undefined);
  }

  /** Brings a changed sequence back to the way that `reference` went, step for step, as far as it can. */
  async mend(reference: Reference, changed: Sequence, fixed?: Variable, isMended?: (sequence: Sequence) => boolean) {
    let sequence = changed;
    for (let mendings = 0; mendings < MOST_MENDINGS && !hasFailed(sequence) && !isMended?.(sequence); mendings++) {
      const lost = divergence(reference, sequence, sequence.length - 1);
      const mended = lost && (await this.reach(sequence, lost.aim, fixed ?? NO_VARIABLE));
      if (!mended) break;
      sequence = mended;
    }
    return sequence;
  }

  private async play(steps: readonly Step[]): Promise<Sequence> {
    return this.tries-- > 0 ? this.options.play(steps) : [];
  }

  private attemptOf(sequence: Sequence, aim: Aim): Attempt | undefined {
    let best: Attempt | undefined;
    for (const sighting of sequence.slice(aim.at).flatMap(({ sightings }) => sightings)) {
      const distance = sighting.site === aim.site ? distanceTo(sighting, aim.outcome) : undefined;
      if (distance !== undefined && (!best || distance < best.distance)) best = { sequence, sighting, distance };
    }
    return best;
  }

  /** Those of later steps tend to come first. */
  private variablesOf(sequence: Sequence, aim: Aim, fixed: Variable | undefined): Variable[] {
    const last = fixed ? aim.at : sequence.length - 1;
    const first = Math.max(this.options.from ?? 0, last - FURTHEST_BACK);
    const variables = sequence
      .slice(first, last + 1)
      .flatMap(({ step }, index) => inputsOf(step).map((input) => ({ ...input, at: first + index })))
      .filter(({ at, place }) => at !== fixed?.at || place !== fixed.place);
    return this.options.random.order(variables, ({ at, role, value }) => {
      const isIdle = role === "size" || role === "item" || (role === "amount" && value === 0n);
      return (isIdle ? 0.1 : role === "seconds" ? 3 : 1) / (1 + Math.abs(aim.at - at));
    });
  }

  private async substitute(start: Attempt, aim: Aim, variables: readonly Variable[], mends: boolean) {
    const { senders, random } = this.options;
    const steps = stepsOf(start.sequence);
    const candidates = swapsFor(
      start.sighting,
      aim.outcome,
      start.sequence[aim.at]?.sightings ?? [],
      senders,
      random,
    ).flatMap((swap) => {
      const changes = variables.flatMap((variable) => {
        const value = substituteFor(variable, swap, senders);
        return value === undefined ? [] : [{ variable, value }];
      });
      // The same value in several steps may have to stay the same.
      return [...changes.slice(0, 2).map((change) => [change]), ...(changes.length > 1 ? [changes] : [])];
    });
    for (const changes of candidates.slice(0, MOST_SUBSTITUTIONS)) {
      const changed = changes.reduce((all, { variable, value }) => withValue(all, variable, value), steps);
      const isThere = (sequence: Sequence) => this.attemptOf(sequence, aim) !== undefined;
      const played = await this.play(changed);
      const sequence = mends ? await this.mend(start.sequence, played, changes[0]?.variable, isThere) : played;
      if (hasFailed(sequence) || this.attemptOf(sequence, aim)?.distance === 0) return sequence;
    }
    return undefined;
  }

  private async approach(start: Attempt, aim: Aim, variables: readonly Variable[], mends: boolean) {
    const { random } = this.options;
    const numbers = variables.filter(({ value }) => isNumeric(value)).slice(0, mends ? MOST_VARIABLES : 3);
    const moving: Variable[] = [];
    let best = start;
    for (const variable of numbers) {
      const moved = await this.follow(best, aim, variable, mends);
      if (moved?.distance === 0) return moved.sequence;
      if (moved) moving.push(variable);
      if (moved && moved.distance < best.distance) best = moved;
    }
    // Whole numbers may meet only when two of them move, as in 3a + 7b = 100.
    for (let kicks = 0; kicks < MOST_KICKS && moving.length > 1 && aim.outcome === OUTCOMES.equal; kicks++) {
      const [kicked, other] = random.order(moving) as [Variable, Variable];
      const away = await this.move(best, aim, kicked, random.between(1, 6) * random.pick([1, -1]), "nothing");
      const moved = away?.distance === 0 ? away : away && (await this.follow(away, aim, other, mends));
      if (moved?.distance === 0) return moved.sequence;
      best = moved ?? best;
    }
    return undefined;
  }

  /** The secant method. Gives the nearest attempt, or undefined if the variable has no effect. */
  private async follow(start: Attempt, aim: Aim, variable: Variable, mends: boolean): Promise<Attempt | undefined> {
    const probed = await this.probe(start, aim, variable, mends);
    if (!probed) return undefined;
    let [earlier, latest] = probed.distance < start.distance ? [start, probed] : [probed, start];
    let best = latest;
    let slope = 0;
    for (let round = 0, margin = 1; round < MOST_ROUNDS && best.distance > 0; round++) {
      const rise = (latest.sighting.gap ?? 0) - (earlier.sighting.gap ?? 0);
      const run = difference(numberAt(latest, variable), numberAt(earlier, variable));
      // Where the result is rounded, a small change has no effect.
      if (rise === 0) margin *= 30;
      else slope = rise / run;
      const change = changeFor(latest, aim, variable, slope, margin);
      const next = change ? await this.move(latest, aim, variable, change, mends ? "anything" : "nothing") : undefined;
      if (!next || numberAt(next, variable) === numberAt(latest, variable)) break;
      [earlier, latest] = [latest, next];
      if (next.distance < best.distance) best = next;
    }
    return best;
  }

  /** A small change of the variable that moves the comparison. */
  private async probe(start: Attempt, aim: Aim, variable: Variable, mends: boolean): Promise<Attempt | undefined> {
    const size = Math.abs(Number(numberAt(start, variable)));
    const small = size > 0 && size < 1 ? size / 4 : Math.max(1, Math.round(size / 1e12));
    const large = variable.role === "seconds" ? [86_400, 35 * 86_400] : [Math.max(10, Math.round(size))];
    const mending = mends ? "equalities" : "nothing";
    for (const change of [small, ...(variable.role === "seconds" || this.options.random.chance(0.3) ? large : [])]) {
      const moved =
        (await this.move(start, aim, variable, change, mending)) ??
        (size > 0 ? await this.move(start, aim, variable, -Math.min(change, size), mending) : undefined);
      if (!moved && mends) return this.probeInMultiples(start, aim, variable);
      if (!moved || moved.distance === 0 || moved.sighting.gap !== start.sighting.gap) return moved;
    }
    return undefined;
  }

  /** Where whole numbers must keep an earlier equation, only a multiple of another's factor can be made up for. */
  private async probeInMultiples(start: Attempt, aim: Aim, variable: Variable): Promise<Attempt | undefined> {
    const value = numberAt(start, variable);
    const isEquation = ({ site, relation, gap, left }: Sighting) =>
      site !== aim.site && relation === "==" && gap === 0 && left !== value;
    if (!isWholeNumber(variable, value) || !start.sequence[aim.at]?.sightings.some(isEquation)) return undefined;
    for (const change of COMMON_MULTIPLES) {
      const moved = await this.move(start, aim, variable, Number(value) > change ? -change : change, "equalities");
      if (moved) return moved.sighting.gap === start.sighting.gap ? undefined : moved;
    }
    return undefined;
  }

  private async move(from: Attempt, aim: Aim, variable: Variable, change: number, mends: Mending) {
    const moved = (by: number) =>
      this.play(withValue(stepsOf(from.sequence), variable, plus(numberAt(from, variable), by)));
    const arrival = (sequence: Sequence | undefined): Attempt | undefined => {
      if (sequence && hasFailed(sequence)) return { ...from, sequence, distance: 0 };
      const isWhole = sequence?.every(({ tookEffect, step }, at) => {
        return at >= aim.at || tookEffect || step.kind === "jump" || !from.sequence[at]?.tookEffect;
      });
      const attempt = sequence && isWhole ? this.attemptOf(sequence, aim) : undefined;
      return attempt?.sighting.gap === undefined ? undefined : attempt;
    };
    const sequence = await moved(change);
    const direct = arrival(sequence);
    const lost = direct || mends === "nothing" ? undefined : divergence(from.sequence, sequence, aim.at);
    if (!lost || (mends === "equalities" && !/[=!]=|key|in/.test(lost.before.relation))) return direct;
    const mended = arrival(await this.reach(sequence, lost.aim, variable));
    const [before = 0, now = 0] = [lost.before.gap, lost.now.gap];
    if (mended || before === 0 || before === now) return mended;
    // The variable has a limit, so it goes as far as that.
    const isInteger = isWholeNumber(variable, numberAt(from, variable));
    const furthest = isInteger ? Math.trunc((change * before) / (before - now)) : (change * before) / (before - now);
    return (
      arrival(await moved(furthest)) ?? arrival(await moved(furthest - Math.sign(change) * (isInteger ? 1 : SMALLEST)))
    );
  }
}

/** Which of the comparisons that a change breaks on the way to mend with another variable. */
type Mending = "nothing" | "equalities" | "anything";

const isWholeNumber = ({ role }: Variable, value: Numeric) =>
  typeof value === "bigint" && role !== "amount" && role !== "price";

/** By how much to change a variable so that the two sides meet, or pass each other by a `margin` of its least steps. */
function changeFor(attempt: Attempt, { outcome }: Aim, variable: Variable, slope: number, margin: number): number {
  const meeting = -(attempt.sighting.gap ?? 0) / slope;
  if (!Number.isFinite(meeting)) return 0;
  const isInteger = isWholeNumber(variable, numberAt(attempt, variable));
  if (outcome === OUTCOMES.equal)
    return isInteger ? Math.round(meeting) || (variable.role === "argument" ? meeting : 0) : meeting;
  const way = Math.sign(slope) * outcome;
  return isInteger ? way * (Math.floor(Math.abs(meeting)) + margin) : meeting + way * margin * SMALLEST;
}
