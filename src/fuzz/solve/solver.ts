import { hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import type { Random } from "../random.js";
import { inputsOf } from "../steps/inputs.js";
import type { Step } from "../steps/step.js";
import type { Senders } from "../world/senders.js";
import { type Aim, type Attempt, attemptOf, divergence, type Reference } from "./aim.js";
import { Slopes } from "./slopes.js";
import { substituteFor, swapsFor } from "./substitutes.js";
import { type Variable, withValue } from "./variable.js";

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

const MOST_SUBSTITUTIONS = 6;
const MOST_MENDINGS = 3;
const FURTHEST_BACK = 12;

/** Stands for a fixed variable where all may change, so that mending does not go on to mend itself. */
const NO_VARIABLE: Variable = { at: -1, place: "", role: "argument", value: null };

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
    const start = attemptOf(sequence, aim);
    if (!start || start.distance === 0) return start?.sequence;
    const variables = this.variablesOf(sequence, aim, fixed);
    const substituted = await this.substitute(start, aim, variables, fixed === undefined);
    if (substituted || start.sighting.gap === undefined) return substituted;
    const means = {
      random: this.options.random,
      play: this.play.bind(this),
      mend: fixed ? undefined : this.reach.bind(this),
    };
    return new Slopes(aim, means).approach(start, variables);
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

  /** Those of later steps tend to come first. */
  private variablesOf(sequence: Sequence, aim: Aim, fixed: Variable | undefined): Variable[] {
    const last = fixed ? aim.at : sequence.length - 1;
    const first = Math.max(this.options.from ?? 0, last - FURTHEST_BACK);
    const variables = sequence
      .slice(first, last + 1)
      .flatMap(({ step }, index) => inputsOf(step).map((input) => Object.assign(input, { at: first + index })))
      .filter(({ at, place }) => at !== fixed?.at || place !== fixed.place);
    return this.options.random.order(variables, ({ at, role, value }) => {
      const isIdle = role === "size" || role === "item" || (role === "amount" && value === 0n);
      return (isIdle ? 0.1 : role === "seconds" ? 3 : 1) / (1 + Math.abs(aim.at - at));
    });
  }

  private async substitute(start: Attempt, aim: Aim, variables: readonly Variable[], mends: boolean) {
    const { senders, random } = this.options;
    const steps = stepsOf(start.sequence);
    const others = start.sequence[aim.at]?.sightings ?? [];
    const candidates = swapsFor(start.sighting, aim.outcome, others, senders, random).flatMap((swap) => {
      const changes = variables.flatMap((variable) => {
        const value = substituteFor(variable, swap, senders);
        return value === undefined ? [] : [{ variable, value }];
      });
      // The same value in several steps may have to stay the same.
      return [...changes.slice(0, 2).map((change) => [change]), ...(changes.length > 1 ? [changes] : [])];
    });
    for (const changes of candidates.slice(0, MOST_SUBSTITUTIONS)) {
      const changed = changes.reduce((all, { variable, value }) => withValue(all, variable, value), steps);
      const isThere = (sequence: Sequence) => attemptOf(sequence, aim) !== undefined;
      const played = await this.play(changed);
      const sequence = mends ? await this.mend(start.sequence, played, changes[0]?.variable, isThere) : played;
      if (hasFailed(sequence) || attemptOf(sequence, aim)?.distance === 0) return sequence;
    }
    return undefined;
  }
}
