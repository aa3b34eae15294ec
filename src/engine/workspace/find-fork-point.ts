import type { ForkPoint } from "../../fork/point.js";
import { Asker } from "../../network/questions/question.js";
import { priceAt, STORAGE_KEY } from "../../network/questions/questions.js";
import { transactionAt } from "../../network/questions/transaction.js";
import { Upstream } from "../../network/upstream.js";
import { DevnodeError } from "../../support/errors.js";
import { integer, object, text } from "../../support/fields/shapes.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { sleep } from "../../support/timers.js";
import { systemTime } from "./clock.js";

import { type ForkOptions, isDevnode, sourceOf } from "./fork-options.js";

const clockInfo = () => object({ clock: text, chain: object({ time: integer(0).map(Number) }) });

/** The time that was asked for, or else the network's present, once that second is over. */
async function reachedTime(upstream: Upstream, asked: number | undefined): Promise<number> {
  const asker = new Asker(upstream, "its time");
  // A devnode's clock need not be the system's.
  const hasOwnClock = isDevnode((await STORAGE_KEY.ask(asker)).answer);
  const info = hasOwnClock ? await asker.control("/info", clockInfo(), "chain") : null;
  const now = info?.chain.time ?? toSeconds(systemTime());
  const time = asked ?? now;
  if (time > now) {
    const message = `Cannot fork at ${formatTime(time)}: the time at ${upstream.endpoint.origin} is only ${formatTime(now)}`;
    throw new DevnodeError("invalid_time", message);
  }
  // What is sent in the rest of this second would count as sent before the fork.
  if (time === now && info?.clock !== "manual") await sleep(1000);
  return time;
}

async function timeOf(upstream: Upstream, options: ForkOptions): Promise<number> {
  const { time, before } = options;
  if (time !== undefined && before)
    throw new DevnodeError("invalid_parameter", "A fork starts at a time or before a transaction, not both");
  const source = sourceOf(upstream, options);
  if (before) return toSeconds((await source.answer(transactionAt(before))).stamp.timestamp);
  return time !== undefined && source.hasCached(STORAGE_KEY) ? time : reachedTime(upstream, time);
}

/** Asks the network what a new chain starts with. Without an instant, that is its present. */
export async function findForkPoint(options: ForkOptions): Promise<ForkPoint | undefined> {
  if (options.url === undefined) return undefined;
  const upstream = new Upstream(options.url, options.headers);
  const time = await timeOf(upstream, options);
  const source = sourceOf(upstream, { ...options, time });
  const { origin, network, hasSecrets } = upstream.endpoint;
  const [storageKey, price] = [await source.answer(STORAGE_KEY), await source.answer(priceAt(time))];
  return { origin, network, time, before: options.before, hasSecrets, storageKey, price };
}
