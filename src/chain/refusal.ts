import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import type { ContractFailure } from "../protocol/contract/failure.js";
import type { Value } from "../protocol/value/value.js";
import { DevnodeError } from "../support/errors.js";

export type RefusalCode =
  | "invalid_transaction"
  | "insufficient_funds"
  | "inherit_condition"
  | "contract_execution"
  | "call_refused"
  | "recipients_not_distinct"
  | "unknown_origin";

export interface RefusalDetails {
  /** What the real node puts in its error's `data`. */
  readonly wireData?: Value;
  readonly hint?: string;
  readonly lacksOnlyFee?: true;
  readonly failure?: ContractFailure;
  readonly diagnostics?: readonly Diagnostic[];
}

/** Why a transaction was not accepted. `message` is for people; the wire carries `details.wireData`. */
export class Refusal extends DevnodeError {
  static override readonly hasStack = false;
  declare readonly code: RefusalCode;

  constructor(
    code: RefusalCode,
    message: string,
    readonly details: RefusalDetails = {},
  ) {
    super(code, message);
  }
}

/** A broken rule, in the real node's words and, where those say too little, with more. */
export function invalid(rule: string, more?: string): Refusal {
  return new Refusal("invalid_transaction", more ? `${rule}: ${more}` : rule, { wireData: rule });
}
