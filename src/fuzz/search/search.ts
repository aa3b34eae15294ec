import { SLICE_MS } from "../../engine/settlement/cascade-runner.js";
import { stopwatch } from "../../engine/workspace/clock.js";
import { nextTurn } from "../../support/timers.js";
import type { FuzzReport } from "../api.js";
import { Corpus } from "./corpus.js";
import type { RunResult } from "./run-log.js";
import { learn, type Searcher } from "./searcher.js";

export interface SearchLimits {
  readonly seed: number;
  readonly runs: number | undefined;
  /** Whether to end soon after the last new failure, and whether one is known already. */
  readonly endsAfterFailure: boolean;
  readonly hasFailure: boolean;
  /** True if threads may make the runs, however many there are this time. */
  readonly isParallel: boolean;
  /** Why it must end now, if it must. */
  stopped(): "time" | "signal" | undefined;
}

/** Other bugs are often near the first. */
const COST_AFTER_FAILURE = 2500;
/** An assertion whose words vary would otherwise be found without end. */
const MOST_OF_ONE_TITLE = 5;
const MOST_RUNS_AT_ONCE = 256;

/**
 * How many results a run knows: all but those of the runs just before it, which other threads may still be making. It
 * depends on nothing but the index, so the search is the same with any number of threads. The gap starts small, when
 * every run finds something for the next to build on.
 */
function resultsKnownTo(index: number): number {
  return Math.max(0, index - Math.min(MOST_RUNS_AT_ONCE, 4 + Math.floor(index / 24)));
}

/** Hands out runs, and takes in their results in the order of their indexes. */
export class Search {
  readonly corpus = new Corpus();
  readonly failures = new Map<string, RunResult["failures"][number]>();
  readonly warnings = new Map<string, string>();
  runs = 0;
  steps = 0;
  /** Those that some searcher has yet to hear, or that came before their turn. */
  private readonly results = new Map<number, RunResult>();
  private readonly heard = new Map<Searcher, number>();
  private waiting: (() => void)[] = [];
  private assigned = 0;
  private lastRun: number;
  private costLeft: number;
  private hasEnded = false;

  constructor(
    private readonly limits: SearchLimits,
    private readonly onRun: (search: Search) => void,
  ) {
    const { runs = Number.POSITIVE_INFINITY, endsAfterFailure, hasFailure } = limits;
    this.lastRun = runs;
    this.costLeft = endsAfterFailure && hasFailure ? COST_AFTER_FAILURE : Number.POSITIVE_INFINITY;
  }

  async over(searchers: readonly Searcher[]): Promise<FuzzReport["stoppedBy"]> {
    for (const searcher of searchers) this.heard.set(searcher, 0);
    try {
      await Promise.all(searchers.map((searcher) => this.keepBusy(searcher)));
    } finally {
      this.hasEnded = true;
      this.wake();
    }
    if (this.runs < this.lastRun) return this.limits.stopped() ?? "time";
    return this.limits.endsAfterFailure ? "finding" : "runs";
  }

  private async keepBusy(searcher: Searcher): Promise<void> {
    const { seed, stopped } = this.limits;
    let yieldedAt = stopwatch();
    while (this.runs < this.lastRun && !this.hasEnded && !stopped()) {
      const known = this.limits.isParallel ? resultsKnownTo(this.assigned) : this.assigned;
      if (known > this.runs || this.assigned >= this.lastRun) {
        await new Promise<void>((resolve) => this.waiting.push(resolve));
        continue;
      }
      const index = this.assigned++;
      this.results.set(index, await searcher({ seed, index, news: this.newsFor(searcher, known) }));
      this.takeResults();
      this.wake();
      // A searcher in this thread would otherwise keep signals and timers waiting.
      if (this.heard.size > 1 || stopwatch() - yieldedAt < SLICE_MS) continue;
      await nextTurn();
      yieldedAt = stopwatch();
    }
  }

  private newsFor(searcher: Searcher, known: number): RunResult[] {
    const from = this.heard.get(searcher) ?? 0;
    const news = Array.from({ length: known - from }, (_, at) => this.results.get(from + at) as RunResult);
    this.heard.set(searcher, known);
    for (let index = Math.min(...this.heard.values()) - 1; this.results.delete(index); ) index--;
    return news;
  }

  private takeResults(): void {
    while (this.runs < this.lastRun && this.results.has(this.runs)) {
      const result = this.results.get(this.runs++) as RunResult;
      this.steps += result.steps;
      this.costLeft -= result.cost;
      learn(this.corpus, result);
      for (const failure of result.failures) {
        const known = this.failures.get(failure.key);
        const kin = [...this.failures.values()].filter(({ title }) => title === failure.title);
        if (!known && kin.length >= MOST_OF_ONE_TITLE) continue;
        if (!known && this.limits.endsAfterFailure) this.costLeft = COST_AFTER_FAILURE;
        if (!known || failure.steps.length < known.steps.length) this.failures.set(failure.key, failure);
      }
      for (const [key, text] of result.warnings) if (!this.warnings.has(key)) this.warnings.set(key, text);
      if (this.costLeft <= 0) this.lastRun = this.runs;
      this.onRun(this);
    }
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
