import type { Address } from "../../protocol/address.js";
import { nextTurn } from "../../support/timers.js";
import type { Runner } from "../contracts/runner.js";
import type { OriginKeys } from "../keys/origin-keys.js";
import type { Trace } from "../trace/entry.js";
import { stopwatch } from "../workspace/clock.js";
import type { Workspace } from "../workspace/workspace.js";
import { Calls } from "./calls.js";
import { Cascade } from "./cascade.js";
import type { FindCaveats, SettlementContext } from "./context.js";
import { reportStrandedFunds } from "./race.js";
import type { Schedule } from "./schedule.js";
import { StaleIndexes } from "./stale-index.js";
import { Stalls } from "./stalls.js";

/** How long the engine works before it commits and lets requests through. */
export const SLICE_MS = 25;

/** Takes causes to their end, one at a time, and keeps their traces. */
export class CascadeRunner {
  private readonly calls: Calls;
  private readonly stalls: Stalls;
  private readonly staleIndexes: StaleIndexes;

  constructor(
    private readonly workspace: Workspace,
    private readonly runner: Runner,
    private readonly schedule: Schedule,
    private readonly originKeys: OriginKeys,
    private readonly findCaveats?: FindCaveats,
  ) {
    this.calls = new Calls(workspace.store, workspace.chains);
    this.stalls = new Stalls(workspace.store);
    this.staleIndexes = new StaleIndexes(workspace.store, workspace.chains, workspace.accounts);
  }

  /** `start` admits a transaction or fires a trigger; all that follows from it has settled when this returns. */
  async settle<T>(start: (cascade: Cascade) => Promise<T> | T): Promise<{ result: T; trace: Trace }> {
    const { results, traces } = await this.race([start]);
    return { result: results[0] as T, trace: traces[0] ?? [] };
  }

  /** Makes all the starts before any contract answers. Each has a trace of its own. */
  async race<T>(starts: readonly ((cascade: Cascade) => Promise<T> | T)[]): Promise<{ results: T[]; traces: Trace[] }> {
    const { workspace, runner, calls, stalls, staleIndexes, originKeys, findCaveats } = this;
    const { store, chains, options, events, traces, clock } = workspace;
    let sliceStart = stopwatch();
    let hasCommitted = false;
    // A cascade is usually one commit. If it is not, a restart must know where it was.
    const commitSoFar = () => {
      store.setMeta("unsettled", cascade.unsettled);
      workspace.checkpoint();
      hasCommitted = true;
    };
    const commitAndYield = async () => {
      commitSoFar();
      await nextTurn();
      sliceStart = stopwatch();
    };
    const timestamp = clock.now();
    const trace = traces.begin(timestamp);
    const execute: SettlementContext["execute"] = (subject, seen, action) =>
      runner.execute(subject, seen, action, { beforeWaiting: commitSoFar });
    const cascade = new Cascade(
      {
        store,
        chains,
        options,
        runner,
        calls,
        stalls,
        staleIndexes,
        originKeys,
        findCaveats,
        trace,
        timestamp,
        execute,
      },
      this.schedule,
      events,
    );

    const pause = () => (stopwatch() - sliceStart > SLICE_MS ? commitAndYield() : undefined);
    const results: T[] = [];
    for (const start of starts) {
      if (results.length > 0) await pause();
      trace.startAnother();
      results.push(await start(cascade));
    }
    await cascade.settle(pause);
    if (hasCommitted) store.setMeta("unsettled", []);
    if (starts.length > 1) reportStrandedFunds(chains, trace.entries);
    const settled = trace.traces();
    for (const each of settled) {
      traces.record(each);
      events.emitAfterCommit("trace", each);
    }
    return { results, traces: settled };
  }

  get wasInterrupted(): boolean {
    return this.interrupted().length > 0;
  }

  private interrupted(): Address[] {
    return this.workspace.store.meta<Address[]>("unsettled") ?? [];
  }

  /** Runs the calls that were left when the process last ended. */
  async resume(): Promise<void> {
    await this.settle((cascade) => {
      for (const genesis of this.interrupted()) cascade.wake(genesis);
    });
    this.workspace.store.setMeta("unsettled", []);
  }
}
