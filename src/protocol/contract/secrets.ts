import { createHmac } from "node:crypto";
import { type Hex, toHex } from "../../support/hex.js";
import { lazyRequire } from "../../support/lazy.js";
import { hash } from "../crypto/hash.js";
import { deriveKeyPair } from "../crypto/keys.js";

const curves = lazyRequire<typeof import("@noble/curves/secp256k1.js")>("@noble/curves/secp256k1.js");

export const HMAC_ALGORITHMS = ["sha256", "sha512", "sha3_256", "sha3_512"] as const;
export type HmacAlgorithm = (typeof HMAC_ALGORITHMS)[number];

export function hmac(data: Uint8Array, algorithm: HmacAlgorithm, key: Uint8Array): Buffer {
  return createHmac(algorithm.replace("_", "-"), key).update(data).digest();
}

/** An HMAC under a key that only this contract on this network has. */
export function contractHmac(data: Uint8Array, algorithm: HmacAlgorithm, storageNonce: Buffer, seed: Buffer): Buffer {
  return hmac(data, algorithm, hash(Buffer.concat([storageNonce, seed])));
}

/** Signs a 32-byte digest with the secp256k1 key at index 0 of the seed. */
export function signWithRecovery(digest: Uint8Array, seed: Buffer): { r: Hex; s: Hex; v: number } {
  const { privateKey } = deriveKeyPair(seed, 0, "secp256k1");
  const signature = curves().secp256k1.sign(digest, privateKey, { prehash: false, format: "recovered" });
  return { r: toHex(signature.subarray(1, 33)), s: toHex(signature.subarray(33)), v: signature[0] as number };
}
