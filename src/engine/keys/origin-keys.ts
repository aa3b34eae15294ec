import { LRUCache } from "lru-cache";
import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import { originOf, type Verifier, verifierFor } from "../../protocol/crypto/keys.js";
import { SDK_ORIGIN_PUBLIC_KEY } from "../../protocol/transaction/sign-transaction.js";
import type { Hex } from "../../support/hex.js";
import { nodeOriginKey } from "./node-keys.js";

const ED25519_SIGNATURE_DIGITS = 128;

const verifiers = new LRUCache<Hex, Verifier>({ max: 100, memoMethod: verifierFor });

/** By a key's origin byte: a wallet, software, a TPM or a USB device. */
const familyOf = (publicKey: Hex) =>
  originOf(publicKey) < 2 ? "software" : originOf(publicKey) < 4 ? "hardware" : "biometric";

/** The keys whose origin signatures the network accepts. */
export class OriginKeys {
  private readonly added: Facts<true>;

  constructor(store: Store) {
    this.added = store.facts("origin key");
  }

  has(publicKey: Hex): boolean {
    return (
      publicKey === SDK_ORIGIN_PUBLIC_KEY ||
      publicKey === nodeOriginKey().publicKey ||
      this.added.get(publicKey) === true
    );
  }

  add(publicKey: Hex): void {
    this.added.set(publicKey, true);
  }

  /** The proof of work of what the node signed itself, if its key is of that family. */
  own(family?: string): Hex | undefined {
    const { publicKey } = nodeOriginKey();
    return !family || familyOf(publicKey) === family ? publicKey : undefined;
  }

  /** The key that made a signature: the transaction's proof of work. */
  signerOf(data: Buffer, signature: Hex, family?: string): Hex | undefined {
    const signs = (publicKey: Hex) =>
      (!family || familyOf(publicKey) === family) && verifiers.memo(publicKey)(data, signature);
    const likely = signature.length === ED25519_SIGNATURE_DIGITS ? nodeOriginKey().publicKey : SDK_ORIGIN_PUBLIC_KEY;
    if (signs(likely)) return likely;
    return [SDK_ORIGIN_PUBLIC_KEY, ...this.added.list().map(({ key }) => key)].find(signs);
  }
}
