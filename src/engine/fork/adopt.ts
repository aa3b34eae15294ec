import { hasCode } from "../../chain/store/codes.js";
import type { Fork } from "../../fork/fork.js";
import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { isNetworkType } from "../../protocol/transaction/transaction.js";
import { triggersOf } from "../contracts/compile.js";
import type { Schedule } from "../settlement/schedule.js";
import type { Workspace } from "../workspace/workspace.js";

const SAME_SECOND: Diagnostic = {
  severity: "warning",
  code: "fork-same-second",
  message:
    "This chain changed in the same second as the transaction that the fork starts before. The network does not tell which came first, so the change counts as earlier",
  hint: "To leave out all of that second, fork at the time one second before it.",
};

const MISSED_PRICES: Diagnostic = {
  severity: "warning",
  code: "fork-touched-late",
  message:
    "This contract has an oracle trigger, and missed the prices that were published before the fork first read it",
  hint: "Read the contract before publishing a price.",
};

/** Takes in each of the network's chains as it is fetched: a contract is listed, and its timers run from the instant. */
export function adoptChains(
  fork: Fork,
  { store }: Workspace,
  schedule: Schedule,
  warn: (warning: Diagnostic, chain: Address) => void,
): void {
  fork.onChain = (genesis, { last, isUnordered }) => {
    if (isUnordered) warn(SAME_SECOND, genesis);
    if (!last || !hasCode(last.transaction.data) || isNetworkType(last.transaction.type)) return;
    const triggers = triggersOf(last.transaction.data);
    store.transactions.listOldest(genesis);
    schedule.follow(genesis, triggers, fork.point.time);
    if (triggers.some(({ kind }) => kind === "oracle") && store.transactions.hasType("oracle"))
      warn(MISSED_PRICES, genesis);
  };
}
