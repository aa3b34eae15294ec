import { hash as oneShot } from "node:crypto";
import { lazyRequire } from "../../support/lazy.js";

const sha3 = lazyRequire<typeof import("@noble/hashes/sha3.js")>("@noble/hashes/sha3.js");
const blake2 = lazyRequire<typeof import("@noble/hashes/blake2.js")>("@noble/hashes/blake2.js");

/** In the order of their identifying bytes. */
export const HASH_ALGORITHMS = ["sha256", "sha512", "sha3_256", "sha3_512", "blake2b", "keccak256"] as const;
export type HashAlgorithm = (typeof HASH_ALGORITHMS)[number];

/** Digest sizes in bytes, by identifying byte. */
export const HASH_SIZES: readonly number[] = [32, 64, 32, 64, 64, 32];

/** The bare digest, without an identifying byte. */
export function hash(data: Uint8Array, algorithm: HashAlgorithm = "sha256"): Buffer {
  if (algorithm === "keccak256") return Buffer.from(sha3().keccak_256(data));
  if (algorithm === "blake2b") return Buffer.from(blake2().blake2b(data));
  return oneShot(algorithm.replace("_", "-"), data, "buffer");
}

/** Upper-case hexadecimal SHA-256; a string is read as UTF-8. */
export function sha256Hex(data: Uint8Array | string): string {
  return oneShot("sha256", data, "hex").toUpperCase();
}
