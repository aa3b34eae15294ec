import { join } from "node:path";
import type { ForkPoint } from "../../chain/fork/fork.js";
import { type Question, questionsAt, readAnswer } from "../../chain/fork/questions.js";
import { ForkSource } from "../../chain/fork/source.js";
import { Upstream } from "../../chain/fork/upstream.js";
import { DEFAULT_DATA_DIR } from "../../chain/store/database-file.js";
import { parseJson } from "../../protocol/value/parse-json.js";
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

/** Only a fork at a fixed time asks the same questions again. No workspace's name starts with a dot. */
export function withDefaultCache(fork: ForkOptions, dataDir = DEFAULT_DATA_DIR): ForkOptions {
  return fork.time === undefined ? fork : { ...fork, cache: fork.cache ?? join(dataDir, ".fork-cache") };
}

/** The time that was asked for, or else the network's present, once that second is over. */
async function reachedTime(upstream: Upstream, asked: number | undefined): Promise<number> {
  const { time: now, isRunning } = (await upstream.ownClock()) ?? { time: toSeconds(systemTime()), isRunning: true };
  const time = asked ?? now;
  if (time > now) {
    // A network that is down has no time of its own, and that is the cause to name.
    await upstream.query("its version", "version { protocol }", () => {});
    const message = `Cannot fork at ${formatTime(time)}: the time at ${upstream.origin} is only ${formatTime(now)}`;
    throw new DevnodeError("invalid_time", message);
  }
  // What is sent in the rest of this second would count as sent before the fork.
  if (time === now && isRunning) await sleep(1000);
  return time;
}

/** Asks the network what a new chain starts with. Without a `time`, that is its present. */
export async function findForkPoint({ url, time: asked, cache }: ForkOptions): Promise<ForkPoint | undefined> {
  if (url === undefined) return undefined;
  const upstream = new Upstream(url);
  const isCached =
    asked !== undefined && new ForkSource(upstream, asked, cache).hasCached(questionsAt(asked).storageKey());
  const time = isCached ? asked : await reachedTime(upstream, asked);
  const source = new ForkSource(upstream, time, cache);
  const questions = questionsAt(time);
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
