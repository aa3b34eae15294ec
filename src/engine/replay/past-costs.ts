import { storableState } from "../../chain/contract-state.js";
import { DevnodeError } from "../../support/errors.js";
import { type ContractCosts, Costs } from "../contracts/costs.js";
import type { Sources } from "../contracts/sources.js";
import type { Trace } from "../trace/entry.js";
import type { Workspace } from "../workspace/workspace.js";
import { runsIn } from "./choose-run.js";
import { differenceOf } from "./difference.js";
import { cannotReplay, PastRun } from "./past-run.js";

type History = Pick<Workspace, "store" | "chains" | "fork"> & {
  readonly traces: Pick<Workspace["traces"], "activity" | "ofEntry">;
};

/** The newest first. */
function* tracesIn({ traces }: History): Generator<Trace> {
  for (let before: number | undefined; ; ) {
    const [last] = traces.activity({ limit: 1, before });
    const trace = last && traces.ofEntry(last.id);
    if (!trace) return;
    before = trace[0]?.id;
    yield trace;
  }
}

/** The costs of the runs in the traces, by making each again. A workspace stores none. */
export function pastCosts(history: History, sources: Sources): { costs: ContractCosts[]; skipped: number } {
  const costs = new Costs();
  let skipped = 0;
  for (const trace of tracesIn(history)) {
    for (const entry of runsIn(trace)) {
      try {
        const run = new PastRun(history, sources, entry, trace);
        const difference = differenceOf(history.chains, run, run.perform());
        if (difference) throw cannotReplay(entry, difference);
        for (const { cost, subject } of run.costs) costs.add(cost, subject.transaction.data, subject.state);
        if (entry.stateAfter)
          costs.noteState(entry.chain, run.subject.transaction.data, storableState(entry.stateAfter));
      } catch (error) {
        if (!(error instanceof DevnodeError)) throw error;
        skipped++;
      }
    }
  }
  return { costs: costs.report(), skipped };
}
