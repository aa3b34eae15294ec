import type { Engine } from "../../engine/engine.js";
import type { Submission } from "../../engine/settlement/emitter.js";
import type { Explanation, RunEntry, Trace } from "../../engine/trace/entry.js";
import { explain } from "../../engine/trace/explain.js";
import { formatExplanation } from "../../engine/trace/format-trace.js";
import { type FailedEntry, failuresIn } from "../../engine/trace/read-trace.js";
import type { Tally } from "../../engine/trace/tally.js";
import type { Address } from "../../protocol/address.js";
import type { DevnodeError } from "../../support/errors.js";
import { namerFor } from "../accounts.js";
import { ControlError, type FailureDetails } from "../errors.js";
import { filesIn } from "../file-names.js";
import { flag } from "../inputs/parameters.js";

// What came of transactions and triggers, as replies tell it.

interface Happening {
  /** The id of its entry in a trace, which `/trace` takes. */
  readonly entry: number;
  readonly time: number;
  /** The genesis address of the sender, or of the contract that ran. */
  readonly from: Address;
  /** The whole trace, where the request asked for `traces`. */
  readonly trace?: Trace;
}

/** A transaction that was refused, or a run that failed. */
export interface Failure extends Happening, Explanation {
  /** Of the transaction that was refused. */
  readonly address?: Address;
}

export interface Firing extends Happening, Pick<RunEntry, "trigger" | "label"> {
  /** Of the transaction that it generated, if any. */
  readonly address?: Address;
}

export const withTraces = { traces: flag("Adds the whole trace to what is listed.").optional() };

export function failureView(entry: FailedEntry, trace?: Trace): Failure {
  const address = entry.kind === "transaction" ? entry.address : undefined;
  return { entry: entry.id, time: entry.time, from: entry.chain, address, ...entry.error, trace };
}

function firingView({ id, time, chain, trigger, label }: RunEntry, trace: Trace, withTrace: boolean): Firing {
  const generated = trace.find((each) => each.kind === "transaction" && each.parent === id);
  const address = generated?.kind === "transaction" ? generated.address : undefined;
  return { entry: id, time, from: chain, trigger, label, address, trace: withTrace ? trace : undefined };
}

export function tallyView(tally: Omit<Tally, "add">, withTrace = false) {
  return {
    fired: tally.fired,
    failed: tally.failed,
    retried: tally.retried,
    warnings: tally.warnings,
    firings: tally.firings.map(({ run, trace }) => firingView(run, trace, withTrace)),
    failures: tally.failures.map(({ entry, trace }) => failureView(entry, withTrace ? trace : undefined)),
  };
}

/** What a microblock did. `transactions` has those that contracts generated too. */
export function emissionView(submissions: readonly Submission[], withTrace = false) {
  const traces = submissions.map(({ trace }) => trace);
  const transactions = traces.flat().flatMap((entry) => {
    if (entry.kind !== "transaction" || entry.status !== "accepted") return [];
    const { address, type, chain, source, fee } = entry;
    return [{ address, type, from: chain, source, fee }];
  });
  const failures = traces.flatMap((trace) => failuresIn(trace).map((entry) => failureView(entry)));
  return { transactions, failures, traces: withTrace ? traces : undefined };
}

/** The error with all that is known of its cause. */
export function explained(engine: Engine, error: DevnodeError, details: FailureDetails = {}): ControlError {
  const explanation = explain(error);
  const text = formatExplanation(explanation, namerFor(engine));
  const files = details.trace && filesIn(engine, [details.trace]);
  return new ControlError(error.code, explanation.message, { explanation, text, files, ...details });
}

export const RECEIPT =
  "`address`; `status`, accepted or pending; the `trace`; and `failures`, for what it set off that was refused.";

/** Throws for a transaction that was refused. */
export function receiptOf(engine: Engine, { address, status, refusal, trace }: Submission) {
  if (refusal) throw explained(engine, refusal, { address, trace });
  const failures = failuresIn(trace).map((entry) => failureView(entry));
  return { address, status: status as "accepted" | "pending", failures, trace };
}
