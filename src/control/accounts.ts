import type { Engine } from "../engine/engine.js";
import type { ChainSeed } from "../engine/keys/keyring.js";
import type { Namer } from "../engine/trace/format-trace.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";
import { fromHex } from "../support/hex.js";
import { addressFor } from "./address-for.js";
import { fileOf } from "./file-names.js";
import type { AccountReference } from "./parameters.js";

export function genesisFor(engine: Engine, reference: AccountReference): Address {
  return engine.store.genesisOf(addressFor(engine, reference));
}

/** The keys of a prefunded account. */
export function seedFor(engine: Engine, reference: AccountReference): ChainSeed {
  const genesis = genesisFor(engine, reference);
  const seed = engine.accounts.find(({ address }) => address === genesis)?.seed;
  if (seed) return { seed: fromHex(seed) };
  throw new DevnodeError(
    "unknown_account",
    `The node does not know the seed of ${genesis}. Use /impersonate to send as that address, or /send with its seed.`,
  );
}

/** Calls accounts by their index, and contracts by their file's name. */
export function namerFor(engine: Engine): Namer {
  const { accounts, store } = engine;
  return (address) => {
    const index = accounts.findIndex((account) => account.address === address);
    if (index >= 0) return `account ${index}`;
    const code = store.locally(() => store.transactions.head(address))?.data;
    return code ? fileOf(engine, code)?.split(/[\\/]/).at(-1) : undefined;
  };
}
