import { LRUCache } from "lru-cache";
import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import type { Trigger } from "../../protocol/contract/contract.js";
import { type CronSchedule, parseCron } from "../../protocol/cron/cron.js";
import { DevnodeError } from "../../support/errors.js";
import { LATEST_TIME } from "../../support/time.js";
import { triggersOf } from "../contracts/compile.js";

export type TimeTrigger = Extract<Trigger, { kind: "interval" | "datetime" }>;

export type Timer =
  | {
      readonly contract: Address;
      readonly trigger: TimeTrigger;
      /** The contract's datetimes, at which its interval gives way. */
      readonly except?: readonly number[];
    }
  | { readonly oracle: "series" | "summary" };

export interface DueTimer {
  readonly key: string;
  /** Unix seconds. */
  readonly due: number;
  readonly timer: Timer;
}

const NEVER: CronSchedule = { next: () => undefined };

// A malformed cron deploys, with a warning, and never ticks.
const crons = new LRUCache<string, CronSchedule>({
  max: 500,
  memoMethod(text) {
    try {
      return parseCron(text);
    } catch (error) {
      if (error instanceof DevnodeError) return NEVER;
      throw error;
    }
  },
});

/** When a contract's timer is next due after an instant, if ever. */
export function nextDue(
  { trigger, except = [] }: Extract<Timer, { contract: Address }>,
  after: number,
): number | undefined {
  if (trigger.kind === "datetime") return trigger.at > after && trigger.at <= LATEST_TIME ? trigger.at : undefined;
  const cron = crons.memo(trigger.cron);
  let due = cron.next(after);
  while (due !== undefined && except.includes(due)) due = cron.next(due);
  return due;
}

/** All that waits for a time or for the oracle. */
export class Schedule {
  private readonly timers: Facts<Timer>;
  private readonly cronRule: Facts<true>;
  private readonly oracleWatchers: Facts<true>;

  constructor(
    private readonly store: Store,
    private readonly chains: ChainReader,
  ) {
    this.timers = store.facts("timer");
    this.cronRule = store.facts("cron rule");
    this.oracleWatchers = store.facts("oracle watcher");
  }

  /** The earliest. Those of one instant come in the order of their contracts' addresses. */
  next(): DueTimer | undefined {
    const first = this.timers.first();
    return first && { key: first.key, due: first.rank, timer: first.value };
  }

  /** Each timer once, at its next instant, soonest first. */
  upcoming(limit?: number, until?: number): DueTimer[] {
    return this.timers.list({ limit, to: until }).map(({ key, rank, value }) => ({ key, due: rank, timer: value }));
  }

  /** An undefined `due` ends the timer. */
  set(key: string, timer: Timer, due: number | undefined): void {
    if (due === undefined) this.timers.delete(key);
    else this.timers.set(key, timer, due);
  }

  /** The contracts with an oracle trigger, in the order of their deployment. */
  watchingOracle(): Address[] {
    return this.oracleWatchers.list().map(({ key }) => key);
  }

  /**
   * Format 1 read some crons otherwise, and a revert can bring its timers back. This sets every interval by the present
   * rule, from the instant up to which timers have fired.
   */
  updateOldTimers(firedUpTo: () => number): void {
    if (this.cronRule.first()) return;
    for (const { genesis } of this.store.transactions.contracts(-1)) {
      const triggers = triggersOf((this.chains.head(genesis) as StoredTransaction).data);
      this.setTimers(genesis, triggers, firedUpTo(), "interval");
    }
  }

  /** Replaces a contract's triggers with those of its new code. */
  follow(contract: Address, triggers: readonly Trigger[], now: number): void {
    for (const { key } of this.timers.withKeyPrefix(`${contract}/`)) this.timers.delete(key);
    this.oracleWatchers.delete(contract);
    if (triggers.some(({ kind }) => kind === "oracle")) this.oracleWatchers.set(contract, true, this.store.seq);
    for (const kind of ["interval", "datetime"] as const) this.setTimers(contract, triggers, now, kind);
  }

  private setTimers(contract: Address, triggers: readonly Trigger[], now: number, kind: TimeTrigger["kind"]): void {
    // Only with a contract, so that a new chain holds nothing that its first block does not.
    if (!this.cronRule.first()) this.cronRule.set("present", true);
    const datetimes = triggers.flatMap((trigger) => (trigger.kind === "datetime" ? [trigger.at] : []));
    for (const [index, trigger] of triggers.entries()) {
      if (trigger.kind !== kind) continue;
      const timer = { contract, trigger, except: kind === "interval" ? datetimes : undefined };
      this.set(`${contract}/${index}`, timer, nextDue(timer, now));
    }
  }
}
