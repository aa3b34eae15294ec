import { AssertionError } from "node:assert";
import type { Attempt, BalanceChanges, BalanceOptions, DevnodeMatchers } from "../api/checks.js";
import { changesBalances, failsCondition, failsInherit, throwsCode, type Verdict } from "./checks.js";

function insist({ pass, message }: Verdict): void {
  if (!pass) throw new AssertionError({ message: message(), stackStartFn: insist });
}

/**
 * Asserts a failure with this code: a number from a contract's `throw`, or one of devnode's.
 *
 * @example await assertThrowsCode(bob.call(poll, "vote", ["maybe"]), 1, "unknown choice");
 */
export async function assertThrowsCode(attempt: Attempt, code: number | string, message?: string | RegExp) {
  insist(await throwsCode(attempt, code, message));
}

/**
 * Asserts that a condition other than inherit fails, on this field if one is given.
 *
 * @example await assertFailsCondition(bob.call(poll, "close"), "address");
 */
export async function assertFailsCondition(attempt: Attempt, field?: string) {
  insist(await failsCondition(attempt, field));
}

/**
 * Asserts that an inherit condition fails, on this field if one is given.
 *
 * @example await assertFailsInherit(bob.call(vault, "drain"), "uco_transfers");
 */
export async function assertFailsInherit(attempt: Attempt, field?: string) {
  insist(await failsInherit(attempt, field));
}

/**
 * Asserts that running `act` changes these balances by exactly so much, fees included.
 *
 * @example await assertChangesBalances(() => alice.transfer(bob, 5), [[alice, -6], [bob, 5]]);
 */
export async function assertChangesBalances(act: () => unknown, changes: BalanceChanges, options?: BalanceOptions) {
  insist(await changesBalances(act, changes, options));
}

/**
 * The same checks for `expect.extend`. With vitest, `import "archethic-devnode/vitest"` adds them and their types.
 *
 * @example expect.extend(matchers);
 */
export const matchers: {
  readonly [Name in keyof DevnodeMatchers]: (
    received: unknown,
    ...rest: Parameters<DevnodeMatchers[Name]>
  ) => Promise<{ pass: boolean; message(): string }>;
} = {
  toThrowCode: throwsCode,
  toFailCondition: failsCondition,
  toFailInherit: failsInherit,
  toChangeBalances: changesBalances,
};
