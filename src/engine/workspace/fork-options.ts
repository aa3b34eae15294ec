import type { ForkPoint } from "../../chain/fork/fork.js";
import { type Question, questionsAt, readAnswer } from "../../chain/fork/questions.js";
import { ForkSource } from "../../chain/fork/source.js";
import { Upstream } from "../../chain/fork/upstream.js";
import { parseJson } from "../../protocol/parse-json.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { sleep } from "../../support/timers.js";
import { systemTime } from "./clock.js";

export interface ForkOptions {
  /** If absent, the origin that the workspace was forked from. */
  readonly url?: string;
  /** Unix seconds. */
  readonly time?: number;
  /** The folder that keeps the network's answers. */
  readonly cache?: string;
  /** For a new chain, from `findForkPoint`. */
  readonly point?: ForkPoint;
}

/** Asks the network what a new chain starts with. Without a `time`, that is its present. */
export async function findForkPoint({ url = "", time: asked, cache }: ForkOptions): Promise<ForkPoint> {
  const upstream = new Upstream(url);
  const present = toSeconds(systemTime());
  const isPast = asked !== undefined && asked < present;
  const now = isPast ? present : ((await upstream.ownTime()) ?? present);
  const time = asked ?? now;
  // What is sent in the rest of this second would count as sent before the fork.
  if (Math.abs(time - present) <= 1) await sleep(Math.max(0, (time + 1) * 1000 - systemTime()));
  const source = new ForkSource(upstream, time, cache);
  const questions = questionsAt(time);
  if (time > now && !source.hasCached(questions.storageKey())) {
    await source.upstream.query("its version", "version { protocol }", () => {});
    const message = `Cannot fork at ${formatTime(time)}: the time at ${upstream.origin} is only ${formatTime(now)}`;
    throw new DevnodeError("invalid_time", message);
  }
  const ask = async <T>(question: Question<T>) => readAnswer(question.shape, parseJson(await source.answer(question)));
  const { origin, hasSecrets } = upstream;
  return {
    origin,
    time,
    hasSecrets,
    storageKey: await ask(questions.storageKey()),
    price: await ask(questions.price(time)),
  };
}
