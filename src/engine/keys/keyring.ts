import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import { openOwnership } from "../../protocol/encryption.js";
import { type Curve, deriveKeyPair, KEY_ORIGINS, type KeyPair } from "../../protocol/keys.js";
import { signAndEncode } from "../../protocol/sign-transaction.js";
import type { Ownership, Transaction, TransactionDraft } from "../../protocol/transaction.js";
import type { EncodedTransaction } from "../../protocol/transaction-encoding.js";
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

const BLANK_SIGNATURE = "00".repeat(64);
const leaveBlank = () => BLANK_SIGNATURE;

/** It is validated next, so one is all that needs remembering. */
let lastSigned: ReturnType<typeof signAndEncode> | undefined;

/** Signs the transaction that follows `index` others on a chain. */
export function signAt(
  chain: ChainSeed,
  index: number,
  draft: TransactionDraft,
  { signatures = true } = {},
): Transaction {
  const previous = keyAt(chain, index);
  lastSigned = signAndEncode(draft, {
    previous: signatures ? previous : { publicKey: previous.publicKey, sign: leaveBlank },
    nextPublicKey: keyAt(chain, index + 1).publicKey,
    origin: signatures ? nodeOriginKey() : { sign: leaveBlank },
  });
  return lastSigned.transaction;
}

/** The encoding of this very object, if the node has just signed it. Its signatures then need no second look. */
export function encodingIfJustSigned(transaction: Transaction): EncodedTransaction | undefined {
  return lastSigned?.transaction === transaction ? lastSigned.encoded : undefined;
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
