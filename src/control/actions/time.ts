import { type DueTimer, nextDue, type TimeTrigger } from "../../engine/settlement/schedule.js";
import type { Address } from "../../protocol/address.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { tallyView, withTraces } from "../views/outcomes.js";

export interface Occurrence {
  readonly time: number;
  readonly contract: Address;
  readonly trigger: TimeTrigger;
}

/** The next `repeats` instants of each contract's timer, soonest first. */
export function occurrencesOf(
  timers: readonly DueTimer[],
  repeats = 1,
  until = Number.POSITIVE_INFINITY,
): Occurrence[] {
  const found: Occurrence[] = [];
  for (const { due, timer } of timers) {
    if ("oracle" in timer) continue;
    let time: number | undefined = due;
    for (let count = 1; time !== undefined && time <= until; count++) {
      found.push({ time, contract: timer.contract, trigger: timer.trigger });
      time = count < repeats ? nextDue(timer, time) : undefined;
    }
  }
  return found.sort((a, b) => a.time - b.time);
}

/** The oracle's series and its daily summary wait in the same queue as contracts' triggers. */
const ORACLE_TIMERS = 2;

export const timeActions = {
  advance_time: action({
    summary: "Moves the clock forward, firing each trigger at its own instant. Hanging up cancels it.",
    replies:
      "`from`, `time`, `cancelled`, the counts `fired` and `failed`, and the first of each in `firings` and `failures`.",
    parameters: {
      seconds: p.duration("How far, in seconds.").optional(),
      by: p.duration("How far, as `90s`, `1h30m` or `2 weeks`.").optional(),
      to: p.time("Where to.").optional(),
      skip_ticks: p.flag("Passes over intervals' ticks. Datetimes and the oracle's series still happen.").optional(),
      ...withTraces,
    },
    alternatives: ["seconds", "by", "to"],
    async run({ engine }, { seconds, by, to, skip_ticks, traces }, signal) {
      p.exactlyOne({ seconds, by, to });
      const destination = to === undefined ? { by: seconds ?? by ?? 0 } : { to };
      const jump = await engine.advanceTime(destination, { skipTicks: skip_ticks, signal });
      return { from: jump.from, time: jump.time, cancelled: jump.cancelled, ...tallyView(jump, traces) };
    },
  }),

  cancel_advance: action({
    summary: "Stops the jump that is under way, at the time that it has reached.",
    replies: "`cancelled`, which is false if there was none.",
    parameters: {},
    run: async ({ engine }) => ({ cancelled: await engine.cancelJump() }),
  }),

  clock: action({
    summary: "Starts or stops the clock, or only reads it.",
    replies: "`mode`, `time`, and `jump` if one is under way.",
    parameters: { mode: p.choice("A manual clock moves only when told to.", ["running", "manual"]).optional() },
    async run({ engine }, { mode }) {
      if (mode) await engine.setClockMode(mode);
      return { mode: engine.clockMode, time: engine.now(), jump: engine.jumpProgress() };
    },
  }),

  schedule: action({
    summary: "The interval and datetime triggers to come, soonest first.",
    replies:
      "`triggers`, each with `time`, `contract` and `trigger`; and `oracle_watchers`, the contracts with an oracle trigger.",
    parameters: {
      limit: p.limit,
      until: p.time("The last instant of interest.").optional(),
      repeats: p.integer("How many ticks of each interval to list; 1 if absent.", 1, 100).default(1),
    },
    run: ({ engine: { schedule } }, { limit, until, repeats }) => ({
      triggers: occurrencesOf(schedule.upcoming(limit + ORACLE_TIMERS, until), repeats, until).slice(0, limit),
      oracle_watchers: schedule.watchingOracle(),
    }),
  }),
};
