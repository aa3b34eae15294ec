import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import { openOwnership } from "../../protocol/encryption.js";
import { type Curve, deriveKeyPair, KEY_ORIGINS, type KeyPair } from "../../protocol/keys.js";
import { signTransaction } from "../../protocol/sign-transaction.js";
import type { Ownership, Transaction, TransactionDraft } from "../../protocol/transaction.js";
import { networkSeed, nodeOriginKey, storageNonceKey } from "./node-keys.js";

/** What derives a chain's keys. */
export interface ChainSeed {
  readonly seed: Buffer;
  readonly curve?: Curve;
  /** The origin byte of its public keys: 1 for the SDK's seeds, 0 for a keychain's. */
  readonly origin?: number;
}

// Both depend on nothing but their keys, so all nodes of a process share them.
const keyPairs = new LRUCache<string, KeyPair>({ max: 1000 });
const seeds = new LRUCache<string, Buffer>({ max: 1000 });

export function keyAt({ seed, curve = "ed25519", origin = KEY_ORIGINS.software }: ChainSeed, index: number): KeyPair {
  const name = `${seed.toString("latin1")} ${curve} ${origin} ${index}`;
  let keyPair = keyPairs.get(name);
  if (!keyPair) {
    keyPair = deriveKeyPair(seed, index, curve, origin);
    keyPairs.set(name, keyPair);
  }
  return keyPair;
}

/** What the node continues a chain with when it cannot know the chain's own seed. */
export const standInSeed = (genesis: Address): Buffer => networkSeed(`stand-in for ${genesis}`);

/** Signs the transaction that follows `index` others on a chain. */
export function signAt(chain: ChainSeed, index: number, draft: TransactionDraft): Transaction {
  const previous = keyAt(chain, index);
  return signTransaction(draft, {
    previous,
    nextPublicKey: keyAt(chain, index + 1).publicKey,
    origin: nodeOriginKey(),
  });
}

/** The first ownership that was encrypted for the node, with the node as its only reader. */
export function seedOwnershipOf({ data }: TransactionDraft): Ownership | undefined {
  const { publicKey } = storageNonceKey();
  for (const { secret, authorizedKeys } of data.ownerships) {
    const forNode = authorizedKeys.find((key) => key.publicKey === publicKey);
    if (forNode) return { secret, authorizedKeys: [forNode] };
  }
  return undefined;
}

/** The seed that a contract's transaction gave the node, if it did and it can be decrypted. */
export function seedOf(contract: TransactionDraft): Buffer | undefined {
  const ownership = seedOwnershipOf(contract);
  if (!ownership) return undefined;
  const name = `${ownership.secret} ${ownership.authorizedKeys[0]?.encryptedSecretKey}`;
  const seed = seeds.get(name) ?? openOwnership(ownership, storageNonceKey());
  if (seed && seed.length <= 1024) seeds.set(name, seed);
  return seed;
}
