import type { AccountReference, Addressable, AmountInput } from "./values.js";

/** What is checked: a promise, a function that makes one, or what one gave or threw. */
export type Attempt = unknown;

/** Each holder with its change, fees included. At least one must be an account or a contract, not a bare address. */
export type BalanceChanges = readonly (readonly [holder: AccountReference, change: AmountInput])[];

export interface BalanceOptions {
  /** UCO if absent. */
  readonly token?: Addressable;
  readonly tokenId?: number;
}

/** What `matchers` adds to `expect`. Each must be awaited. */
export interface DevnodeMatchers {
  /**
   * It fails with this code: a number from a contract's `throw`, or one of devnode's, such as "insufficient_funds".
   *
   * @example await expect(bob.call(poll, "vote", ["maybe"])).toThrowCode(1, "unknown choice");
   */
  toThrowCode(code: number | string, message?: string | RegExp): Promise<void>;
  /**
   * It fails a condition other than inherit, on this field if one is given.
   *
   * @example await expect(bob.call(poll, "close")).toFailCondition("address");
   */
  toFailCondition(field?: string): Promise<void>;
  /**
   * It fails an inherit condition, on this field if one is given.
   *
   * @example await expect(bob.call(vault, "drain")).toFailInherit("uco_transfers");
   */
  toFailInherit(field?: string): Promise<void>;
  /**
   * Running the function changes these balances by exactly so much, fees included.
   *
   * @example await expect(() => alice.transfer(bob, 5)).toChangeBalances([[alice, -6], [bob, 5]]);
   */
  toChangeBalances(changes: BalanceChanges, options?: BalanceOptions): Promise<void>;
}
