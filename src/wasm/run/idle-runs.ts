import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { MAX_FUEL } from "../limits.js";
import { REAL_NODE, unportable } from "../warn.js";

// The real node gives a module new fuel only with each transaction of its chain, and never drops an instance before.
// So timers that change nothing use both up, after which no action runs.

const MAX_INSTANCES = 10_000;

interface IdleRuns {
  readonly runs: number;
  readonly instructions: number;
  /** Of the last of them, in Unix seconds. */
  readonly now: number;
}

const sinceTransaction = new WeakMap<Transaction, IdleRuns>();

function idleRunsOf({ contract, now }: Execution): IdleRuns {
  const known = sinceTransaction.get(contract);
  return known && known.now <= now ? known : { runs: 0, instructions: 0, now };
}

export function countTimerRun(execution: Execution, instructions: number): void {
  const before = idleRunsOf(execution);
  sinceTransaction.set(execution.contract, {
    runs: before.runs + 1,
    instructions: before.instructions + instructions,
    now: execution.now,
  });
}

/** Present if an action of so many instructions could no longer run on the real node. */
export function exhaustionWarning(execution: Execution, instructions: number): Diagnostic | undefined {
  const before = idleRunsOf(execution);
  const isOutOfFuel = before.runs > 0 && before.instructions + instructions > MAX_FUEL;
  if (!isOutOfFuel && before.runs < MAX_INSTANCES) return undefined;
  const allowance = isOutOfFuel ? `${MAX_FUEL / 1e6} million instructions` : `${MAX_INSTANCES} runs`;
  return unportable(
    "idle",
    `${REAL_NODE} allows a module ${allowance} in all until its next transaction. Timers that changed nothing have used that up, so it would run no more actions`,
    "Let the timer change the state, for example by counting its ticks, or fire it less often.",
  );
}
