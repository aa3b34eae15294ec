import type { Rates } from "../../engine/workspace/events.js";
import type { Bookmark } from "../../engine/workspace/history.js";
import type { Address } from "../../protocol/address.js";
import type { TokenBalance } from "../../protocol/transaction/transaction.js";
import { readStates } from "../guidance/read-states.js";
import type { Standing } from "../guidance/step-features.js";
import type { Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";
import type { Checked } from "./checker.js";

/** The chain at the start, or after a step. The engine may be elsewhere by the time that it is read. */
export interface Moment extends Standing, Checked {
  readonly contracts: Contracts;
  readonly time: number;
  readonly price: Rates;
  /** When the next triggers are due. */
  readonly triggerTimes: readonly number[];
  /** Of the senders. */
  readonly tokens: ReadonlyMap<Address, readonly TokenBalance[]>;
  readonly bookmark: Bookmark;
}

const NEXT_TRIGGERS = 8;
const ANY_PRICE: Rates = { usd: 1, eur: 1 };

export async function readMoment(
  world: World,
  contracts: Contracts,
  { failures, answers, data }: Checked,
  { paths, margins }: Omit<Standing, "states">,
  before?: Moment,
): Promise<Moment> {
  const { engine, senders } = world;
  const { clues, watchesOracle } = contracts;
  const holders = clues.usesTokens ? senders.usual : [];
  const timers = engine.schedule.next() ? engine.schedule.upcoming(NEXT_TRIGGERS) : [];
  const bookmark = await engine.bookmark(before?.bookmark);
  return engine.reading(() => ({
    paths,
    margins,
    contracts,
    failures,
    answers,
    data,
    bookmark,
    states: readStates(engine, contracts),
    time: engine.now(),
    price: watchesOracle ? engine.oracle.price() : ANY_PRICE,
    triggerTimes: timers.filter(({ timer }) => "trigger" in timer).map(({ due }) => due),
    tokens: new Map(holders.map((sender) => [sender, engine.chains.balance(sender).tokens])),
  }));
}
