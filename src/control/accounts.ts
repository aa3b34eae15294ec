import type { Engine } from "../engine/engine.js";
import type { ChainSeed } from "../engine/keys/keyring.js";
import type { Namer } from "../engine/trace/format-trace.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";
import { fromHex } from "../support/hex.js";
import { addressFor } from "./address-for.js";
import { fileAt } from "./file-names.js";
import type { AccountReference } from "./inputs/parameters.js";

export function genesisFor(engine: Engine, reference: AccountReference): Address {
  return engine.chains.genesisOf(addressFor(engine, reference));
}

/** The keyring finds a seed soonest if it gets the same bytes again. */
const chainSeeds = new WeakMap<object, ChainSeed>();

/** The keys of a prefunded account. */
export function seedFor(engine: Engine, reference: AccountReference): ChainSeed {
  const genesis = genesisFor(engine, reference);
  const account = engine.accounts.find(({ address }) => address === genesis);
  if (account?.seed) {
    if (!chainSeeds.has(account)) chainSeeds.set(account, { seed: fromHex(account.seed) });
    return chainSeeds.get(account) as ChainSeed;
  }
  throw new DevnodeError(
    "unknown_account",
    `The node does not know the seed of ${genesis}. Use /impersonate to send as that address, or /send with its seed.`,
  );
}

/** Calls accounts by their index, and contracts by their file's name. */
export function namerFor(engine: Engine): Namer {
  const { accounts } = engine;
  return (address) => {
    const index = accounts.findIndex((account) => account.address === address);
    if (index >= 0) return `account ${index}`;
    return fileAt(engine, address)?.split(/[\\/]/).at(-1);
  };
}
