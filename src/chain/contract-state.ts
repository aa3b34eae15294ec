import type { Address } from "../protocol/address.js";
import { EncodingError } from "../protocol/bytes.js";
import { ContractFailure } from "../protocol/contract/failure.js";
import type { Output } from "../protocol/transaction/transaction.js";
import { asStored } from "../protocol/value/stored-value.js";
import type { ValueMap } from "../protocol/value/value.js";
import { DevnodeError } from "../support/errors.js";
import { stateIn } from "./assets.js";
import type { StoredTransaction } from "./reader.js";
import { MAX_DATA_BYTES } from "./rules.js";
import { hasCode } from "./store/codes.js";

/** Throws `no_transaction` or `no_contract` unless the transaction exists and has code. */
export function requireContract(address: Address, transaction: StoredTransaction | undefined): StoredTransaction {
  if (!transaction)
    throw new DevnodeError("no_transaction", `There is no contract at ${address}: it has no transaction`);
  if (hasCode(transaction.data)) return transaction;
  throw new DevnodeError("no_contract", `There is no contract at ${address}: its transaction has no code`);
}

export function stateMadeBy({ stamp }: StoredTransaction): ValueMap {
  return stateIn(stamp.unspentOutputs);
}

/** A state as the chain will give it back, with its floats cut. Throws `ContractFailure` if it cannot be stored. */
export function storableState(state: ValueMap): ValueMap {
  try {
    return asStored(state, MAX_DATA_BYTES).stored;
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new ContractFailure("state_exceed_threshold", `The state cannot be stored. ${error.message}`, {
      wireMessage: "Execution was successful but the state exceed the threshold",
    });
  }
}

/** An empty state has no output. */
export function stateOutputs(state: ValueMap, from: Address, timestamp: number): Output[] {
  return state.size > 0 ? [{ type: "state", from, timestamp, state }] : [];
}
