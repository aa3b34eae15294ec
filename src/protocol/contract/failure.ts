import { DevnodeError } from "../../support/errors.js";
import type { Address } from "../address.js";
import type { Value } from "../value/value.js";
import type { Diagnostic, SourceLocation } from "./diagnostic.js";

/** Code that cannot be deployed. `diagnostics` holds at least one error. */
export class InvalidContract extends DevnodeError {
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    /** What the wire carries: the real node's wording where clients may rely on it. */
    readonly wireMessage: string,
  ) {
    super("invalid_contract", diagnostics.find(({ severity }) => severity === "error")?.message ?? wireMessage);
  }
}

/** The real node's names for the ways in which an execution fails, and `condition_rejected`. */
export type FailureKind =
  | "condition_rejected"
  | "contract_throw"
  | "execution_raise"
  | "execution_timeout"
  | "function_timeout"
  | "missing_condition"
  | "trigger_not_exists"
  | "function_does_not_exist"
  | "function_is_private"
  | "invalid_function_call"
  | "invalid_inherit_condition"
  | "invalid_trigger_output"
  | "state_exceed_threshold";

export interface StackFrame {
  /** `fun total/2`, `actions vote/1`, `condition inherit`. */
  readonly name: string;
  /** The genesis address of the contract that the frame is in. */
  readonly contract?: Address;
  readonly location?: SourceLocation;
}

/** One field of a condition, or a whole condition block, with what it compared. */
export interface ConditionCheck {
  /** `inherit`, `oracle`, `transaction` or `vote/1`. */
  readonly condition: string;
  /** Absent for a block. */
  readonly field?: string;
  readonly passed: boolean;
  /** What was looked at, each under a label: `previous.content`, `next.content`, `expected`. */
  readonly values: readonly (readonly [label: string, value: Value])[];
  readonly location?: SourceLocation;
}

export interface FailureDetails {
  /** The real node's `user_friendly_error`; for `condition_rejected`, its subject (`content`, `N/A`). */
  readonly wireMessage?: string;
  readonly hint?: string;
  /** Innermost first. The first frame's location is the failing line. */
  readonly frames?: readonly StackFrame[];
  readonly thrown?: { readonly code: bigint; readonly message: string; readonly data: Value };
  /** The check that did not pass. */
  readonly check?: ConditionCheck;
}

/** An execution that did not succeed. `message` explains it to a person. */
export class ContractFailure extends DevnodeError {
  static override readonly hasStack = false;

  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(kind, message);
  }

  get wireMessage(): string {
    return this.details.wireMessage ?? this.message;
  }
}
