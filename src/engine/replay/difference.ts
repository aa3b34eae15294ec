import { storableState } from "../../chain/contract-state.js";
import type { ChainReader } from "../../chain/reader.js";
import type { ActionResult } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { TransactionData } from "../../protocol/transaction/transaction.js";
import { identical } from "../../protocol/value/value.js";
import { generationOf } from "../contracts/generate.js";
import type { LogRecord } from "../trace/entry.js";
import type { Outcome, PastRun } from "./past-run.js";

const said = (logs: readonly LogRecord[]) => JSON.stringify(logs.map(({ message }) => message));

const effectsOf = ({ content, ucoTransfers, tokenTransfers, recipients }: TransactionData) =>
  JSON.stringify([
    content,
    [...ucoTransfers, ...tokenTransfers].map(({ to, amount }) => `${to} ${amount}`).sort(),
    recipients.map(({ address, action }) => `${address} ${action}`).sort(),
  ]);

/** The node fails a run for these after its script has finished. */
function isFailedByNode({ entry: { error } }: PastRun): boolean {
  return error !== undefined && error.frames === undefined && error.check === undefined;
}

function differenceOfResult(chains: ChainReader, run: PastRun, result: ActionResult): string | undefined {
  const { entry, trace, subject } = run;
  const generation = generationOf(subject.transaction, subject.state, result);
  if (!generation !== Boolean(entry.idle)) return `it now generates ${generation ? "a" : "no"} transaction`;
  if (entry.stateAfter && !identical(storableState(result.state), storableState(entry.stateAfter)))
    return "it now leaves another state";
  if (entry.changes?.length && result.state === subject.state) return "it now leaves the state as it was";
  const child = trace.find(({ parent, kind }) => parent === entry.id && kind === "transaction");
  const isStored = child?.kind === "transaction" && child.status === "accepted";
  const stored = isStored ? chains.transaction(child.address) : undefined;
  const isSame = !generation || !stored || effectsOf(generation.draft.data) === effectsOf(stored.data);
  return isSame ? undefined : "it now generates another transaction";
}

/** How a pass that has just ended differs from what the trace tells. Undefined if it does not. */
export function differenceOf(chains: ChainReader, run: PastRun, { result, failure }: Outcome): string | undefined {
  const { error, status, logs, stateBefore } = run.entry;
  if (stateBefore && !identical(stateBefore, run.subject.state)) return "the state that it started from is gone";
  if (failure) {
    const code = status === "declined" ? "condition_rejected" : error?.code;
    const isSameKind = code === failure.kind || code === "funds_stranded";
    const isSameThrow = String(error?.thrown?.code) === String(failure.details.thrown?.code);
    return isSameKind && isSameThrow ? undefined : `it now fails with "${failure.message}"`;
  }
  if (status === "declined" || (error && !isFailedByNode(run))) return "it failed then, and now succeeds";
  if (said(run.logs) !== said(logs)) return "it now logs something else";
  try {
    return result && !error ? differenceOfResult(chains, run, result) : undefined;
  } catch (thrown) {
    if (thrown instanceof ContractFailure) return `it now fails with "${thrown.message}"`;
    throw thrown;
  }
}
