import type { Address } from "../../protocol/address.js";
import type { Explanation, Trace, TraceEntry } from "./entry.js";

export type FailedEntry = TraceEntry & { readonly error: Explanation };

/** Each failure once: a run that refused a transaction is told by that transaction's entry. */
export function failuresIn(trace: Trace): FailedEntry[] {
  const failed = trace.filter((entry): entry is FailedEntry => entry.error !== undefined);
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

/** Each entry followed by all that it set off. */
export function inTreeOrder(trace: Trace): { entry: TraceEntry; depth: number }[] {
  const children = new Map<number | null, TraceEntry[]>(trace.map(({ id }) => [id, []]));
  const roots: TraceEntry[] = [];
  for (const entry of trace) (children.get(entry.parent) ?? roots).push(entry);
  const ordered = [];
  const waiting = roots.reverse().map((entry) => ({ entry, depth: 0 }));
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    ordered.push(next);
    for (const entry of children.get(next.entry.id)?.toReversed() ?? []) waiting.push({ entry, depth: next.depth + 1 });
  }
  return ordered;
}
