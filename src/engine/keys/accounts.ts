import { createHmac } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import { UNIT } from "../../protocol/amount.js";
import { deriveAddress } from "../../protocol/crypto/keys.js";
import { type Hex, toHex } from "../../support/hex.js";

export interface PrefundedAccount {
  /** The genesis address, on ed25519. */
  readonly address: Address;
  /** Absent for an address that is only funded. */
  readonly seed?: Hex;
  /** What it starts with. */
  readonly balance: bigint;
}

export const DEFAULT_ACCOUNT_COUNT = 10;
export const MAX_ACCOUNTS = 10_000;
export const DEFAULT_BALANCE = 1_000_000n * UNIT;

const DEFAULT_ROOT = Buffer.from("archethic-devnode accounts");

// Test suites make the same accounts for every node that they start.
const addresses = new LRUCache<Hex, Address>({ max: 100 });

const seedAt = (root: Uint8Array, index: number) => createHmac("sha256", root).update(`account ${index}`).digest();

/** Of all the accounts that any devnode has without a mnemonic. */
export const defaultSeeds = () => Array.from({ length: MAX_ACCOUNTS }, (_, index) => seedAt(DEFAULT_ROOT, index));

/** Account n's seed is the HMAC-SHA256 of "account n" under `root`, so it is the same on every machine. */
export function generateAccounts(
  count = DEFAULT_ACCOUNT_COUNT,
  balance = DEFAULT_BALANCE,
  root: Uint8Array = DEFAULT_ROOT,
): Required<PrefundedAccount>[] {
  return Array.from({ length: count }, (_, index) => {
    const bytes = seedAt(root, index);
    const seed = toHex(bytes);
    const address = addresses.get(seed) ?? deriveAddress(bytes, 0);
    addresses.set(seed, address);
    return { address, seed, balance };
  });
}
