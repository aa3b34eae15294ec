import type { Hex } from "../../support/hex.js";
import type { Address } from "../address.js";
import type { Balance, Transaction, ValidatedTransaction } from "../transaction/transaction.js";
import type { List, Value, ValueMap } from "../value/value.js";
import type { Diagnostic, SourceLocation } from "./diagnostic.js";
import type { ConditionCheck } from "./failure.js";
import type { Activation, Watcher } from "./watcher.js";

export const MAX_HTTP_REQUESTS = 5;
/** Of one response, and of those of one call together. */
export const MAX_RESPONSE_BYTES = 256 * 1024;

export interface HttpRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | null;
}

export type HttpFault = "not_https" | "timeout" | "too_large" | "unreachable" | "forbidden";
export type HttpOutcome =
  { readonly status: number; readonly body: string } | { readonly fault: HttpFault; readonly message: string };

/** All that a contract can learn of the world. Addresses passed in are valid and in upper case. */
export interface Host {
  /** An address that is on no chain is its own genesis. */
  genesisAddress(address: Address): Address;
  /** Of the transaction that one with this previous public key follows. */
  previousAddress(publicKey: Hex): Address;
  /** The address itself if its chain has no transaction. */
  lastAddress(address: Address): Address;
  firstTransaction(address: Address): ValidatedTransaction | undefined;
  lastTransaction(address: Address): ValidatedTransaction | undefined;
  transaction(address: Address): ValidatedTransaction | undefined;
  /** Of the chain that the address is on. */
  balance(address: Address): Balance;
  /** Runs a public function of another contract on the caller's budget. Throws `ContractFailure`. */
  callFunction(address: Address, name: string, args: List | ValueMap): Value;
  readonly storageNonce: Buffer;
  readonly storageNoncePublicKey: Hex;
  decryptWithStorageNonce(cipher: Buffer): Buffer | undefined;
  /**
   * One outcome for each request, within the limits of scheme, size and time. When the answers are not in hand it
   * throws to stop the execution, which is run again later: let every error that is not your own pass.
   */
  http(requests: readonly HttpRequest[]): readonly HttpOutcome[];
}

/** Of calls from one contract into another. */
export const MAX_CALL_DEPTH = 32;

export const DEFAULT_MAX_STEPS = 120_000_000;

/** Shared by an execution and the functions that it calls in other contracts. */
export interface Meter {
  /** The steps that one run of a script may take, if not `DEFAULT_MAX_STEPS`. */
  readonly maxSteps?: number;
  /** Fails a run that is sure to time out on the real node. */
  readonly strict?: boolean;
  steps: number;
  /** What the finished runs would have taken on the real node, by estimate. */
  realMicroseconds?: number;
  depth: number;
  httpCalls: number;
  /** Of the calls that a watcher follows. Runs that share a meter are one call stack. */
  innermost?: Activation;
}

/** Of the real node's time limit. Between the two, the estimate's error or a slower machine could decide. */
export const TIMEOUT_WARNING_SHARE = 0.5;
export const TIMEOUT_FAILURE_SHARE = 3;

export type RunKind = "action" | "condition" | "function";

/** What one run cost, with the functions that it called in other contracts. Those are also reported on their own. */
export interface RunCost {
  /** The genesis address. */
  readonly contract: Address;
  readonly kind: RunKind;
  /** `vote/1`, `inherit`, `oracle`, `interval "0 * * * *"`. */
  readonly name: string;
  readonly steps: number;
  /** Its time on the real node, by estimate. */
  readonly estimatedMs: number;
  /** When the real node stops a run of this kind. */
  readonly limitMs: number;
  readonly failed: boolean;
}

export interface Observer {
  /** Hears each step of the scripts that run, those that they call in other contracts included. */
  readonly watcher?: Watcher | undefined;
  /** Spares a failed run the second run that finds where a `nil` or a false flag came from. */
  readonly skipsCauses?: boolean;
  log(value: Value, location?: SourceLocation): void;
  warn(warning: Diagnostic): void;
  checked(check: ConditionCheck): void;
  /** A run has finished or failed. One that stops to wait for HTTP is not reported. */
  ran?(cost: RunCost): void;
}

/** The setting of one condition, action or function. */
export interface Execution {
  readonly host: Host;
  readonly meter: Meter;
  readonly observer: Observer;
  /** Unix seconds. */
  readonly now: number;
  readonly genesis: Address;
  /** The last transaction of the contract's chain. A dry run may pass one without a stamp. */
  readonly contract: Transaction;
  readonly state: ValueMap;
  /** What the contract holds for this execution, as `contract.balance` shows it. */
  readonly balance: Balance;
  /** The contract's own seed, if it gave the node one. */
  seed(): Buffer | undefined;
  /** The calls that wait for the contract, oldest first. The transaction that it generates consumes them. */
  takeQueuedCalls(): readonly ValidatedTransaction[];
}
