import type { RunEntry, Trace, TraceEntry, TransactionEntry } from "../trace/entry.js";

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

/** What became of a run: the transaction that it generated or, if none, the refusal of the one that it ran for. */
export function transactionOf({ id, parent, trigger }: RunEntry, trace: Trace): TransactionEntry | undefined {
  const transactions = trace.filter((entry) => entry.kind === "transaction");
  return (
    transactions.find((each) => each.parent === id) ??
    transactions.find((each) => each.id === parent && (each.status === "refused" || trigger === "inherit"))
  );
}

/** Tells a run from one that got its id after a revert, as far as a trace can. */
export function identityOf(run: RunEntry, trace: Trace): string {
  const { address, label, time, status, steps, error, logs, changes = [] } = run;
  const parent = trace.find(({ id }) => id === run.parent);
  const call = parent?.kind === "transaction" ? parent : undefined;
  return JSON.stringify([
    [address, label, time, status, steps, error?.message, call?.address],
    logs.map(({ message }) => message),
    changes.map(({ path, before, after }) => [path, before, after]),
    call?.calls.map(({ args }) => args),
    call?.transfers.map(({ to, amount }) => `${to} ${amount}`),
  ]);
}
