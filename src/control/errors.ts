import type { Explanation, LogRecord, Trace } from "../engine/trace/entry.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";

/** What is known of a transaction that was refused, or of a function that failed. */
export interface FailureDetails {
  readonly explanation?: Explanation;
  /** The explanation over several lines, with the failing source line, safe to print. */
  readonly text?: string;
  /** Of the refused transaction. */
  readonly address?: Address;
  readonly trace?: Trace;
  /** Of the contracts that ran, by genesis address. */
  readonly files?: Readonly<Record<Address, string>>;
  /** Of the function. */
  readonly logs?: readonly LogRecord[];
}

/** An error with details, which the wire carries beside `code` and `message`. */
export class ControlError extends DevnodeError {
  constructor(
    code: string,
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(code, message);
  }
}

export interface ErrorReply {
  readonly error: { readonly code: string; readonly message: string } & FailureDetails;
}
