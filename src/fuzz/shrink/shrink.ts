import type { Player } from "../play/player.js";
import { effective, type Sequence, stepsOf } from "../play/sequence.js";
import { Random } from "../random.js";
import { Solver } from "../solve/solver.js";
import type { Step } from "../steps/step.js";
import { fewerSteps } from "./fewer-steps.js";
import { plainerValues } from "./plainer-values.js";

/** In the cost of steps rather than in time, so that a finding always shrinks the same way. */
const SHRINK_BUDGET = 5000;
const MOST_ROUNDS = 6;
const SOLVER_TRIES = 24;

/** The simplest sequence so far that leads to one failure. */
export class Shrinking {
  private budget = SHRINK_BUDGET;
  private readonly random = new Random(0);

  constructor(
    private readonly player: Player,
    private readonly key: string,
    public best: Sequence,
  ) {
    player.onPlayed = (sequence) => {
      this.budget -= sequence.at(-1)?.cost ?? 0;
    };
  }

  get steps(): Step[] {
    return stepsOf(this.best);
  }

  get senders(): string[] {
    return [...this.player.world.senders.all.keys()];
  }

  get isSpent(): boolean {
    return this.budget <= 0;
  }

  /** Takes the steps if they lead to the same failure. */
  async accept(steps: readonly Step[]): Promise<boolean> {
    return this.take(await this.play(steps));
  }

  /** As `accept`, but changes other values where that makes up for a change. `reference` is how each step went before. */
  async acceptMended(steps: readonly Step[], reference: Sequence): Promise<boolean> {
    const { random, player } = this;
    const solver = new Solver({
      play: (each) => this.play(each),
      senders: player.world.senders,
      random,
      tries: SOLVER_TRIES,
    });
    const sequence = await this.play(steps);
    return this.take(sequence) || this.take(await solver.mend(reference, sequence));
  }

  private async play(steps: readonly Step[]): Promise<Sequence> {
    return this.isSpent ? [] : this.player.play(steps);
  }

  private take(sequence: Sequence): boolean {
    if (!sequence.at(-1)?.after.failures.some(({ key }) => key === this.key)) return false;
    this.best = effective(sequence);
    return true;
  }
}

/** The fewest steps and the plainest values that it can find for the failure with this key. */
export async function shrink(player: Player, key: string, steps: readonly Step[]): Promise<Step[]> {
  const shrinking = new Shrinking(player, key, await player.play(steps));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const isShorter = await fewerSteps(shrinking);
    const isPlainer = await plainerValues(shrinking);
    if (!isPlainer && (round > 0 || !isShorter)) break;
  }
  player.onPlayed = undefined;
  return shrinking.steps;
}
