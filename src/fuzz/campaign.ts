import { stopwatch } from "../engine/workspace/clock.js";
import { isSystemError } from "../support/errors.js";
import { after } from "../support/timers.js";
import type { Finding, FuzzOptions, FuzzReport, SavedFailure } from "./api.js";
import { type Bounds, boundsOf } from "./options.js";
import { Player } from "./play/player.js";
import { effective, stepsOf } from "./play/sequence.js";
import { findingOf } from "./report/finding.js";
import { formatReport } from "./report/format-report.js";
import { actionCounts, untestedIn, warningsOf } from "./report/reach.js";
import { outcomeOf, SavedFailures } from "./report/saved-failures.js";
import { Survey } from "./report/survey.js";
import type { Opening } from "./report/test-source.js";
import { run } from "./search/run.js";
import { Search } from "./search/search.js";
import type { Searcher } from "./search/searcher.js";
import { shrink } from "./shrink/shrink.js";
import { callsOf, type Step } from "./steps/step.js";
import { openWorld } from "./world/world.js";

/** Searchers elsewhere, each with the same set-up. */
export interface Searchers {
  readonly all: readonly Searcher[];
  /** Makes their runs end early. */
  interrupt(): void;
}

/** What the command adds to a test's options. */
export interface Extras {
  readonly searchers?: Searchers;
  readonly opening?: Opening;
  readonly callsAll?: boolean;
}

/** In steps and calls. One saved failure may also lead, by a longer way, to what another was saved for. */
const effortOf = (steps: readonly Step[] | undefined) =>
  steps ? steps.length + steps.flatMap(callsOf).length : Number.POSITIVE_INFINITY;

/** Tries the saved failures, searches, shrinks what was found, and reports. */
class Campaign {
  /** The steps to each failure, by its key. */
  private readonly replayed = new Map<string, readonly Step[]>();
  private readonly store: SavedFailures | undefined;
  private readonly warnings: string[] = [];

  constructor(
    private readonly player: Player,
    private readonly bounds: Bounds,
    private readonly extras: Extras,
    private readonly startedAt: number,
  ) {
    this.store = bounds.folder === undefined ? undefined : new SavedFailures(player.world, bounds.folder);
  }

  private get seconds(): number {
    return (stopwatch() - this.startedAt) / 1000;
  }

  async report(): Promise<FuzzReport> {
    const { player, bounds } = this;
    const { world, start } = player;
    // No step could be blamed for what is broken already.
    const canSearch = start.failures.length === 0;
    const early = new Map(player.warnings);
    const saved = canSearch ? await this.replaySaved() : [];
    const { search, stoppedBy } = await this.search(canSearch);
    player.warnings = early;
    for (const [key, text] of search.warnings) player.warn(key, () => text);
    const shortest = await this.shrinkAll(search);
    const findings = canSearch
      ? await this.findingsOf(shortest)
      : start.failures.map((each) => findingOf(world, [], each, this.extras.opening));
    const survey = new Survey(player);
    const coverage = await survey.coverageOf([...search.corpus.covering(), ...shortest.values()]);
    const { tally } = search.corpus;
    const seen = [...survey.seen];
    const invariants = player.checker.namesIn(seen);
    const actions = actionCounts(world, seen, tally);
    const untested = untestedIn(world, canSearch ? actions : []);
    const limits = canSearch ? warningsOf(seen, invariants, tally) : [];
    const data = {
      findings: [...findings, ...untested.findings],
      seed: bounds.seed,
      runs: search.runs,
      steps: search.steps,
      stoppedBy,
      invariants,
      actions,
      coverage,
      warnings: [...new Set([...player.warnings.values(), ...untested.warnings, ...limits, ...this.warnings])],
      saved,
    };
    return Object.defineProperty(data, "toString", { value: () => formatReport(data) });
  }

  private async replaySaved(): Promise<SavedFailure[]> {
    const outcomes: SavedFailure[] = [];
    for (const { file, steps, reason } of this.store?.read() ?? []) {
      const sequence = steps ? await this.player.play(steps) : [];
      for (const { key } of sequence.at(-1)?.after.failures ?? []) {
        const found = stepsOf(effective(sequence));
        if (effortOf(found) < effortOf(this.replayed.get(key))) this.replayed.set(key, found);
      }
      outcomes.push(reason ? { file, outcome: "unfit", reason } : { file, ...outcomeOf(sequence) });
    }
    return outcomes;
  }

  private async search(canSearch: boolean) {
    const { player, bounds, extras } = this;
    const { signal, keepGoing, onProgress } = player.world.options;
    const stopped = () => (signal?.aborted ? "signal" : this.seconds >= bounds.seconds ? "time" : undefined);
    const endsAfterFailure = bounds.runs === undefined && !keepGoing;
    const limits = {
      seed: bounds.seed,
      runs: bounds.runs,
      endsAfterFailure,
      hasFailure: this.replayed.size > 0,
      isParallel: extras.searchers !== undefined,
      stopped,
    };
    const search = new Search(limits, ({ runs, steps, corpus, failures }) => {
      const findings = new Set([...failures.keys(), ...this.replayed.keys()]).size;
      onProgress?.({ runs, steps, kept: corpus.size, findings, seconds: this.seconds });
    });
    if (!canSearch) return { search, stoppedBy: "finding" } as const;
    player.isStopped = () => stopped() !== undefined;
    const here: Searcher = ({ seed, index }) => run(player, search.corpus, seed, index);
    const interrupt = () => extras.searchers?.interrupt();
    signal?.addEventListener("abort", interrupt);
    const timer = after(Math.max(0, bounds.seconds - this.seconds) * 1000 + 1, interrupt);
    try {
      return { search, stoppedBy: await search.over(extras.searchers?.all ?? [here]) };
    } finally {
      timer.cancel();
      signal?.removeEventListener("abort", interrupt);
      player.isStopped = () => false;
    }
  }

  /** A saved failure is shrunk already. */
  private async shrinkAll({ failures }: Search): Promise<Map<string, readonly Step[]>> {
    const { player } = this;
    const shortest = new Map(this.replayed);
    player.forget();
    for (const { key, steps } of failures.values()) {
      if (!shortest.has(key)) shortest.set(key, await shrink(player, key, steps));
    }
    return new Map([...shortest].sort(([a, one], [b, other]) => one.length - other.length || (a < b ? -1 : 1)));
  }

  private async findingsOf(shortest: ReadonlyMap<string, readonly Step[]>): Promise<Finding[]> {
    const { player } = this;
    const findings: Finding[] = [];
    player.explainFailures();
    for (const [key, steps] of shortest) {
      player.forget();
      const sequence = await player.play(steps);
      const failure = sequence.at(-1)?.after.failures.find((each) => each.key === key);
      if (!failure) {
        this.warnings.push(`A failure was seen and did not repeat: ${key}. Something depends on more than the chain.`);
        continue;
      }
      const finding = findingOf(player.world, sequence, failure, this.extras.opening);
      findings.push(finding);
      if (!this.replayed.has(key)) this.save(finding, steps);
    }
    return findings;
  }

  private save({ kind, message }: Finding, steps: readonly Step[]): void {
    try {
      this.store?.save(kind, message, steps);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.warnings.push(`A failure could not be saved: ${error.message}`);
    }
  }
}

export async function runCampaign(options: FuzzOptions, extras: Extras = {}): Promise<FuzzReport> {
  const startedAt = stopwatch();
  const bounds = boundsOf(options);
  const world = await openWorld(options, extras.callsAll);
  try {
    return await new Campaign(await Player.open(world), bounds, extras, startedAt).report();
  } finally {
    await world.node.close();
  }
}
