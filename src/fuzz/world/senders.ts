import type { Engine } from "../../engine/engine.js";
import type { Sender } from "../../engine/settlement/signer.js";
import type { Address } from "../../protocol/address.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { fromHex, isHex } from "../../support/hex.js";
import type { Named, Target } from "./targets.js";

export interface Senders {
  readonly all: ReadonlyMap<Address, Sender>;
  /** Few, so that they meet often: the first three accounts, and those that the set-up or a contract names. */
  readonly usual: readonly [Address, ...Address[]];
}

const USUAL_ACCOUNTS = 3;
const MOST_ACCOUNTS = 10;

const signerOf = (seed: string): Sender => ({ seed: isHex(seed) ? fromHex(seed) : Buffer.from(seed) });

export function findSenders(
  { accounts, chains }: Engine,
  targets: readonly Target[],
  named: readonly Named[],
  extra: readonly Address[],
): Senders | undefined {
  const stored = targets.map(({ source, address }) => source + valueToJson(chains.state(address)));
  const mentioned = stored.join().toUpperCase();
  // A deployed contract has a seed too, and only its code may continue its chain.
  const ownAccounts = named.filter(({ address, seed }) => seed && !chains.head(address)?.data.ownerships[0]);
  const usual = [
    ...accounts.filter(({ address }, index) => index < USUAL_ACCOUNTS || mentioned.includes(address)),
    ...ownAccounts,
  ];
  const all = new Map<Address, Sender>();
  for (const { address, seed } of [...usual, ...accounts.slice(0, MOST_ACCOUNTS)])
    if (seed) all.set(address, signerOf(seed));
  const others = extra.map((address) => chains.genesisOf(address));
  for (const address of others) if (!all.has(address)) all.set(address, { impersonate: address });
  const [first, ...rest] = new Set([...usual.map(({ address }) => address), ...others]);
  return first === undefined ? undefined : { all, usual: [first, ...rest] };
}
