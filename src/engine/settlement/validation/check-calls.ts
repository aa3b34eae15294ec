import { fundsOutput } from "../../../chain/assets.js";
import { flowsOf } from "../../../chain/ledger.js";
import { Refusal } from "../../../chain/refusal.js";
import { Spending } from "../../../chain/spending.js";
import { hasCode } from "../../../chain/store/codes.js";
import type { Address } from "../../../protocol/address.js";
import type { ContractFailure } from "../../../protocol/contract/failure.js";
import type { Movement, Recipient, Transaction } from "../../../protocol/transaction/transaction.js";
import { type Value, ValueMap } from "../../../protocol/value/value.js";
import { chainSeedOf } from "../../contracts/generate.js";
import { addressAt } from "../../keys/keyring.js";
import type { TransactionEntry } from "../../trace/entry.js";
import type { SettlementContext } from "../context.js";
import { runTrigger, type TriggerRun, withProvisionalStamp } from "../run-trigger.js";

/** A `throw` as the wire carries it; null for any other failure. */
export function thrownBy({ details: { thrown } }: ContractFailure): Value {
  return thrown ? ValueMap.of({ ...thrown }) : null;
}

function refuse(recipient: Address, message: string, wire: Record<string, Value>, failure?: ContractFailure): Refusal {
  return new Refusal("call_refused", message, { wireData: ValueMap.of(wire).set("recipient", recipient), failure });
}

function refuseFailed(recipient: Address, failure: ContractFailure): Refusal {
  const wire: Record<string, Value> =
    failure.kind === "condition_rejected"
      ? { message: `Invalid condition on ${failure.wireMessage}` }
      : { message: failure.wireMessage, data: thrownBy(failure) };
  return refuse(recipient, failure.message, wire, failure);
}

/** The contract may spend what comes with the call, though its action does not see it. */
function shortfallOf(
  { chains }: SettlementContext,
  { contract, generation }: TriggerRun,
  sent: readonly Movement[],
): string | undefined {
  if (!generation) return undefined;
  const attached = sent
    .filter(({ to }) => to === contract.genesis)
    .map(({ to, amount, token }) => fundsOutput(to, 0, amount, token));
  const address = addressAt(chainSeedOf(contract), contract.position + 1);
  return new Spending(
    chains.holdings(contract.genesis),
    attached,
    flowsOf(generation.draft, address),
    0n,
    0,
  ).shortfall();
}

function warnOfNamedArguments({ action, args }: Recipient, entry: TransactionEntry): void {
  if (!(args instanceof ValueMap) || args.size === 0) return;
  entry.warnings.push({
    severity: "warning",
    code: "named-arguments-to-script",
    message: `${action} gets each argument as a pair of its name and its value, in the order of the names: that is what the real node gives a script for a version 4 call`,
    hint: "Call a script with a version 3 transaction and a list of arguments, as version 1 of the SDK sends.",
  });
}

/** Runs each call of a transaction that is being validated. `entry.calls` and `entry.transfers` are resolved already. */
export async function checkCalls(
  context: SettlementContext,
  transaction: Transaction,
  entry: TransactionEntry,
): Promise<TriggerRun[]> {
  const runs: TriggerRun[] = [];
  for (const [index, { contract: genesis }] of entry.calls.entries()) {
    const contract = context.chains.head(genesis);
    if (!contract) {
      const message = "Contract recipient does not exists";
      throw refuse(genesis, `There is no contract at ${genesis}: it has no transaction`, { message });
    }
    if (!hasCode(contract.data)) {
      const wire = { message: "Error when parsing contract", data: "No contract to parse" };
      throw refuse(genesis, `There is no contract at ${genesis}: its last transaction has no code`, wire);
    }
    const recipient = transaction.data.recipients[index] as Recipient;
    if (!contract.data.contract) warnOfNamedArguments(recipient, entry);
    const call = withProvisionalStamp(transaction, context.timestamp);
    const cause = { kind: "transaction", transaction: call, recipient } as const;
    const run = await runTrigger(context, contract, cause, entry, { provisional: true });
    if (run.failure) throw refuseFailed(genesis, run.failure);
    const shortfall = shortfallOf(context, run, entry.transfers);
    if (shortfall) {
      const message = "Contract has not enough funds to create the transaction";
      throw refuse(genesis, `${message}: it ${shortfall}`, { message });
    }
    runs.push(run);
  }
  return runs;
}
