import type { Address } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import type { NoteEntry, Observations, RunEntry, Trace, TraceEntry, TransactionEntry } from "./entry.js";
import { clip } from "./explain.js";

const MAX_ARGUMENTS_TEXT = 2000;

export function noObservations(): Observations {
  return { checks: [], logs: [], warnings: [], http: [], steps: 0 };
}

export function describeCalls({ data }: Transaction, contracts: readonly Address[]): TransactionEntry["calls"] {
  return data.recipients.map(({ address, action, args }, index) => ({
    contract: contracts[index] ?? address,
    action,
    args: clip(valueToJson(args), MAX_ARGUMENTS_TEXT),
  }));
}

/** Gathers the entries of one trace, or of several whose causes race. */
export class TraceBuilder {
  readonly entries: TraceEntry[] = [];
  private root: number | undefined;

  constructor(
    private nextId: number,
    private readonly time: number,
  ) {}

  /** The next entry that has no parent starts a trace of its own. */
  startAnother(): void {
    this.root = undefined;
  }

  /** One for each root, in their order, each with consecutive ids. */
  traces(): Trace[] {
    const [first] = this.entries;
    if (!first || first.id === this.root) return first ? [this.entries] : [];
    const traceOf = new Map<number | null, TraceEntry[]>();
    for (const entry of this.entries) {
      const trace = traceOf.get(entry.parent) ?? [];
      trace.push(entry);
      traceOf.set(entry.id, trace);
    }
    const traces = [...new Set(traceOf.values())];
    const ids = new Map(traces.flat().map(({ id }, index) => [id, first.id + index]));
    const renumbered = (entry: TraceEntry) => ({
      ...entry,
      id: ids.get(entry.id) as number,
      parent: entry.parent && (ids.get(entry.parent) as number),
    });
    return traces.map((trace) => trace.map(renumbered));
  }

  private parentOfNext(parent: TraceEntry | undefined): number | null {
    const { root } = this;
    this.root ??= this.nextId;
    return parent?.id ?? root ?? null;
  }

  private add<Added extends TraceEntry>(entry: Added): Added {
    this.entries.push(entry);
    return entry;
  }

  transaction(
    parent: TraceEntry | undefined,
    chain: Address,
    transaction: Transaction,
    source: TransactionEntry["source"],
  ): TransactionEntry {
    return this.add({
      kind: "transaction",
      parent: this.parentOfNext(parent),
      id: this.nextId++,
      time: this.time,
      chain,
      address: transaction.address,
      type: transaction.type,
      source,
      status: "refused",
      fee: 0n,
      transfers: [],
      calls: [],
      deploys: false,
      warnings: [],
    });
  }

  run(
    parent: TraceEntry | undefined,
    chain: Address,
    {
      address,
      trigger,
      label,
      stateBefore,
      retry,
    }: Pick<RunEntry, "address" | "trigger" | "label" | "stateBefore" | "retry">,
  ): RunEntry {
    return this.add({
      kind: "run",
      parent: this.parentOfNext(parent),
      id: this.nextId++,
      time: this.time,
      chain,
      address,
      trigger,
      label,
      stateBefore,
      retry,
      status: "succeeded",
      checks: [],
      logs: [],
      warnings: [],
      http: [],
      steps: 0,
    });
  }

  note(chain: Address, message: string, details?: Pick<NoteEntry, "error" | "warnings">): NoteEntry {
    const parent = this.parentOfNext(undefined);
    return this.add({ kind: "note", id: this.nextId++, parent, time: this.time, chain, message, ...details });
  }

  /** Drops the last entry, which turned out to say nothing. */
  discard(entry: TraceEntry): void {
    if (this.entries.at(-1) !== entry) return;
    this.entries.pop();
    this.nextId--;
  }
}
