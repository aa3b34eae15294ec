import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import { EncodingError } from "../../protocol/bytes.js";
import { isNetworkType } from "../../protocol/transaction/transaction.js";
import { asStored } from "../../protocol/value/stored-value.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { decodeValue, encodeValue } from "../../protocol/value/value-encoding.js";
import { toSeconds } from "../../support/time.js";
import { describeChanges } from "./describe-changes.js";
import type { RunEntry, Trace, TraceEntry } from "./entry.js";
import { EntryRecord, type StoredState, TAGS } from "./entry-record.js";
import { inputsOf, type RunInputs, withInputs } from "./run-inputs.js";
import { describeCalls, TraceBuilder } from "./trace-builder.js";

export type ActivityKind = Exclude<keyof typeof TAGS, "other">;

/** A state that is in no output, as that of a refused transaction, is kept up to this size. */
const MAX_INLINE_STATE_BYTES = 16 * 1024;
const MAX_STATE_BYTES_PER_TRACE = 8 * 1024 * 1024;
const EVERY_TAG = 0xff;

/** Keeps traces in the store and finds them again. */
export class TraceLog {
  constructor(
    private readonly store: Store,
    private readonly chains: ChainReader,
  ) {}

  begin(timestamp: number): TraceBuilder {
    return new TraceBuilder(this.store.activity.nextId(), toSeconds(timestamp));
  }

  record(trace: Trace): void {
    const root = trace[0]?.id ?? 0;
    const runs: RunEntry[] = [];
    for (const entry of trace) {
      const run = entry.kind === "run" ? entry : undefined;
      const inputs = run && inputsOf(run);
      if (inputs) this.completeInputs(inputs, trace[(entry.parent ?? 0) - root]);
      const [before, after] = [this.encodeState(run?.stateBefore), this.encodeState(run?.stateAfter)];
      this.store.activity.append(new EntryRecord(entry, root, inputs, before, after));
      if (run) runs.push(run);
    }
    const budget = new StateBudget();
    for (const run of runs.length > 2 ? runs : []) {
      run.stateBefore = budget.take(() => run.stateBefore);
      run.stateAfter = budget.take(() => run.stateAfter);
    }
  }

  /** The whole trace that a transaction is in. One whose trace is no longer kept gets an entry of its own, with id 0. */
  ofTransaction(address: Address): Trace | undefined {
    const id = this.store.activity.lastIdOf(address);
    if (id !== undefined) return this.ofEntry(id);
    const stored = this.chains.transaction(address);
    return stored && bareTrace(stored);
  }

  /** The whole trace that an entry is in. */
  ofEntry(id: number): Trace | undefined {
    const budget = new StateBudget();
    const entries = this.store.activity.traceAround(id).map((json) => this.decode(json, budget));
    return entries.length > 0 ? entries : undefined;
  }

  /** Entries of all traces, newest first, without their states. `before` is an entry's id; `chain` is a genesis address. */
  activity(query: { limit: number; before?: number; kinds?: readonly ActivityKind[]; chain?: Address }): TraceEntry[] {
    const { limit, before = Number.MAX_SAFE_INTEGER, kinds = [], chain = null } = query;
    const tags = kinds.reduce((all, kind) => all | TAGS[kind], 0) || EVERY_TAG;
    return this.store.activity.page(limit, before, tags, chain).map((json) => this.decode(json));
  }

  private completeInputs(inputs: RunInputs, parent: TraceEntry | undefined): void {
    if (parent?.kind === "transaction" && parent.status === "refused") inputs.onRefusal?.();
    inputs.onRefusal = undefined;
    // What it saw was undone with its refusal, and those sequence numbers will be given again.
    if (inputs.point[0] > this.store.seq) inputs.point = this.store.outputs.mark();
  }

  private encodeState(state: ValueMap | undefined): StoredState {
    try {
      return (
        state &&
        (this.store.outputs.idOfState(state) ??
          encodeValue(state, { maxSize: MAX_INLINE_STATE_BYTES }).toString("base64"))
      );
    } catch (error) {
      if (error instanceof EncodingError) return undefined;
      throw error;
    }
  }

  private decodeState(stored: StoredState): ValueMap | undefined {
    if (stored === undefined) return undefined;
    if (typeof stored === "string") return decodeValue(Buffer.from(stored, "base64")) as ValueMap;
    return this.store.outputs.stateById(stored);
  }

  private decode(json: string, budget?: StateBudget): TraceEntry {
    const entry = JSON.parse(json) as TraceEntry;
    if (entry.kind === "transaction") {
      entry.fee = BigInt(entry.fee);
      entry.transfers = entry.transfers.map((transfer) => ({ ...transfer, amount: BigInt(transfer.amount) }));
    }
    if (entry.kind !== "run") return entry;
    const load = (stored: unknown) => budget?.take(() => this.decodeState(stored as StoredState));
    const [stateBefore, stateAfter] = [load(entry.stateBefore), load(entry.stateAfter)];
    // Format 1 kept no changes.
    const changes = entry.changes ?? (stateBefore && stateAfter && describeChanges(stateBefore, stateAfter));
    const { inputs, ...run } = entry as RunEntry & { inputs?: RunInputs };
    return withInputs({ ...run, stateBefore, stateAfter, changes }, inputs);
  }
}

/** A cascade of a thousand runs over a state of megabytes would make a trace that fits no memory. */
class StateBudget {
  private left = MAX_STATE_BYTES_PER_TRACE;

  take(load: () => ValueMap | undefined): ValueMap | undefined {
    const state = this.left > 0 ? load() : undefined;
    if (state) this.left -= asStored(state).size;
    return state;
  }
}

function bareTrace(stored: StoredTransaction): Trace {
  const { genesis, position, type, stamp } = stored;
  const source = position === 0 ? "impersonated" : isNetworkType(type) ? "network" : "sent";
  const entry = new TraceBuilder(0, toSeconds(stamp.timestamp)).transaction(undefined, genesis, stored, source);
  const calls = describeCalls(stored, stamp.recipients);
  return [{ ...entry, status: "accepted", fee: stamp.fee, transfers: stamp.movements, calls }];
}
