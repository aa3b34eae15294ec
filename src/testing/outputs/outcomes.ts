import type { FailureDetails, Reply } from "../../control/types.js";
import { mainRunOf, runFor } from "../../engine/replay/choose-run.js";
import type * as engine from "../../engine/trace/entry.js";
import { formatExplanation } from "../../engine/trace/format-trace.js";
import { type FailedEntry, failuresIn, isRetry } from "../../engine/trace/read-trace.js";
import type { Effects, Emission, Failure, FailureOptions, Receipt, TriggerReport, Warning } from "../api/outcomes.js";
import type { Explanation, Trace } from "../api/trace.js";
import { ChainError } from "../chain-error.js";
import type { Session } from "../transport/session.js";
import { plain, toAmount } from "./outputs.js";
import { TraceTree, toExplanation, toTransactionEntry } from "./traces.js";
import { distinct, warningsIn } from "./warnings.js";

const MAX_TRACE_LINES = 60;

/** A failure, with the trace that it is in, in both forms. */
interface Found {
  readonly entry: FailedEntry;
  readonly trace: engine.Trace;
  readonly tree: TraceTree;
}

function withTrace(text: string, trace: TraceTree | undefined, told: Explanation): string {
  if (!trace || trace.entries.length < 2) return text;
  const lines = TraceTree.textAfter(trace, told).split("\n");
  const more = lines.length > MAX_TRACE_LINES ? [`… ${lines.length - MAX_TRACE_LINES} more lines in error.trace`] : [];
  return [text, "", "Trace:", ...lines.slice(0, MAX_TRACE_LINES), ...more].join("\n");
}

/** A run that was superseded ran again, and would be told twice. */
const standing = (entries: engine.Trace) =>
  entries.filter((entry) => entry.kind !== "run" || entry.status !== "superseded");

const logsIn = (entries: engine.Trace) =>
  standing(entries).flatMap((entry) =>
    entry.kind === "run" ? entry.logs.map((log) => ({ ...plain(log), contract: entry.chain })) : [],
  );

/** Ends the message with the command that opens the run. WebAssembly has no lines, and so no steps. */
function withDebug(session: Session, message: string, run: engine.RunEntry | undefined) {
  const isModule = run?.error !== undefined && run.error.location === undefined;
  const access = run && !isModule ? session.accessTo(run, message) : undefined;
  if (!run || !access) return { message };
  return {
    message: `${message}\n\nTo step through it: npx devnode debug ${run.id} ${access.option}`,
    save: access.save,
  };
}

export function refusalError(explanation: engine.Explanation, details: FailureDetails, session: Session): ChainError {
  const { namer } = session;
  const trace = details.trace && new TraceTree(details.trace, namer);
  const told = toExplanation(explanation);
  const text = withTrace(details.text ?? formatExplanation(explanation, namer), trace, told);
  const { message, save } = withDebug(session, text, mainRunOf(details.trace ?? []));
  return new ChainError(message, {
    onReport: save,
    explanation: told,
    logs: details.trace ? logsIn(details.trace) : plain(details.logs ?? []),
    failures: [],
    trace,
  });
}

function toFailure({ entry, tree }: Found): Failure {
  const refused = entry.kind === "transaction" && { address: entry.address };
  return { ...toExplanation(entry.error), time: entry.time, from: entry.chain, ...refused, trace: tree };
}

function toWarning({ entry: { error, chain: contract } }: Found): Warning {
  const message = `An earlier call was tried again and failed: ${error.message}`;
  return plain({ severity: "warning" as const, code: "retry-failed", message, location: error.location, contract });
}

function sortOut(found: readonly Found[]) {
  const fresh = found.filter(({ entry, trace }) => !isRetry(entry, trace));
  const warnings = found.filter((each) => !fresh.includes(each)).map(toWarning);
  return { first: fresh[0], failures: fresh.map(toFailure), warnings };
}

interface Verdict {
  /** What succeeded all the same. */
  readonly done: string;
  readonly first: Found | undefined;
  readonly failures: Failure[];
  readonly count?: number;
  readonly receipt?: Receipt;
}

