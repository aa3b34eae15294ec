import type { Rates } from "../../engine/workspace/events.js";
import type { Address } from "../../protocol/address.js";
import type { TokenBalance } from "../../protocol/transaction/transaction.js";
import { readStates } from "../guidance/read-states.js";
import type { Standing } from "../guidance/step-features.js";
import type { World } from "../world/world.js";
import type { Failure } from "./failures.js";

/** The chain at the start, or after a step. The engine may be elsewhere by the time that it is read. */
export interface Moment extends Standing {
  readonly time: number;
  readonly price: Rates;
  /** When the next triggers are due. */
  readonly triggerTimes: readonly number[];
  /** Of the senders. */
  readonly tokens: ReadonlyMap<Address, readonly TokenBalance[]>;
  readonly failures: readonly Failure[];
  /** Taken when a step is first played from here. */
  snapshot?: number;
}

const NEXT_TRIGGERS = 8;
const ANY_PRICE: Rates = { usd: 1, eur: 1 };

export async function readMoment(
  world: World,
  { paths, margins, failures }: Pick<Moment, "paths" | "margins" | "failures">,
): Promise<Moment> {
  const { engine, clues, senders, watchesOracle } = world;
  const holders = clues.usesTokens ? senders.usual : [];
  const timers = engine.schedule.next() ? engine.schedule.upcoming(NEXT_TRIGGERS) : [];
  return engine.reading(() => ({
    paths,
    margins,
    failures,
    snapshot: undefined,
    states: readStates(world),
    time: engine.now(),
    price: watchesOracle ? engine.oracle.price() : ANY_PRICE,
    triggerTimes: timers.filter(({ timer }) => "trigger" in timer).map(({ due }) => due),
    tokens: new Map(holders.map((sender) => [sender, engine.store.balances.of(sender).tokens])),
  }));
}
