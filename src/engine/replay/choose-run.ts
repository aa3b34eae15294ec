import type { RunEntry, Trace, TraceEntry } from "../trace/entry.js";

// The library and the dashboard share this file, so it imports only types.

export const runsIn = (trace: Trace): RunEntry[] => trace.filter((entry) => entry.kind === "run");

/** The run to look at first in a trace: the one that failed, or else the first that stands. */
export function mainRunOf(trace: Trace): RunEntry | undefined {
  const runs = runsIn(trace);
  return (
    runs.find(({ status, retry }) => status === "failed" && !retry) ??
    runs.find(({ status }) => status !== "superseded") ??
    runs[0]
  );
}

/** The run that an entry stands for. Of a transaction: what refused it, else what generated it, else its first call. */
export function runFor(entry: TraceEntry, trace: Trace): RunEntry | undefined {
  if (entry.kind === "run") return entry;
  const runs = runsIn(trace);
  const own = runs.filter(({ parent, retry }) => parent === entry.id && !retry);
  return own.find(({ status }) => status === "failed") ?? runs.find(({ id }) => id === entry.parent) ?? mainRunOf(own);
}
