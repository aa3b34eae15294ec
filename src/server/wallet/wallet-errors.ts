import { Refusal } from "../../chain/refusal.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { refusalOnWire, type WireError } from "../wire-errors.js";

// The one place where devnode's errors become the real wallet's codes.

type Failure = readonly [code: number, title: string];

const CONNECTIVITY: Failure = [4901, "Connectivity issue"];
const OTHER: Failure = [5000, "Technical error"];

const FAILURES: Readonly<Record<string, Failure>> = {
  invalid_json: [-32700, "Parse error"],
  invalid_request: [-32600, "Invalid request"],
  unknown_method: [-32601, "Unsupported method"],
  invalid_params: [-32602, "Invalid parameters"],
  user_rejected: [4001, "User rejected operation"],
  closed: CONNECTIVITY,
  reverted: CONNECTIVITY,
  unknown_origin: [5002, "Validation consensus not reached"],
  unsignable_transaction: [5003, "Invalid transaction"],
  insufficient_funds: [5004, "Insufficient funds"],
  unknown_account: [5005, "Unknown account"],
  service_not_found: [5007, "Service not found"],
  service_exists: [5008, "Service already exists in the keychain"],
};

export interface WalletWireError {
  readonly code: number;
  readonly message: string;
  /** The node's own error, if the node refused a transaction. */
  readonly data?: WireError;
}

/** The real wallet's message comes first, then the cause, which the real wallet does not give. */
export function walletErrorOnWire(error: unknown): WalletWireError {
  const [code, title] = (error instanceof DevnodeError && FAILURES[error.code]) || OTHER;
  const cause = messageOf(error);
  const message = cause.startsWith(title) ? cause : `${title}: ${cause}`;
  return { code, message, data: error instanceof Refusal ? refusalOnWire(error) : undefined };
}
