import { isNumeric, type Numeric } from "../../language/arithmetic/decimal.js";
import { OUTCOMES, type Sighting } from "../guidance/sightings.js";
import { hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import type { Random } from "../random.js";
import { difference, plus, SMALLEST, toNumeric } from "../steps/numbers.js";
import type { Step } from "../steps/step.js";
import { type Aim, type Attempt, attemptOf, divergence } from "./aim.js";
import { isWholeNumber, numberAt, type Variable, withValue } from "./variable.js";

interface Means {
  readonly random: Random;
  play(steps: readonly Step[]): Promise<Sequence>;
  /** Turns a comparison back without the variable that turned it. Absent while one is being turned back. */
  mend?(sequence: Sequence, aim: Aim, fixed: Variable): Promise<Sequence | undefined>;
}

/** Which of the comparisons that a change breaks on the way to mend with another variable. */
type Mending = "nothing" | "equalities" | "anything";

const MOST_VARIABLES = 7;
const MOST_ROUNDS = 9;
const MOST_HALVINGS = 30;
const MOST_STARTS = 25;
/** Of fresh starts in a row that end no nearer and no further. */
const MOST_ALIKE = 3;
/** Of the numbers up to 5, 10 and 16. */
const COMMON_MULTIPLES = [60, 2520, 720_720];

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

/** By orders of magnitude while the two are far apart. */
function middleOf(one: Numeric, other: Numeric, variable: Variable): Numeric {
  const [a, b] = [Number(one), Number(other)];
  const middle = a > 0 && b > 0 && Math.max(a / b, b / a) > 4 ? Math.sqrt(a * b) : (a + b) / 2;
  return toNumeric(isWholeNumber(variable, one) && isWholeNumber(variable, other) ? Math.round(middle) : middle);
}

/** Finds the inputs that move the two sides of a comparison of numbers, and follows their slopes. */
export class Slopes {
  constructor(
    private readonly aim: Aim,
    private readonly means: Means,
  ) {}

  /** Gives a sequence that reaches the aim, or that fails on the way. */
  async approach(start: Attempt, variables: readonly Variable[]): Promise<Sequence | undefined> {
    const { aim } = this;
    const { mend } = this.means;
    const numbers = variables.filter(({ value }) => isNumeric(value)).slice(0, mend ? MOST_VARIABLES : 3);
    const moving: Variable[] = [];
    let best = start;
    for (const variable of numbers) {
      const moved = await this.follow(best, variable);
      if (moved?.distance === 0) return moved.sequence;
      if (moved) moving.push(variable);
      if (moved && moved.distance < best.distance) best = moved;
    }
    return aim.outcome === OUTCOMES.equal && mend ? this.startAfresh(best, moving) : undefined;
  }

  /** Whole numbers may meet only from elsewhere: when two move, as in 3a + 7b = 100, or when a remainder wraps round. */
  private async startAfresh(nearest: Attempt, moving: readonly Variable[]): Promise<Sequence | undefined> {
    const { random } = this.means;
    for (let starts = 0, alike = 0; starts < MOST_STARTS && alike < MOST_ALIKE; starts++) {
      const [shifted, other = shifted] = random.order(moving);
      if (!shifted || !other) break;
      const change =
        other === shifted ? random.between(1, 10 ** random.between(2, 5)) : random.between(1, 6) * random.pick([1, -1]);
      const away = await this.move(nearest, shifted, change, "nothing");
      const moved = away?.distance === 0 ? away : away && (await this.follow(away, other));
      if (moved?.distance === 0) return moved.sequence;
      alike = !moved || moved.distance === nearest.distance ? alike + 1 : 0;
    }
    return undefined;
  }

  /**
   * The secant method, and halving where that overshoots without nearing. Gives the nearest attempt, or undefined if the
   * variable has no effect.
   */
  private async follow(start: Attempt, variable: Variable): Promise<Attempt | undefined> {
    const probed = await this.probe(start, variable);
    if (!probed) return undefined;
    let [earlier, latest] = probed.distance < start.distance ? [start, probed] : [probed, start];
    let best = latest;
    // The latest attempt on each side of the meeting point.
    const sides = new Map([earlier, latest].map((attempt) => [attempt.sighting.outcome, attempt]));
    for (let round = 0, slope = 0, margin = 1, isNearing = true; best.distance > 0; round++) {
      const [below, above] = [sides.get(OUTCOMES.below), sides.get(OUTCOMES.above)];
      if (round >= (below && above ? MOST_HALVINGS : MOST_ROUNDS)) break;
      const rise = (latest.sighting.gap ?? 0) - (earlier.sighting.gap ?? 0);
      const at = numberAt(latest, variable);
      // Where the result is rounded, a small change has no effect.
      if (rise === 0) margin *= 30;
      else slope = rise / difference(at, numberAt(earlier, variable));
      const change: number =
        below && above && !isNearing
          ? difference(middleOf(numberAt(below, variable), numberAt(above, variable), variable), at)
          : changeFor(latest, this.aim, variable, slope, margin);
      const next: Attempt | undefined = change ? await this.move(latest, variable, change, "anything") : undefined;
      if (!next || numberAt(next, variable) === at) break;
      isNearing = next.distance < best.distance / 2;
      [earlier, latest] = [latest, next];
      sides.set(next.sighting.outcome, next);
      if (next.distance < best.distance) best = next;
    }
    return best;
  }

  /** A small change of the variable that moves the comparison. */
  private async probe(start: Attempt, variable: Variable): Promise<Attempt | undefined> {
    const size = Math.abs(Number(numberAt(start, variable)));
    const small = size > 0 && size < 1 ? size / 4 : Math.max(1, Math.round(size / 1e12));
    const large = variable.role === "seconds" ? [86_400, 35 * 86_400] : [Math.max(10, Math.round(size))];
    for (const change of [small, ...(variable.role === "seconds" || this.means.random.chance(0.3) ? large : [])]) {
      const moved =
        (await this.move(start, variable, change, "equalities")) ??
        (size > 0 ? await this.move(start, variable, -Math.min(change, size), "equalities") : undefined);
      if (!moved && this.means.mend) return this.probeInMultiples(start, variable);
      if (!moved || moved.distance === 0 || moved.sighting.gap !== start.sighting.gap) return moved;
    }
    return undefined;
  }

  /** Where whole numbers must keep an earlier equation, only a multiple of another's factor can be made up for. */
  private async probeInMultiples(start: Attempt, variable: Variable): Promise<Attempt | undefined> {
    const { aim } = this;
    const value = numberAt(start, variable);
    const isEquation = ({ site, relation, gap, left }: Sighting) =>
      site !== aim.site && relation === "==" && gap === 0 && left !== value;
    if (!isWholeNumber(variable, value) || !start.sequence[aim.at]?.sightings.some(isEquation)) return undefined;
    for (const change of COMMON_MULTIPLES) {
      const moved = await this.move(start, variable, Number(value) > change ? -change : change, "equalities");
      if (moved) return moved.sighting.gap === start.sighting.gap ? undefined : moved;
    }
    return undefined;
  }

  private async move(from: Attempt, variable: Variable, change: number, mends: Mending) {
    const { aim } = this;
    const { play, mend } = this.means;
    const moved = (by: number) => play(withValue(stepsOf(from.sequence), variable, plus(numberAt(from, variable), by)));
    const arrival = (sequence: Sequence | undefined): Attempt | undefined => {
      if (sequence && hasFailed(sequence)) return { ...from, sequence, distance: 0 };
      const isWhole = sequence?.every(({ tookEffect, step }, at) => {
        return at >= aim.at || tookEffect || step.kind === "jump" || !from.sequence[at]?.tookEffect;
      });
      const attempt = sequence && isWhole ? attemptOf(sequence, aim) : undefined;
      return attempt?.sighting.gap === undefined ? undefined : attempt;
    };
    const sequence = await moved(change);
    const direct = arrival(sequence);
    const lost = direct || mends === "nothing" ? undefined : divergence(from.sequence, sequence, aim.at);
    if (!lost || !mend || (mends === "equalities" && !/[=!]=|key|in/.test(lost.before.relation))) return direct;
    const mended = arrival(await mend(sequence, lost.aim, variable));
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
