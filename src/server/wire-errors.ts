import type { Refusal, RefusalCode } from "../chain/refusal.js";
import { thrownBy } from "../engine/validation/check-calls.js";
import type { ContractFailure } from "../protocol/contract/failure.js";
import type { Value } from "../protocol/value.js";

// The one place where devnode's errors become the real node's codes and messages.

export interface WireError {
  readonly code: number;
  readonly message: string;
  readonly data?: Value;
}

const REFUSALS: Record<RefusalCode, readonly [code: number, message: string]> = {
  invalid_transaction: [-30100, "Invalid transaction data"],
  insufficient_funds: [-31000, "Insufficient funds"],
  inherit_condition: [-31001, "Invalid contract inherit condition"],
  contract_execution: [-31002, "Invalid contract execution"],
  call_refused: [-31003, "Invalid recipients execution"],
  recipients_not_distinct: [-31004, "Transaction recipients are not distinct"],
  unknown_origin: [-31501, "Consensus not reached"],
};

export function refusalOnWire(refusal: Refusal): WireError & { context: "INVALID_TRANSACTION" | "NETWORK_ISSUE" } {
  const [code, message] = REFUSALS[refusal.code];
  const context = refusal.code === "unknown_origin" ? "NETWORK_ISSUE" : "INVALID_TRANSACTION";
  return { code, message, context, data: refusal.details.wireData ?? null };
}

const FUNCTION_FAILURES: Partial<Record<ContractFailure["kind"], number>> = {
  invalid_function_call: 202,
  execution_raise: 250,
  function_is_private: 251,
  function_does_not_exist: 252,
  function_timeout: 253,
  contract_throw: 254,
};

/** The failure of `contract_fun`. */
export function functionFailureOnWire(failure: ContractFailure): WireError {
  const code = FUNCTION_FAILURES[failure.kind] ?? 250;
  if (failure.kind === "contract_throw")
    return { code, message: "Function execution returned an error", data: thrownBy(failure) };
  return { code, message: "There was an error while executing the function", data: failure.wireMessage };
}
