import { hasCode } from "../../chain/store/codes.js";
import type { Fork } from "../../fork/fork.js";
import { isNetworkType } from "../../protocol/transaction/transaction.js";
import { triggersOf } from "../contracts/compile.js";
import type { Schedule } from "../settlement/schedule.js";
import type { Workspace } from "../workspace/workspace.js";

/** Lists each contract of the network as it is fetched, and sets its timers from the fork's instant. */
export function adoptContracts(fork: Fork, { store }: Workspace, schedule: Schedule): void {
  fork.onChain = (head) => {
    if (!hasCode(head.data) || isNetworkType(head.type)) return;
    store.transactions.listOldest(head.genesis);
    schedule.follow(head.genesis, triggersOf(head.data), fork.point.time);
  };
}
