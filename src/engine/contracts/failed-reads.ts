import type { ContractFailure } from "../../protocol/contract/failure.js";
import type { RunEntry } from "../trace/entry.js";
import { explain } from "../trace/explain.js";
import { inputsOf, type RunInputs, withInputs } from "../trace/run-inputs.js";
import { TraceBuilder } from "../trace/trace-builder.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Subject } from "./attempt.js";

/** Far above those of the traces' entries. */
const FIRST_ID = 1_000_000_001;
const MAX_KEPT = 100;

/** As JSON holds it. */
export type SavedRead = RunEntry & { readonly inputs: RunInputs };

/**
 * The latest public functions that failed for a client, as runs that can be replayed. They are in no trace, because a
 * read takes no turn and writes nothing. Going back in history forgets them.
 */
export class FailedReads {
  private kept: { readonly run: RunEntry; readonly nextEntry: number }[] = [];
  private readonly runs = new WeakMap<ContractFailure, RunEntry>();
  private nextId = FIRST_ID;

  constructor(private readonly workspace: Workspace) {
    workspace.events.on("revert", () => {
      this.kept = [];
    });
  }

  add({ genesis, transaction, now }: Subject, label: string, read: RunInputs["read"], failure: ContractFailure): void {
    const { store, options } = this.workspace;
    const heading = { address: transaction.address, trigger: "read", label, retry: false } as const;
    const run = new TraceBuilder(this.nextId++, now).run(undefined, genesis, heading);
    Object.assign(run, { status: "failed", error: explain(failure) });
    const { maxSteps, strict } = options;
    this.keep(withInputs(run, { point: store.outputs.mark(), now, maxSteps, strict, executions: [], read }));
    this.runs.set(failure, run);
  }

  of(failure: ContractFailure): RunEntry | undefined {
    return this.runs.get(failure);
  }

  byId(id: number): RunEntry | undefined {
    return this.kept.find(({ run }) => run.id === id)?.run;
  }

  /** Those that failed after an entry of the traces was recorded, the latest last. */
  after(entry: number): RunEntry[] {
    return this.kept.flatMap(({ run, nextEntry }) => (nextEntry > entry ? run : []));
  }

  restore({ inputs, ...run }: SavedRead): void {
    this.keep(withInputs(run, inputs));
  }

  private keep(run: RunEntry): void {
    this.kept = [...this.kept.slice(1 - MAX_KEPT), { run, nextEntry: this.workspace.store.activity.nextId() }];
  }
}

/** Undefined for any other run. */
export function savedRead(run: RunEntry): SavedRead | undefined {
  const inputs = inputsOf(run);
  return inputs?.read && { ...run, inputs };
}
