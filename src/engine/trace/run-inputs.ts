import type { Point } from "../../chain/store/output-rows.js";
import type { Address } from "../../protocol/address.js";
import type { Cause } from "../../protocol/contract/contract.js";
import type { HttpOutcome } from "../../protocol/contract/host.js";
import { type Balance, type Transaction, toTokenId, UNSIGNED } from "../../protocol/transaction/transaction.js";
import { decodeTransaction, encodeTransaction } from "../../protocol/transaction/transaction-encoding.js";
import type { Observations } from "./entry.js";

const MAX_REFUSED_BYTES = 512 * 1024;

/** A balance in JSON: its UCO, and the address, id and amount of each token. */
type BalanceRecord = readonly [uco: string, ...tokens: (readonly [Address, string, string])[]];

/** What a run got that history does not hold. With that, it can be made again. */
export interface RunInputs {
  point: Point;
  /** Unix seconds. */
  readonly now: number;
  readonly maxSteps?: number;
  readonly strict?: boolean;
  readonly timer?: Extract<Cause, { kind: "interval" | "datetime" }>;
  /** The call, the oracle's transaction, or the one that would continue the chain. */
  readonly transaction?: Address;
  /** For a public function that a client called. `args` is JSON text. */
  readonly read?: { readonly name: string; readonly args: string; readonly resolveLast: boolean };
  /** Which of the call's recipients it answered. */
  readonly recipient?: number;
  /** True for a call that was still being validated. */
  readonly provisional?: boolean;
  /** For its condition, and then its action: the clock's time, and the answers to each round of requests. */
  readonly executions: (readonly [clock: number, ...http: (readonly HttpOutcome[])[]])[];
  /** JSON text, by genesis address and name. */
  mockedFunctions?: Record<string, string>;
  /** The outputs of the queued calls that it read. */
  queued?: readonly number[];
  /** The transaction in base64, if it was refused; null if it was too large to keep. */
  refused?: { readonly bytes: string; readonly keepsCode: boolean } | null;
  /** Before and after, for an inherit condition, unless they follow from the stamp. */
  balances?: readonly [BalanceRecord, BalanceRecord];
  /** Called if the transaction is refused, to add what history then will not hold. It is not stored. */
  onRefusal?: () => void;
}

/** What a constructor returns gets its subclass's fields. */
class FieldsOnTarget {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above
    return target;
  }
}

/**
 * A private field of a run's list of checks, which the run's copies share and no client sees. A `WeakMap` would do
 * too, but slows every garbage collection while thousands of runs are kept.
 */
class HiddenInputs extends FieldsOnTarget {
  readonly #inputs: RunInputs;

  constructor(checks: Observations["checks"], inputs: RunInputs) {
    super(checks);
    this.#inputs = inputs;
  }

  static of = (checks: object) => (#inputs in checks ? checks.#inputs : undefined);
}

/** Undefined for a public function that succeeded, a dry run, and a run that format 1 recorded. */
export const inputsOf = (run: Observations): RunInputs | undefined => HiddenInputs.of(run.checks);

export function withInputs<Run extends Observations>(run: Run, inputs: RunInputs | undefined): Run {
  if (inputs) new HiddenInputs(run.checks, inputs);
  return run;
}

/** `code` is the contract's, which its next transaction mostly repeats. */
export function keepRefused(transaction: Transaction, code: string): RunInputs["refused"] {
  const keepsCode = transaction.data.code === code;
  const data = keepsCode ? { ...transaction.data, code: "" } : transaction.data;
  // No contract sees a signature.
  const { bytes } = encodeTransaction({ ...transaction, data, signatures: UNSIGNED });
  return bytes.length > MAX_REFUSED_BYTES ? null : { bytes: bytes.toString("base64"), keepsCode };
}

export function readRefused({ bytes, keepsCode }: NonNullable<RunInputs["refused"]>, code: string): Transaction {
  const transaction = decodeTransaction(Buffer.from(bytes, "base64"));
  return keepsCode ? { ...transaction, data: { ...transaction.data, code } } : transaction;
}

export function keepBalance({ uco, tokens }: Balance): BalanceRecord {
  return [
    String(uco),
    ...tokens.map((each) => [each.tokenAddress, String(each.tokenId), String(each.amount)] as const),
  ];
}

export function readBalance([uco, ...tokens]: BalanceRecord): Balance {
  return {
    uco: BigInt(uco),
    tokens: tokens.map(([tokenAddress, id, amount]) => ({
      tokenAddress,
      tokenId: toTokenId(BigInt(id)),
      amount: BigInt(amount),
    })),
  };
}
