import { hash } from "../../protocol/crypto/hash.js";
import { deriveKeyPair } from "../../protocol/crypto/keys.js";
import type { ValidatedTransaction } from "../../protocol/transaction/transaction.js";
import { printJson } from "../../protocol/value/print-json.js";
import type { Hex } from "../../support/hex.js";
import { lazy } from "../../support/lazy.js";

// The network's secrets are public and the same everywhere, so that the same inputs give the same chain.
// Stored contracts depend on them: never change one.

export function networkSeed(purpose: string): Buffer {
  return hash(Buffer.from(`archethic-devnode ${purpose}`));
}

export const storageNonce = lazy(() => networkSeed("storage nonce"));
export const storageNonceKey = lazy(() => deriveKeyPair(storageNonce(), 0));
export const nodeKey = lazy(() => deriveKeyPair(networkSeed("node"), 0));
/** Gives the origin signature of all that the node signs. */
export const nodeOriginKey = lazy(() => deriveKeyPair(networkSeed("origin"), 0));

/** The node's signatures of a stamp. Ed25519 is deterministic, so they are made when asked for and not stored. */
export function signStamp({ address, stamp }: ValidatedTransaction): { signature: Hex; crossSignature: Hex } {
  const { timestamp, proofOfWork, proofOfIntegrity, fee, movements, recipients } = stamp;
  const text = printJson([address, timestamp, proofOfWork, proofOfIntegrity, fee, movements, recipients]);
  const signature = nodeKey().sign(Buffer.from(text));
  return { signature, crossSignature: nodeKey().sign(Buffer.from(text + signature)) };
}
