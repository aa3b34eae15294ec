import { Past } from "../draw/past.js";
import { type Experience, StepSource } from "../draw/step-source.js";
import type { Player } from "../play/player.js";
import { hasFailed, type Sequence } from "../play/sequence.js";
import { Random } from "../random.js";
import { Solver } from "../solve/solver.js";
import type { Step } from "../steps/step.js";
import { change } from "../tactics/change.js";
import { extend, wander } from "../tactics/extend.js";
import { followUp, pursue } from "../tactics/follow-up.js";
import type { Searching, Tactic } from "../tactics/searching.js";
import type { Contracts } from "../world/contracts.js";
import type { Corpus } from "./corpus.js";
import { RunLog, type RunResult } from "./run-log.js";

/** Wandering meets many pairs of actions soon and little else later: its share grows with them and falls with the index. */
const tacticsFor = (actions: number, index: number): readonly (readonly [weight: number, Tactic])[] => [
  [30, extend],
  [24, change],
  [Math.min(Math.max(actions - 1, 0), 15) / (1 + index / 15), wander],
];

/** The work of a run, beyond a few times that of the sequence which it begins with. */
const COST_PER_RUN = 80;
/** A run that reaches new code goes on from there, up to a limit. */
const COST_PER_LEAD = 70;
const LARGEST_BUDGET = 500;
/** What a run may take for a long way to a goal. */
const HIGHEST_COST = 3000;
const USUAL_TICKS = 500;
const MOST_TICKS = 12_000;

/** Takes one sequence of the corpus, and tries tactics on it and on the best of what they lead to. */
class Run implements Searching, Experience {
  readonly log: RunLog;
  private budget = COST_PER_RUN;
  private weights: ReadonlyMap<string, number> | undefined;
  private readonly longestJump: number;

  constructor(
    private readonly player: Player,
    private readonly corpus: Corpus,
    readonly random: Random,
    private readonly tactics: ReturnType<typeof tacticsFor>,
  ) {
    this.log = new RunLog(player.world, corpus);
    this.longestJump = (random.chance(0.05) ? MOST_TICKS : USUAL_TICKS) / player.start.contracts.ticksPerSecond;
  }

  get world() {
    return this.player.world;
  }

  get isSpent(): boolean {
    return this.log.cost >= this.budget || this.player.isStopped();
  }

  get isExhausted(): boolean {
    return this.log.cost >= Math.max(this.budget, HIGHEST_COST) || this.player.isStopped();
  }

  hasReached(feature: number): boolean {
    return this.log.distanceTo(feature) === 0;
  }

  weightOf(action: string): number {
    this.weights ??= this.corpus.actionWeights();
    return this.weights.get(action) ?? Math.max(1, ...this.weights.values());
  }

  payeesOf(action: string): string[] {
    return [this.corpus.tally, this.log.tally].flatMap((tally) => [...(tally.get(action)?.payees ?? [])]);
  }

  contractsAfter(sequence: Sequence): Contracts {
    return (sequence.at(-1)?.after ?? this.player.start).contracts;
  }

  example(action: string): readonly Step[] | undefined {
    return this.corpus.example(action, this.random);
  }

  async play(steps: readonly Step[]): Promise<Sequence> {
    // Trying costs something even if all was played before, so that every run ends.
    this.log.cost += 0.05;
    const isTooLong = steps.some((step) => step.kind === "jump" && !step.made && step.seconds > this.longestJump);
    return isTooLong || this.isExhausted ? [] : this.player.play(steps);
  }

  stepsAfter(sequence: Sequence): StepSource {
    return new StepSource(new Past(this.world, this.player.start, sequence), this, this.random);
  }

  solver(tries: number, from?: number): Solver {
    return new Solver({
      play: (steps) => this.play(steps),
      senders: this.world.senders,
      random: this.random,
      tries,
      from,
    });
  }

  async search(): Promise<RunResult> {
    const { player, log, random } = this;
    player.forget();
    player.warnings = new Map();
    player.onPlayed = (sequence) => log.note(sequence);
    const chosen = random.chance(0.03) ? undefined : this.corpus.choose(random);
    let base: Sequence = await player.play(chosen?.steps ?? []);
    this.budget += 3 * log.cost;
    if (hasFailed(base)) base = base.slice(0, -1);
    if (chosen?.goal !== undefined) await pursue(this, base, chosen.goal);
    let anchor = base;
    while (!this.isSpent || (log.lead?.firsts.length && !this.isExhausted && this.budget < LARGEST_BUDGET)) {
      const { lead } = log;
      log.lead = undefined;
      if (lead?.firsts.length) {
        this.budget = Math.max(this.budget, Math.min(log.cost + COST_PER_LEAD, LARGEST_BUDGET));
        anchor = await followUp(this, lead.sequence, lead.firsts);
        base = anchor;
        continue;
      }
      if (lead && random.chance(lead.promise)) base = lead.sequence;
      else if (random.chance(0.1)) base = anchor;
      log.cost += 0.05;
      const varied = await random.weighted(this.tactics, ([weight]) => weight)?.[1](this, base);
      // Some bugs need several changes at once, none of which is news by itself.
      if (varied && random.chance(0.6)) base = varied;
    }
    player.onPlayed = undefined;
    return log.result(chosen && { entry: chosen.entry, goal: chosen.goal }, player.warnings);
  }
}

/** What it finds depends only on the corpus, the seed and its index. */
export function run(player: Player, corpus: Corpus, seed: number, index: number) {
  const tactics = tacticsFor(player.start.contracts.actions.length, index);
  return new Run(player, corpus, new Random(seed, index), tactics).search();
}
