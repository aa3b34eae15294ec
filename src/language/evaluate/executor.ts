import type { CoverageCounts } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution, Meter, Observer, RunKind } from "../../protocol/contract/host.js";
import type { Watcher } from "../../protocol/contract/watcher.js";
import { lazy } from "../../support/lazy.js";
import type { Source } from "../syntax/source.js";
import { loadingTime } from "../timing/value-times.js";
import { Coverage } from "../watch/coverage.js";
import { mayHaveCause, withCause } from "../watch/explain-failure.js";
import { Facts } from "../watch/facts.js";
import { Probes } from "../watch/probes.js";
import { type Entry, Evaluation, type Globals } from "./evaluation.js";
import { TIMEOUTS } from "./limits.js";

/** One run to make. */
export interface Task {
  readonly execution: Execution;
  readonly kind: RunKind;
  readonly entry: Entry;
  readonly globals?: Globals;
}

type Work<Code, T> = (run: Evaluation, code: Code) => T;

/** The causes of a longer run could fill the memory. */
const MAX_EXPLAINED_STEPS = 1_000_000;
const SILENT: Observer = { log() {}, warn() {}, checked() {} };

/** Runs a script of either version. It compiles the code with probes only if somebody comes to watch. */
export class Executor<Code> {
  readonly coverage?: () => CoverageCounts;
  private readonly counter?: Coverage;
  private readonly plain: () => Code;
  private readonly probed: () => { readonly code: Code; readonly probes: Probes };

  constructor(
    private readonly source: Source,
    compile: (probes?: Probes) => Code,
    countsCoverage: boolean,
  ) {
    this.plain = lazy(() => compile());
    this.probed = lazy(() => {
      const probes = new Probes(source);
      return { code: compile(probes), probes };
    });
    if (!countsCoverage) return;
    const counter = new Coverage(this.probed().probes.points);
    this.counter = counter;
    this.coverage = () => counter.counts();
  }

  perform<T>(task: Task, work: Work<Code, T>): T {
    const { execution, kind, entry, globals } = task;
    const watchers: Watcher[] = [this.counter, execution.observer.watcher].filter((watcher) => watcher !== undefined);
    const code = watchers.length > 0 ? this.probed().code : this.plain();
    const run = new Evaluation(execution, this.source, entry, kind, new Map(globals), watchers);
    const start = { ...execution.meter };
    try {
      const result = run.attempt(() => work(run, code));
      report(run, start);
      return result;
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      report(run, start, error);
      const isWorthIt = !execution.observer.skipsCauses && run.meter.steps - start.steps <= MAX_EXPLAINED_STEPS;
      const failure = isWorthIt && mayHaveCause(error) ? this.findCause(error, task, work, run, start) : error;
      for (const watcher of watchers) watcher.failed?.(failure, run.watch.interrupted ?? run.watch.current);
      throw failure;
    }
  }

  /** Runs repeat exactly, so the one that failed is made again, in silence, under a watcher that notes every cause. */
  private findCause(failure: ContractFailure, task: Task, work: Work<Code, unknown>, first: Evaluation, start: Meter) {
    const { code, probes } = this.probed();
    const facts = new Facts(probes.points);
    const execution = { ...task.execution, meter: { ...start }, observer: SILENT };
    const run = new Evaluation(
      execution,
      this.source,
      task.entry,
      task.kind,
      new Map(task.globals),
      [facts],
      first.answers,
    );
    // The host charges its reads to the first run's meter.
    const { steps } = first.meter;
    try {
      run.attempt(() => work(run, code));
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      if (error.message === failure.message) return withCause(failure, run.at, facts, execution);
    } finally {
      first.meter.steps = steps;
    }
    return failure;
  }
}

/** Tells the observer, and a calling contract, what the run cost. */
function report(run: Evaluation, start: Meter, failure?: ContractFailure): void {
  const { kind, entry, meter, stopwatch, source, execution } = run;
  const { observer, genesis, state } = execution;
  const loading = meter.depth > 0 ? loadingTime(source.text, state) : 0;
  meter.realMicroseconds = (start.realMicroseconds ?? 0) + loading + stopwatch.microseconds;
  const warning = failure?.kind === TIMEOUTS[kind].failure ? undefined : stopwatch.warning();
  if (warning) observer.warn(warning);
  observer.ran?.({
    contract: genesis,
    kind,
    name: entry.title.slice(entry.title.indexOf(" ") + 1),
    steps: Math.ceil(meter.steps - start.steps),
    estimatedMs: stopwatch.milliseconds,
    limitMs: stopwatch.limitMs,
    failed: failure !== undefined,
  });
}
