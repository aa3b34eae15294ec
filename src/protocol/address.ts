import { DevnodeError } from "../support/errors.js";
import { fromHex, type Hex, isHex } from "../support/hex.js";
import { HASH_SIZES, sha256Hex } from "./crypto/hash.js";

/** A curve byte, a hash byte, and the hash of a public key. */
export type Address = Hex;

export const BURN_ADDRESS: Address = "00".repeat(34);

const CURVE_COUNT = 4;
const USUAL_ADDRESS = /^0[0-3]00[0-9A-F]{64}$/;

/** Takes either case. */
export function isAddress(text: string): boolean {
  const digestSize = HASH_SIZES[Number.parseInt(text.slice(2, 4), 16)];
  return (
    digestSize !== undefined &&
    text.length === (2 + digestSize) * 2 &&
    Number.parseInt(text.slice(0, 2), 16) < CURVE_COUNT &&
    isHex(text)
  );
}

/** Reads an address as a person gives it: either case, with stray spaces or a leading 0x. */
export function parseAddress(text: string): Address {
  if (USUAL_ADDRESS.test(text)) return text;
  const digits = text.trim().replace(/^0x/i, "");
  if (isAddress(digits)) return digits.toUpperCase();
  throw new DevnodeError(
    "invalid_address",
    `${JSON.stringify(text.slice(0, 140))} is not an address: expected 68 hexadecimal digits, usually starting with 0000`,
  );
}

// Signing and validating a transaction ask for the same few addresses many times.
const recent = new Map<Hex, Address>();
const MAX_RECENT = 256;

export function addressOf(publicKey: Hex): Address {
  let address = recent.get(publicKey);
  if (address) return address;
  address = `${publicKey.slice(0, 2)}00${sha256Hex(fromHex(publicKey))}`;
  if (recent.size === MAX_RECENT) recent.clear();
  recent.set(publicKey, address);
  return address;
}
