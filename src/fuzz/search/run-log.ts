import { type Distances, SORTS, sortOf } from "../guidance/features.js";
import { titleOf } from "../play/failures.js";
import type { Played } from "../play/player.js";
import { essential, hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import { actionKey, type Step } from "../steps/step.js";
import type { World } from "../world/world.js";
import { type Beginning, type Best, type Corpus, type Discovery, isBetter } from "./corpus.js";
import { type Tally, tallyStep } from "./tally.js";

/** All that one run adds to the search. It passes between threads. */
export interface RunResult {
  readonly beginning: Beginning | undefined;
  readonly discoveries: readonly Discovery[];
  /** For each failure's key, the shortest sequence that leads to it. */
  readonly failures: readonly { readonly key: string; readonly title: string; readonly steps: readonly Step[] }[];
  readonly warnings: ReadonlyMap<string, string>;
  /** How many steps took each branch. */
  readonly turns: ReadonlyMap<number, number>;
  readonly steps: number;
  readonly cost: number;
  readonly tally: Tally;
}

/** How promising it is to go on from a sequence that is the first to reach a feature of each sort. */
const PROMISE = { [SORTS.code]: 1, [SORTS.goal]: 1, [SORTS.state]: 0.3, [SORTS.order]: 0.05 };
const RECENT_STEPS = 4;
const PROMISE_OF_NEARER = 0.35;

export interface Lead {
  readonly sequence: Sequence;
  readonly promise: number;
  /** The code and the goals that it was the first to reach. */
  readonly firsts: readonly number[];
}

/** What one run has found beyond the corpus, which stays as it is while the run lasts. */
export class RunLog {
  /** The work done so far. */
  cost = 0;
  /** The most promising sequence since this was last cleared. */
  lead: Lead | undefined;
  private steps = 0;
  readonly tally: Tally = new Map();
  private readonly turns = new Map<number, number>();
  private readonly best = new Map<number, Best & { readonly sequence: Sequence }>();
  /** A step that the player remembers is no news the second time. */
  private readonly weighed = new WeakSet<Distances>();
  private readonly failures = new Map<string, RunResult["failures"][number]>();

  constructor(
    private readonly world: World,
    private readonly corpus: Corpus,
  ) {}

  distanceTo(feature: number): number | undefined {
    return this.best.get(feature)?.distance ?? this.corpus.distanceTo(feature);
  }

  note(played: Sequence): void {
    const last = played.at(-1) as Played;
    this.steps++;
    this.cost += last.cost;
    tallyStep(this.tally, this.world, last);
    for (const turn of last.turns) this.turns.set(turn, (this.turns.get(turn) ?? 0) + 1);
    const sequence = essential(played);
    for (const failure of last.after.failures) {
      const { key } = failure;
      if (sequence.length < (this.failures.get(key)?.steps.length ?? Number.POSITIVE_INFINITY))
        this.failures.set(key, { key, title: titleOf(failure), steps: stepsOf(sequence) });
    }
    if (!this.weighed.has(last.distances)) this.weigh(sequence, last);
  }

  private weigh(sequence: Sequence, last: Played): void {
    this.weighed.add(last.distances);
    const cost = sequence.reduce((sum, each) => sum + each.cost, 0);
    const firsts: number[] = [];
    let promise = 0;
    const consider = (distance: number, feature: number) => {
      if (!this.corpus.isNews(feature, distance, cost) || !isBetter(distance, cost, this.best.get(feature))) return;
      const known = this.distanceTo(feature);
      if (known === undefined || distance < known)
        promise = Math.max(promise, distance > 0 ? PROMISE_OF_NEARER : PROMISE[sortOf(feature)]);
      if (distance === 0 && known !== 0 && sortOf(feature) <= SORTS.goal) firsts.push(feature);
      this.best.set(feature, { distance, cost, sequence });
    };
    for (const feature of last.reached) consider(0, feature);
    last.distances.forEach(consider);
    const isUsable = !hasFailed(sequence) && (last.tookEffect || promise >= PROMISE_OF_NEARER);
    if (isUsable && promise > 0 && promise >= (this.lead?.promise ?? 0)) this.lead = { sequence, promise, firsts };
  }

  private rarestTurn(sequence: Sequence): number {
    const times = (turn: number) => this.corpus.timesTaken(turn) + (this.turns.get(turn) ?? 0);
    const [first = 0, ...others] = new Set(sequence.slice(-RECENT_STEPS).flatMap(({ turns }) => turns));
    return others.reduce((rarest, turn) => (times(turn) < times(rarest) ? turn : rarest), first);
  }

  result(beginning: Beginning | undefined, warnings: RunResult["warnings"]): RunResult {
    const discoveries = new Map<Sequence, Discovery & { distances: [number, number][] }>();
    for (const [feature, { distance, cost, sequence }] of this.best) {
      let discovery = discoveries.get(sequence);
      if (!discovery) {
        const { step, tookEffect } = sequence.at(-1) as Played;
        const action = step.kind === "call" ? actionKey(step) : undefined;
        discovery = {
          steps: stepsOf(sequence),
          cost,
          tookEffect,
          action,
          rarestTurn: this.rarestTurn(sequence),
          distances: [],
        };
        discoveries.set(sequence, discovery);
      }
      discovery.distances.push([feature, distance]);
    }
    return {
      beginning,
      discoveries: [...discoveries.values()],
      failures: [...this.failures.values()],
      warnings,
      turns: this.turns,
      steps: this.steps,
      cost: this.cost,
      tally: this.tally,
    };
  }
}
