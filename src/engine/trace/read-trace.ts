import type { Address } from "../../protocol/address.js";
import type { Explanation, Trace, TraceEntry } from "./entry.js";

export type FailedEntry = TraceEntry & { readonly error: Explanation };

/** Each failure once: a run that refused a transaction is told by that transaction's entry. */
export function failuresIn(trace: Trace): FailedEntry[] {
  const failed = trace.filter((entry): entry is FailedEntry => entry.error !== undefined);
  if (failed.length < 2) return failed;
  const refused = new Set(failed.filter(({ kind }) => kind === "transaction").map(({ id }) => id));
  return failed.filter(({ parent }) => parent === null || !refused.has(parent));
}

/** A call that generated nothing is tried again whenever its contract moves on, through no fault of what moved it. */
export function isRetry(entry: TraceEntry, trace: Trace): boolean {
  const run = entry.kind === "transaction" ? trace.find(({ id }) => id === entry.parent) : entry;
  return run?.kind === "run" && run.retry;
}

export function acceptedIn(trace: Trace): Address[] {
  return trace.flatMap((entry) => (entry.kind === "transaction" && entry.status === "accepted" ? [entry.address] : []));
}

/** The entries that each entry set off, by its id. Under null are those whose parent is not in the trace. */
export function childrenIn(trace: Trace): Map<number | null, TraceEntry[]> {
  const roots: TraceEntry[] = [];
  const children = new Map<number | null, TraceEntry[]>(trace.map(({ id }) => [id, []]));
  for (const entry of trace) (children.get(entry.parent) ?? roots).push(entry);
  return children.set(null, roots);
}

/** Each entry followed by all that it set off. */
export function inTreeOrder(trace: Trace): { entry: TraceEntry; depth: number }[] {
  const children = childrenIn(trace);
  const ordered = [];
  const waiting = (children.get(null) ?? []).toReversed().map((entry) => ({ entry, depth: 0 }));
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    ordered.push(next);
    for (const entry of children.get(next.entry.id)?.toReversed() ?? []) waiting.push({ entry, depth: next.depth + 1 });
  }
  return ordered;
}
