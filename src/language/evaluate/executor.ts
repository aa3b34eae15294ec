import type { CoverageCounts } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution, RunKind } from "../../protocol/contract/host.js";
import type { Watcher } from "../../protocol/contract/watcher.js";
import { lazy } from "../../support/lazy.js";
import type { Source } from "../syntax/source.js";
import { Coverage } from "../watch/coverage.js";
import { Probes } from "../watch/probes.js";
import { type Entry, Evaluation, type Globals } from "./evaluation.js";

/** One run to make. */
export interface Task {
  readonly execution: Execution;
  readonly kind: RunKind;
  readonly entry: Entry;
  readonly globals?: Globals;
}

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

  perform<T>({ execution, kind, entry, globals }: Task, work: (run: Evaluation, code: Code) => T): T {
    const watchers: Watcher[] = [this.counter, execution.observer.watcher].filter((watcher) => watcher !== undefined);
    const code = watchers.length > 0 ? this.probed().code : this.plain();
    const run = new Evaluation(execution, this.source, entry, kind, new Map(globals), watchers);
    try {
      return run.attempt(() => work(run, code));
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      for (const watcher of watchers) watcher.failed?.(error, run.watch.interrupted ?? run.watch.current);
      throw error;
    }
  }
}
