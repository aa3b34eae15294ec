import type { StoredTransaction } from "../../chain/reader.js";
import type { Fork } from "../../fork/fork.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { ownershipOf } from "../../protocol/crypto/encryption.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import type { Hex } from "../../support/hex.js";
import { addressAt, seedOf, standInSeed } from "../keys/keyring.js";
import { storageNonceKey } from "../keys/node-keys.js";

// What differs for a contract of a forked network, whose own seed only that network can decrypt.

const isForked = (transaction: Transaction): transaction is StoredTransaction => "storageKey" in transaction;

const swapped = new WeakMap<Transaction, Transaction>();

/** A contract's transaction as its code sees it. A forked one holds a stand-in seed where it held its own. */
export function withStandInSeed(transaction: Transaction): Transaction {
  if (!isForked(transaction)) return transaction;
  const known = swapped.get(transaction);
  if (known) return known;
  const { data, genesis, storageKey } = transaction;
  const at = data.ownerships.findIndex(({ authorizedKeys }) =>
    authorizedKeys.some(({ publicKey }) => publicKey === storageKey),
  );
  const ownerships =
    at < 0 ? data.ownerships : data.ownerships.with(at, ownershipOf(standInSeed(genesis), storageNonceKey().publicKey));
  const result: Transaction = Object.create(transaction, {
    data: { value: { ...data, ownerships }, enumerable: true },
  });
  swapped.set(transaction, result);
  return result;
}

export const hasStandInSeed = (transaction: Transaction, genesis: Address): boolean =>
  seedOf(withStandInSeed(transaction))?.equals(standInSeed(genesis)) === true;

/** Whether the network would have given this transaction of a contract another address. */
export function isStandInAddress(fork: Fork, address: Address): boolean {
  const genesis = fork.ownChainWith(address);
  const forked = genesis === undefined ? undefined : fork.network.head(genesis);
  return forked !== undefined && hasStandInSeed(fork.head(forked.genesis) ?? forked, forked.genesis);
}

/** The address that a transaction with this previous key follows. A stand-in's first key leads to the network's last. */
export function previousAddressOf(publicKey: Hex, fork: Fork | undefined): Address {
  const address = addressOf(publicKey);
  const head = fork?.headBehind(address);
  return head && addressAt({ seed: standInSeed(head.genesis) }, head.position) === address ? head.address : address;
}

export function secretDiffers(what: string): Diagnostic {
  return {
    severity: "warning",
    code: "fork-secret-differs",
    message: `On a fork, ${what} gives another result than on the network, which alone can read the secret behind it`,
    hint: "Compare no signature, keyless hmac or decrypted value with those of the network, or mock the function that gives it.",
  };
}
