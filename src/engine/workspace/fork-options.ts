import { join } from "node:path";
import type { ChainBrowser } from "../../chain/reader.js";
import { DEFAULT_DATA_DIR } from "../../chain/store/database-file.js";
import type { Store } from "../../chain/store/store.js";
import { Fork } from "../../fork/fork.js";
import type { ForkPoint } from "../../fork/point.js";
import type { Headers } from "../../network/endpoint.js";
import { Endpoint } from "../../network/endpoint.js";
import { Instant } from "../../network/questions/instant.js";
import { AnswerSource } from "../../network/source.js";
import { Upstream } from "../../network/upstream.js";
import type { Address } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime } from "../../support/time.js";
import type { PrefundedAccount } from "../keys/accounts.js";
import { addressAt } from "../keys/keyring.js";
import { networkSeed, storageNonceKey } from "../keys/node-keys.js";

export interface ForkOptions {
  /** If absent, the origin that the workspace was forked from. */
  readonly url?: string;
  readonly headers?: Headers;
  /** Unix seconds. */
  readonly time?: number;
  /** In place of a time: the transaction just before which the network is taken. */
  readonly before?: Address;
  /** The folder that keeps the network's answers. */
  readonly cache?: string;
  /** For a new chain, from `findForkPoint`. */
  readonly point?: ForkPoint;
}

/** Only a fork at a fixed instant asks the same questions again. No workspace's name starts with a dot. */
export function withDefaultCache(fork: ForkOptions, dataDir = DEFAULT_DATA_DIR): ForkOptions {
  if ((fork.time ?? fork.before) === undefined) return fork;
  return { ...fork, cache: fork.cache ?? join(dataDir, ".fork-cache") };
}

export function sourceOf(upstream: Upstream, { time, before, cache }: ForkOptions): AnswerSource {
  return new AnswerSource(upstream, before ? `before-${before}` : String(time), cache);
}

/** Every devnode has the same storage nonce. */
export const isDevnode = (storageKey: unknown): boolean => storageKey === storageNonceKey().publicKey;

/** An upstream devnode has chains at the same addresses. */
const OWN_CHAINS = ["oracle", "faucet", "origin keys"];

function contradiction(point: ForkPoint | undefined, { url, headers, time, before }: ForkOptions): string | undefined {
  if (!point) return (url ?? headers ?? time ?? before) === undefined ? undefined : "is no fork";
  const endpoint = (url ?? headers) === undefined ? undefined : new Endpoint(url ?? point.origin, headers);
  if (endpoint && endpoint.origin !== point.origin) return `is a fork of ${point.origin}`;
  const network = point.network ?? (point.hasSecrets ? endpoint?.network : "");
  if (endpoint && endpoint.network !== network)
    return `is a fork of another network at ${point.origin}, with another path, query or header`;
  const isSame = time === undefined ? (before ?? point.before) === point.before : time === point.time && !point.before;
  return isSame ? undefined : `was forked ${point.before ? `before ${point.before}` : `at ${formatTime(point.time)}`}`;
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
  const { origin, time, before, hasSecrets, storageKey } = point;
  const upstream = new Upstream(given.url ?? origin, given.headers);
  const lacksUrl = (given.url ?? given.headers) === undefined && hasSecrets;
  if (lacksUrl) upstream.forbid("its whole URL and its headers are never stored: give it again");
  else if (stored?.network === undefined) store.setMeta("fork", { ...point, network: upstream.endpoint.network });
  // Without the URL, the folder could be another network's.
  const cache = lacksUrl && point.network ? undefined : given.cache;
  const fork = new Fork(own, store, {
    point,
    instant: new Instant(time, before, isDevnode(storageKey)),
    source: sourceOf(upstream, { time, before, cache }),
    prefunded: new Set(accounts.map(({ address }) => address)),
  });
  if (!stored) for (const purpose of OWN_CHAINS) fork.keepLocal(addressAt({ seed: networkSeed(purpose) }, 0));
  return fork;
}
