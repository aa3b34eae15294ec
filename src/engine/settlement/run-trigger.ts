import type { StoredOutput } from "../../chain/holdings.js";
import type { StoredTransaction } from "../../chain/reader.js";
import type { Cause, Contract } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { type Transaction, type ValidatedTransaction, withStamp } from "../../protocol/transaction/transaction.js";
import { countOf } from "../../protocol/transaction/transaction-fields.js";
import { toSeconds } from "../../support/time.js";
import { chainSeedOf, type Generation, generationOf } from "../contracts/generate.js";
import { describeChanges } from "../trace/describe-changes.js";
import type { RunEntry, TraceEntry } from "../trace/entry.js";
import { labelOf } from "../trace/entry.js";
import { explain } from "../trace/explain.js";
import { keepRefused, type RunInputs, withInputs } from "../trace/run-inputs.js";
import { isQueued } from "./calls.js";
import type { SettlementContext } from "./context.js";

/** One run of a trigger, and what came of it. */
export interface TriggerRun {
  readonly entry: RunEntry;
  readonly contract: StoredTransaction;
  /** Of the outputs that it could see. */
  readonly fingerprint: string;
  /** The queued calls that it read. */
  readonly taken: readonly StoredOutput[];
  readonly generation?: Generation;
  readonly failure?: ContractFailure;
}

/** The run that generated a transaction, and the call that it answers, if any. */
export interface Generator {
  readonly run: TriggerRun;
  readonly call?: StoredOutput;
}

interface RunOptions {
  readonly retry?: boolean;
  /** A timer's own instant, which a running clock may have passed while the engine was busy. */
  readonly now?: number;
  /** True for a call that is being validated, and so may never be stored. */
  readonly provisional?: boolean;
}

/** A call as its action sees it during validation: with a time, and without movements. */
export function withProvisionalStamp(transaction: Transaction, timestamp: number): ValidatedTransaction {
  return withStamp(transaction, {
    timestamp,
    proofOfWork: "",
    proofOfIntegrity: "",
    fee: 0n,
    movements: [],
    recipients: [],
    consumedInputs: [],
    unspentOutputs: [],
  });
}

/** A call that only waits in the queue needs no condition. */
export function checkCallCondition(
  contract: Contract,
  cause: Extract<Cause, { kind: "transaction" }>,
  execution: Execution,
): void {
  try {
    contract.checkCondition(cause, execution);
  } catch (error) {
    const isMissing = error instanceof ContractFailure && error.kind === "missing_condition";
    if (!isMissing || !isQueued(contract, cause.recipient)) throw error;
  }
}

function labelOfCause(cause: Cause): string {
  if (cause.kind === "interval") return `interval "${cause.cron}"`;
  if (cause.kind !== "transaction") return cause.kind;
  const { action, args } = cause.recipient;
  return labelOf(action, args ? countOf(args) : 0);
}

/** Runs a trigger's condition and action against a contract's last transaction. It stores nothing. */
export async function runTrigger(
  context: SettlementContext,
  contract: StoredTransaction,
  cause: Cause,
  parent: TraceEntry | undefined,
  { retry = false, now, provisional }: RunOptions = {},
): Promise<TriggerRun> {
  const { genesis, address } = contract;
  const holdings = context.chains.holdings(genesis);
  const state = context.chains.state(genesis);
  const { balance, fingerprint } = holdings;
  const transaction = "transaction" in cause ? cause.transaction : undefined;
  const inputs: RunInputs = {
    point: context.store.outputs.mark(),
    now: now ?? toSeconds(transaction?.stamp?.timestamp ?? context.timestamp),
    maxSteps: context.options.maxSteps,
    strict: context.options.strict || undefined,
    timer: "transaction" in cause ? undefined : cause,
    transaction: transaction?.address,
    recipient: "recipient" in cause ? cause.transaction.data.recipients.indexOf(cause.recipient) : undefined,
    provisional,
    executions: [],
  };
  if (provisional && transaction) {
    inputs.onRefusal = () => {
      inputs.refused = keepRefused(transaction, contract.data.code);
    };
  }
  const heading = { address, trigger: cause.kind, label: labelOfCause(cause), stateBefore: state, retry };
  const entry = withInputs(context.trace.run(parent, genesis, heading), inputs);
  const stalled = context.stalls.warningFor(genesis);
  if (stalled) entry.warnings.push(stalled);
  if (context.findCaveats) entry.warnings.push(...(await context.findCaveats(contract, cause)));
  let taken: StoredOutput[] = [];
  const takeQueuedCalls = () => {
    const calls = holdings
      .waitingCalls()
      .filter(context.calls.isWaiting)
      .map((output) => context.calls.load(genesis, output));
    const queued = calls.filter(({ recipient }) => recipient.action === null);
    taken = queued.map(({ output }) => output);
    inputs.queued = taken.map(({ id }) => id);
    return queued.map(({ transaction }) => transaction);
  };
  const subject = { genesis, transaction: contract, state, balance, now: inputs.now, takeQueuedCalls };
  try {
    if (cause.kind === "oracle")
      await context.execute(subject, entry, (code, execution) => code.checkCondition(cause, execution));
    if (cause.kind === "transaction") {
      await context.execute(subject, entry, (code, execution) => checkCallCondition(code, cause, execution));
      if (isQueued(context.runner.contractOf(subject), cause.recipient)) {
        entry.status = "queued";
        return { entry, contract, fingerprint, taken };
      }
    }
    const result = await context.execute(subject, entry, (code, execution) => code.runAction(cause, execution));
    const generation = generationOf(contract, state, result);
    if (generation) chainSeedOf(contract);
    else entry.idle = true;
    if (result.state !== state) entry.stateAfter = result.state;
    if (generation && generation.state !== state) entry.changes = describeChanges(state, generation.state);
    if (generation) context.runner.costs.noteState(genesis, contract.data, generation.state);
    return { entry, contract, fingerprint, taken, generation };
  } catch (failure) {
    if (!(failure instanceof ContractFailure)) throw failure;
    const isDeclined = cause.kind === "oracle" && failure.kind === "condition_rejected";
    entry.status = isDeclined ? "declined" : "failed";
    if (!isDeclined) entry.error = explain(failure);
    return { entry, contract, fingerprint, taken, failure };
  }
}