function throwUnlessAllowed(session: Session, { allowFailures }: FailureOptions, verdict: Verdict): void {
  const { done, first, failures, count = failures.length, receipt } = verdict;
  if (!first || (allowFailures ?? session.allowFailures)) return;
  const { entry, trace, tree } = first;
  const generated = entry.kind === "transaction" && entry.source === "generated";
  const refused = `${generated ? "a transaction that a contract generated" : "a transaction"} was refused`;
  const what = entry.kind === "transaction" ? refused : "a contract failed";
  const text = [
    `${done}, but ${what}${count > 1 ? ` (the first of ${count} failures)` : ""}: ${formatExplanation(entry.error, session.namer)}`,
    "If that is expected, pass { allowFailures: true } and read `failures`.",
  ].join("\n");
  const explanation = toExplanation(entry.error);
  const { message, save } = withDebug(session, withTrace(text, tree, explanation), runFor(entry, trace));
  throw new ChainError(message, { explanation, logs: logsIn(trace), failures, trace: tree, receipt, onReport: save });
}

function readTraces(session: Session, traces: readonly engine.Trace[]) {
  const trees = traces.map((trace) => new TraceTree(trace, session.namer));
  const entries = standing(traces.length === 1 ? (traces[0] as engine.Trace) : traces.flat());
  const transactions = entries.filter((entry) => entry.kind === "transaction");
  const { first, failures, warnings } = sortOut(
    traces.flatMap((trace, at) => failuresIn(trace).map((entry) => ({ entry, trace, tree: trees[at] as TraceTree }))),
  );
  const effects: Effects = {
    generated: transactions.filter(({ source }) => source === "generated").map(toTransactionEntry),
    logs: logsIn(entries),
    warnings: [...warnings, ...warningsIn(entries)],
    failures,
    totalFees: toAmount(transactions.reduce((sum, { fee }) => sum + fee, 0n)),
  };
  return { trees, transactions, effects, first };
}

export function toReceipt(
  session: Session,
  { address, status, trace }: Reply<"send">,
  options: FailureOptions,
): Receipt {
  const { trees, transactions, effects, first } = readTraces(session, [trace]);
  const { generated, logs, warnings, failures, totalFees } = effects;
  const fee = toAmount(transactions[0]?.fee ?? 0n);
  const receipt = { address, status, fee, generated, logs, warnings, failures, totalFees, trace: trees[0] as Trace };
  throwUnlessAllowed(session, options, { done: "The transaction was accepted", first, failures, receipt });
  return receipt;
}

export function toEmission(session: Session, { traces = [] }: Reply<"emit">, options: FailureOptions): Emission {
  const { trees, transactions, effects, first } = readTraces(session, traces);
  throwUnlessAllowed(session, options, { done: "The pool was emitted", first, failures: effects.failures });
  const accepted = transactions.filter(({ status }) => status === "accepted").map(toTransactionEntry);
  return { transactions: accepted, ...effects, traces: trees };
}

type Tally = Pick<Reply<"oracle">, "fired" | "failed" | "retried" | "firings" | "failures" | "warnings">;

export function toTriggerReport(session: Session, tally: Tally, done: string, options: FailureOptions): TriggerReport {
  const found = tally.failures.map(({ entry: id, trace = [] }) => ({
    entry: trace.find((each) => each.id === id) as FailedEntry,
    trace,
    tree: new TraceTree(trace, session.namer),
  }));
  const { first, failures, warnings } = sortOut(found);
  const failed = tally.failed - tally.retried;
  throwUnlessAllowed(session, options, { done, first, failures, count: failed });
  const firings = tally.firings.map(({ entry: _id, trace = [], ...firing }) => ({
    ...plain(firing),
    trace: new TraceTree(trace, session.namer),
  }));
  return { fired: tally.fired, failed, firings, failures, warnings: distinct([...warnings, ...plain(tally.warnings)]) };
}
