import type { Contract } from "../../../protocol/contract/contract.js";
import type { Diagnostic } from "../../../protocol/contract/diagnostic.js";
import { formatTime } from "../../../support/time.js";

/** Erlang's clock ends 2^63 ns, or 292.3 years, after the node starts, and it sets no timer beyond that. */
const MAX_WAIT_YEARS = 292;
const YEAR = 365.2425 * 86_400;

/** For a contract that is deployed at `now`, in Unix seconds. The real node sets no timer for a module's datetime. */
export function distantTimers({ kind, triggers }: Contract, now: number): Diagnostic[] {
  const distant = triggers.find((trigger) => trigger.kind === "datetime" && trigger.at - now > MAX_WAIT_YEARS * YEAR);
  if (kind !== "script" || distant?.kind !== "datetime") return [];
  return [
    {
      severity: "warning",
      code: "datetime-too-far",
      message: `The real node's timers cannot wait over ${MAX_WAIT_YEARS} years, as for ${formatTime(distant.at)}. It crashes as it sets this one, and runs none of the contract's actions`,
      hint: "Leave out a trigger that is never meant to fire.",
    },
  ];
}
