import { Fork, type ForkPoint } from "../../chain/fork/fork.js";
import { ForkSource } from "../../chain/fork/source.js";
import { Upstream } from "../../chain/fork/upstream.js";
import { hasCode } from "../../chain/store/codes.js";
import type { StoredTransaction } from "../../chain/store/transactions.js";
import { isNetworkType } from "../../protocol/transaction/transaction.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime } from "../../support/time.js";
import { triggersOf } from "../contracts/compile.js";
import { addressAt } from "../keys/keyring.js";
import { networkSeed } from "../keys/node-keys.js";
import type { ForkOptions } from "../workspace/fork-options.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Schedule } from "./schedule.js";

/** An upstream devnode has chains at the same addresses. */
const OWN_CHAINS = ["oracle", "faucet", "origin keys"];

function contradiction(point: ForkPoint | undefined, { url, time }: ForkOptions): string | undefined {
  if (!point) return (url ?? time) === undefined ? undefined : "is no fork";
  if (url !== undefined && new Upstream(url).origin !== point.origin) return `is a fork of ${point.origin}`;
  return time === undefined || time === point.time ? undefined : `was forked at ${formatTime(point.time)}`;
}

/** Puts the forked network behind the store's reads, if the workspace is a fork or is to become one. */
export function openFork({ store, options, accounts }: Workspace, schedule: Schedule): void {
  const given = options.fork ?? {};
  const stored = store.meta<ForkPoint>("fork");
  const point = stored ?? given.point;
  const reason = contradiction(point, given);
  if (reason) {
    const message = `The chain ${reason}. Leave the fork's settings out to go on with it, or start a new one.`;
    throw new DevnodeError("workspace_mismatch", message);
  }
  if (!point) return;
  const upstream = new Upstream(given.url ?? point.origin);
  if (given.url === undefined && point.hasSecrets) upstream.forbid("its whole URL is never stored: give it again");

  function adopt(head: StoredTransaction): void {
    if (!hasCode(head.data) || isNetworkType(head.type)) return;
    store.transactions.listForked(head.genesis);
    schedule.follow(head.genesis, triggersOf(head.data), (point as ForkPoint).time);
  }

  const prefunded = new Set(accounts.map(({ address }) => address));
  const fork = new Fork(store, point, new ForkSource(upstream, point.time, given.cache), prefunded, adopt);
  store.readThrough(fork);
  if (stored) return;
  store.setMeta("fork", point);
  for (const purpose of OWN_CHAINS) fork.keepLocal(addressAt({ seed: networkSeed(purpose) }, 0));
  store.commit();
}
