import { balanceOf } from "../../chain/assets.js";
import { requireContract } from "../../chain/contract-state.js";
import type { Address } from "../../protocol/address.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { Recipient, Transaction } from "../../protocol/transaction/transaction.js";
import { UNSIGNED } from "../../protocol/transaction/transaction.js";
import { DevnodeError } from "../../support/errors.js";
import { toSeconds } from "../../support/time.js";
import type { Subject } from "../contracts/attempt.js";
import { chainSeedOf, type Generation, generationOf } from "../contracts/generate.js";
import type { Runner } from "../contracts/runner.js";
import { addressAt, keyAt } from "../keys/keyring.js";
import { noObservations } from "../trace/trace-builder.js";
import type { Workspace } from "../workspace/workspace.js";
import { isQueued } from "./calls.js";
import { checkCallCondition, withProvisionalStamp } from "./run-trigger.js";

export interface Simulation {
  /** As the transaction wrote it. */
  readonly recipient: Address;
  /** Absent if the call would pass. `error` is a `ContractFailure`, or `no_transaction` or `no_contract`. */
  readonly failed?: { readonly stage: "contract" | "condition" | "action" | "inherit"; readonly error: DevnodeError };
}

function execute<T>(
  runner: Runner,
  subject: Subject,
  action: (contract: Contract, execution: Execution) => T,
): Promise<T> {
  return runner.execute(subject, noObservations(), action, { isDryRun: true });
}

function requireGeneration(...args: Parameters<typeof generationOf>): Generation {
  const generation = generationOf(...args);
  if (generation) return generation;
  throw new ContractFailure(
    "execution_raise",
    "Execution success, but the contract did not produce a next transaction",
  );
}

/** What the real node's dry run does: it checks no signature and no funds, and stores nothing. */
export async function simulateCall(
  { chains, clock }: Workspace,
  runner: Runner,
  call: Transaction,
  recipient: Recipient,
): Promise<Simulation> {
  const passed = { recipient: recipient.address };
  let stage: NonNullable<Simulation["failed"]>["stage"] = "contract";
  try {
    const transaction = requireContract(recipient.address, chains.last(recipient.address));
    const { genesis } = transaction;
    const state = chains.state(genesis);
    const subject = { genesis, transaction, state, balance: chains.balance(genesis), now: toSeconds(clock.now()) };
    const cause = { kind: "transaction", transaction: withProvisionalStamp(call, clock.now()), recipient } as const;
    stage = "condition";
    await execute(runner, subject, (contract, execution) => checkCallCondition(contract, cause, execution));
    if (isQueued(runner.contractOf(subject), recipient)) return passed;
    stage = "action";
    const result = await execute(runner, subject, (contract, execution) => contract.runAction(cause, execution));
    const generation = requireGeneration(transaction, state, result);
    const chain = chainSeedOf(transaction);
    stage = "inherit";
    // The real node signs with the chain's first key here, and makes no stamp.
    const keys = { previousPublicKey: keyAt(chain, 0).publicKey, address: addressAt(chain, 1) };
    const unsigned = { ...generation.draft, ...keys, signatures: UNSIGNED };
    const next = { transaction: unsigned, state: generation.state, balance: subject.balance };
    await execute(runner, subject, (contract, execution) => contract.checkInherit(next, execution));
    return passed;
  } catch (error) {
    if (error instanceof DevnodeError) return { ...passed, failed: { stage, error } };
    throw error;
  }
}

/** The older REST route's dry run: only the unnamed action, and without funds. */
export async function simulateAction(
  { chains, clock }: Workspace,
  runner: Runner,
  call: Transaction,
  { address }: Recipient,
): Promise<Simulation> {
  try {
    const transaction = requireContract(address, chains.last(address));
    const subject = {
      genesis: transaction.genesis,
      transaction,
      state: chains.state(transaction.genesis),
      balance: balanceOf([]),
      now: toSeconds(clock.now()),
    };
    const recipient = { address, action: null, args: null };
    const cause = { kind: "transaction", transaction: withProvisionalStamp(call, clock.now()), recipient } as const;
    const result = await execute(runner, subject, (contract, execution) => contract.runAction(cause, execution));
    requireGeneration(transaction, subject.state, result);
    return { recipient: address };
  } catch (error) {
    if (!(error instanceof DevnodeError)) throw error;
    return { recipient: address, failed: { stage: error instanceof ContractFailure ? "action" : "contract", error } };
  }
}
