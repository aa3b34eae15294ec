import { LRUCache } from "lru-cache";
import { type Address, addressOf } from "../../protocol/address.js";
import { openOwnership } from "../../protocol/crypto/encryption.js";
import { type Curve, KEY_ORIGINS, type KeyPair, keysOf } from "../../protocol/crypto/keys.js";
import { OwnSignatures, signTransaction } from "../../protocol/transaction/sign-transaction.js";
import type { Ownership, Transaction, TransactionDraft } from "../../protocol/transaction/transaction.js";
import type { Hex } from "../../support/hex.js";
import { networkSeed, nodeOriginKey, storageNonceKey } from "./node-keys.js";

/** What derives a chain's keys. */
export interface ChainSeed {
  readonly seed: Buffer;
  readonly curve?: Curve;
  /** The origin byte of its public keys: 1 for the SDK's seeds, 0 for a keychain's. */
  readonly origin?: number;
}

interface Keys {
  readonly curve: Curve;
  readonly origin: number;
  readonly derive: (index: number) => KeyPair;
  /** Where its keys start in `recent`. */
  readonly slot: number;
}

const SLOTS = 4096;
/** Odd, and near the golden section of the slots, so that chains start far apart. */
const SLOT_STRIDE = 2531;

// These depend on nothing but what finds them, so all nodes of a process share them.
const keysByName = new LRUCache<string, Keys>({ max: 1000 });
const keysBySeed = new WeakMap<Buffer, Keys>();
const recent = new Array<{ keys: Keys; index: number; keyPair: KeyPair } | undefined>(SLOTS);
const seeds = new LRUCache<Hex, { readonly encryptedSecretKey: Hex; readonly seed: Buffer }>({ max: 5000 });
let nextSlot = 0;

function keysFor({ seed, curve = "ed25519", origin = KEY_ORIGINS.software }: ChainSeed): Keys {
  let keys = keysBySeed.get(seed);
  if (keys?.curve === curve && keys.origin === origin) return keys;
  const name = `${seed.toString("latin1")} ${curve} ${origin}`;
  keys = keysByName.get(name);
  if (!keys) {
    const derive = keysOf(seed, curve, origin);
    nextSlot = (nextSlot + SLOT_STRIDE) % SLOTS;
    keys = { curve, origin, derive, slot: nextSlot };
    keysByName.set(name, keys);
  }
  keysBySeed.set(seed, keys);
  return keys;
}

export function keyAt(chain: ChainSeed, index: number): KeyPair {
  const keys = keysFor(chain);
  const slot = (keys.slot + index) % SLOTS;
  const known = recent[slot];
  if (known?.keys === keys && known.index === index) return known.keyPair;
  const keyPair = keys.derive(index);
  recent[slot] = { keys, index, keyPair };
  return keyPair;
}

/** Index 0 gives the genesis address. */
export function addressAt(chain: ChainSeed, index: number): Address {
  return addressOf(keyAt(chain, index).publicKey);
}

/** What the node continues a chain with when it cannot know the chain's own seed. */
export const standInSeed = (genesis: Address): Buffer => networkSeed(`stand-in for ${genesis}`);

/** Signs the transaction that follows `index` others on a chain. */
export function signAt(chain: ChainSeed, index: number, draft: TransactionDraft): Transaction {
  const nextPublicKey = keyAt(chain, index + 1).publicKey;
  return signTransaction(draft, { previous: keyAt(chain, index), nextPublicKey, origin: nodeOriginKey() });
}

/** The signatures of a transaction that the node has signed as it stands. They need no second look. */
export function ownSignaturesOf(transaction: Transaction): OwnSignatures | undefined {
  const { signatures } = transaction;
  const isOwn = signatures instanceof OwnSignatures && signatures.origin === nodeOriginKey();
  return isOwn && signatures.belongTo(transaction) ? signatures : undefined;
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
  const { secret, authorizedKeys } = ownership;
  const encryptedSecretKey = authorizedKeys[0]?.encryptedSecretKey ?? "";
  const known = seeds.get(secret);
  if (known?.encryptedSecretKey === encryptedSecretKey) return known.seed;
  const seed = openOwnership(ownership, storageNonceKey());
  if (seed && seed.length <= 1024) seeds.set(secret, { encryptedSecretKey, seed });
  return seed;
}
