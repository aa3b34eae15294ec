import { join } from "node:path";
import type { ChainBrowser } from "../../chain/reader.js";
import { DEFAULT_DATA_DIR } from "../../chain/store/database-file.js";
import type { Store } from "../../chain/store/store.js";
import { Fork, type ForkPoint } from "../../fork/fork.js";
import { type Question, questionsAt, readAnswer } from "../../fork/questions.js";
import { ForkSource } from "../../fork/source.js";
import { Upstream } from "../../network/upstream.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { sleep } from "../../support/timers.js";
import type { PrefundedAccount } from "../keys/accounts.js";
import { addressAt } from "../keys/keyring.js";
import { networkSeed } from "../keys/node-keys.js";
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

/** An upstream devnode has chains at the same addresses. */
const OWN_CHAINS = ["oracle", "faucet", "origin keys"];

function contradiction(point: ForkPoint | undefined, { url, time }: ForkOptions): string | undefined {
  if (!point) return (url ?? time) === undefined ? undefined : "is no fork";
  if (url !== undefined && new Upstream(url).origin !== point.origin) return `is a fork of ${point.origin}`;
  return time === undefined || time === point.time ? undefined : `was forked at ${formatTime(point.time)}`;
}

/** Lays a workspace's own chains over the forked network, if it is a fork or is to become one. */
export function openFork(
  own: ChainBrowser,
  store: Store,
  accounts: readonly PrefundedAccount[],
  given: ForkOptions = {},
): Fork | undefined {
  const stored = store.meta<ForkPoint>("fork");
  const point = stored ?? given.point;
  const reason = contradiction(point, given);
  if (reason) {
    const message = `The chain ${reason}. Leave the fork's settings out to go on with it, or start a new one.`;
    throw new DevnodeError("workspace_mismatch", message);
  }
  if (!point) return undefined;
  const upstream = new Upstream(given.url ?? point.origin);
  if (given.url === undefined && point.hasSecrets) upstream.forbid("its whole URL is never stored: give it again");
  const prefunded = new Set(accounts.map(({ address }) => address));
  const fork = new Fork(own, store, point, new ForkSource(upstream, point.time, given.cache), prefunded);
  if (stored) return fork;
  store.setMeta("fork", point);
  for (const purpose of OWN_CHAINS) fork.keepLocal(addressAt({ seed: networkSeed(purpose) }, 0));
  return fork;
}
