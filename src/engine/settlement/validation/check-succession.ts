import { balanceOf, changedBalance, type Funds } from "../../../chain/assets.js";
import { storableState } from "../../../chain/contract-state.js";
import type { Holdings } from "../../../chain/holdings.js";
import type { StoredTransaction } from "../../../chain/reader.js";
import { Refusal } from "../../../chain/refusal.js";
import { hasCode } from "../../../chain/store/codes.js";
import type { Address } from "../../../protocol/address.js";
import { ContractFailure } from "../../../protocol/contract/failure.js";
import type { Output, Transaction, ValidatedTransaction } from "../../../protocol/transaction/transaction.js";
import { ValueMap } from "../../../protocol/value/value.js";
import { toSeconds } from "../../../support/time.js";
import { compile } from "../../contracts/compile.js";
import { describeChanges } from "../../trace/describe-changes.js";
import type { RunEntry, TransactionEntry } from "../../trace/entry.js";
import { explain } from "../../trace/explain.js";
import { keepBalance, keepRefused, type RunInputs, withInputs } from "../../trace/run-inputs.js";
import type { SettlementContext } from "../context.js";
import { thrownBy } from "./check-calls.js";

// The rules for starting and continuing a contract's chain.

function recordFailure(run: RunEntry, error: unknown): ContractFailure {
  if (!(error instanceof ContractFailure)) throw error;
  run.status = "failed";
  run.error = explain(error);
  return error;
}

export function checkOwnerMayContinue({ data }: StoredTransaction): void {
  if (!hasCode(data) || compile(data).hasOnlyEmptyActions) return;
  throw new Refusal(
    "contract_execution",
    "Contract has not been triggered: once a contract has triggers, only they can continue its chain, not its owner",
    { wireData: "Contract has not been triggered" },
  );
}

/** The state that a chain's first transaction starts with, if its code sets one up. */
export async function initialState(
  context: SettlementContext,
  transaction: Transaction,
  genesis: Address,
  entry: TransactionEntry,
): Promise<ValueMap | undefined> {
  if (!hasCode(transaction.data) || !compile(transaction.data).initialState) return undefined;
  const state = ValueMap.EMPTY;
  const run = context.trace.run(entry, genesis, {
    address: transaction.address,
    trigger: "init",
    label: "onInit",
    stateBefore: state,
    retry: false,
  });
  const subject = { genesis, transaction, state, balance: balanceOf([]), now: toSeconds(context.timestamp) };
  try {
    run.stateAfter = await context.execute(
      subject,
      run,
      (contract, execution) => contract.initialState?.(execution) ?? state,
    );
    run.stateAfter = storableState(run.stateAfter);
    run.changes = describeChanges(state, run.stateAfter);
    return run.stateAfter;
  } catch (error) {
    const failure = recordFailure(run, error);
    throw new Refusal("contract_execution", failure.message, { wireData: failure.wireMessage, failure });
  }
}

/** What an inherit condition sees before and after. `unlocked` are funds beside the contract's free ones. */
export function balancesAround(holdings: Holdings, { stamp }: ValidatedTransaction, unlocked: readonly Funds[] = []) {
  const before = changedBalance(holdings.balance, unlocked);
  const isVisible = (input: Output) =>
    "id" in input && (!holdings.callFrom(input.from) || unlocked.includes(input as Funds));
  return [before, changedBalance(before, stamp.unspentOutputs, stamp.consumedInputs.filter(isVisible))] as const;
}

export async function checkInherit(
  context: SettlementContext,
  previous: StoredTransaction,
  next: { transaction: ValidatedTransaction; state: ValueMap },
  unlocked: readonly Funds[],
  entry: TransactionEntry,
): Promise<void> {
  const { genesis, address } = previous;
  const holdings = context.chains.holdings(genesis);
  const [before, balance] = balancesAround(holdings, next.transaction, unlocked);
  const now = toSeconds(context.timestamp);
  const subject = { genesis, transaction: previous, state: context.chains.state(genesis), balance: before, now };
  const keepBalances = () => {
    inputs.balances = [keepBalance(before), keepBalance(balance)];
  };
  const inputs: RunInputs = {
    point: context.store.outputs.mark(),
    now,
    maxSteps: context.options.maxSteps,
    strict: context.options.strict || undefined,
    transaction: next.transaction.address,
    executions: [],
    onRefusal() {
      inputs.refused = keepRefused(next.transaction, previous.data.code);
      keepBalances();
    },
  };
  // A stored stamp tells neither what was unlocked, nor a token that was minted from one that was held.
  if (unlocked.length > 0 || next.transaction.type === "token") keepBalances();
  const heading = { address, trigger: "inherit", label: "inherit", retry: false } as const;
  const run = withInputs(context.trace.run(entry, genesis, heading), inputs);
  try {
    await context.execute(subject, run, (contract, execution) =>
      contract.checkInherit({ transaction: next.transaction, state: next.state, balance }, execution),
    );
    if (run.checks.length + run.logs.length + run.warnings.length + run.http.length === 0) context.trace.discard(run);
  } catch (error) {
    const failure = recordFailure(run, error);
    const wireData = failure.kind === "condition_rejected" ? null : (thrownBy(failure) ?? failure.wireMessage);
    throw new Refusal("inherit_condition", failure.message, { wireData, failure });
  }
}
