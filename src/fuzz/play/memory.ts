import { isSameStep, type Step, withIds } from "../steps/step.js";
import type { Moment } from "./moment.js";
import type { Played } from "./player.js";

/** What came of asking for a step at a moment. */
export interface Outcome {
  readonly before: Moment;
  readonly asked: Step;
  readonly played: Played;
}

/** An older one is seldom asked for again. */
const MOST_OUTCOMES = 128;
/** Of them all. What an outcome holds on to follows its cost, and a jump may have thousands of ticks. */
const HIGHEST_COST = 2000;

/** The outcomes that were last of use. It only saves time: a search is the same whatever it holds. */
export class Memory {
  private readonly outcomes: Outcome[] = [];
  private cost = 0;

  recall(asked: Step, before: Moment): Outcome | undefined {
    const { outcomes } = this;
    const at = outcomes.findLastIndex((each) => each.before === before && isSameStep(each.asked, asked));
    const [outcome] = at < 0 ? [] : outcomes.splice(at, 1);
    if (!outcome) return undefined;
    outcomes.push(outcome);
    const { played } = outcome;
    if (played.tookEffect) return outcome;
    // A step that was refused keeps the ids with which it was asked for.
    return { before, asked, played: { ...played, step: withIds(played.step, asked.made) } };
  }

  /** It keeps none that led to a moment to which the engine has no way back. */
  note(outcome: Outcome): Outcome {
    const { outcomes } = this;
    const { tookEffect, after, cost } = outcome.played;
    if (tookEffect && !after.bookmark.way) return outcome;
    outcomes.push(outcome);
    this.cost += cost;
    while (outcomes.length > MOST_OUTCOMES || this.cost > HIGHEST_COST)
      this.cost -= (outcomes.shift() as Outcome).played.cost;
    return outcome;
  }
}
