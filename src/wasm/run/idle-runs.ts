import type { Execution } from "../../protocol/contract/host.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { MAX_FUEL } from "../limits.js";
import { REAL_NODE, unportable } from "../warn.js";

// The real node gives a module's timers new fuel only with each transaction of its chain, and never drops an instance
// before. So timers that change nothing use both up. A call is spared: its result comes from its validation.

const MAX_INSTANCES = 10_000;

interface IdleRuns {
  readonly runs: number;
  readonly instructions: number;
  /** Of the last of them, in Unix seconds. */
  readonly now: number;
}

const sinceTransaction = new WeakMap<Transaction, IdleRuns>();

/** Counts a run of an interval or an oracle trigger, and warns if the real node could no longer make it. */
export function countTimerRun({ contract, now, observer }: Execution, used: number): void {
  const known = sinceTransaction.get(contract);
  const before = known && known.now <= now ? known : { runs: 0, instructions: 0 };
  const [runs, instructions] = [before.runs + 1, before.instructions + used];
  sinceTransaction.set(contract, { runs, instructions, now });
  const isOutOfFuel = runs > 1 && instructions > MAX_FUEL;
  if (!isOutOfFuel && runs <= MAX_INSTANCES) return;
  const allowance = isOutOfFuel ? `${MAX_FUEL / 1e6} million instructions` : `${MAX_INSTANCES} runs`;
  observer.warn(
    unportable(
      "idle",
      `${REAL_NODE} allows a module's timers ${allowance} in all until its next transaction. Runs that changed nothing have used that up, so it would fire no more`,
      "Let the timer change the state, for example by counting its ticks, or fire it less often.",
    ),
  );
}
