import type { Refusal, RefusalCode } from "../chain/refusal.js";
import type { Simulation } from "../engine/settlement/dry-run.js";
import { thrownBy } from "../engine/settlement/validation/check-calls.js";
import type { EngineEvents } from "../engine/workspace/events.js";
import { ContractFailure } from "../protocol/contract/failure.js";
import type { Value } from "../protocol/value/value.js";
import { DevnodeError } from "../support/errors.js";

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

/** No transaction leaves the real node's pool, so this is its error for one that was never validated. */
export function dropOnWire(reason: EngineEvents["dropped"]["reason"]): ReturnType<typeof refusalOnWire> {
  const data = `A ${reason} took the transaction out of the pool before it was validated`;
  return { code: -31502, message: "Transaction validation timeout", context: "NETWORK_ISSUE", data };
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

/** Why a contract could not be read. Undefined for an error that the real node has no code for. */
export function readFailureOnWire(error: unknown): WireError | undefined {
  if (error instanceof ContractFailure) return functionFailureOnWire(error);
  if (!(error instanceof DevnodeError)) return undefined;
  if (error.code === "no_transaction") return { code: 104, message: "Contract transaction does not exist" };
  if (error.code !== "no_contract" && error.code !== "invalid_contract") return undefined;
  return { code: 208, message: "Error while parsing contract", data: wireMessageOf(error) };
}

function wireMessageOf(error: DevnodeError): string {
  if (error instanceof ContractFailure) return error.wireMessage;
  return error.code === "no_contract" ? "No contract to parse" : error.message;
}

type SimulationFailure = NonNullable<Simulation["failed"]>;

/** The failure of one recipient in `simulate_contract_execution`. */
export function simulationFailureOnWire({ stage, error }: SimulationFailure): WireError {
  if (stage === "condition")
    return { code: 206, message: "Trigger transaction failed to pass transaction constraints" };
  if (stage === "inherit")
    return { code: 207, message: "Contract next transaction failed to pass inherit constraints" };
  const unreadable = stage === "contract" ? readFailureOnWire(error) : undefined;
  return unreadable ?? { code: 203, message: "Error while executing contract", data: wireMessageOf(error) };
}

/** The same failure as the REST simulator words it. */
export function simulationReason({ error }: SimulationFailure): string {
  return error.code === "no_transaction" ? "There is no transaction at recipient address." : wireMessageOf(error);
}
