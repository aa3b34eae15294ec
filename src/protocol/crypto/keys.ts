import {
  createECDH,
  createPrivateKey,
  createPublicKey,
  type JsonWebKey,
  sign as signWith,
  verify as verifyWith,
} from "node:crypto";
import { fromHex, type Hex, isHex, toHex } from "../../support/hex.js";
import { lazy } from "../../support/lazy.js";
import { type Address, addressOf } from "../address.js";
import { curve25519 } from "./curve25519.js";
import { hash } from "./hash.js";

/** In the order of their identifying bytes. */
export const CURVES = ["ed25519", "P256", "secp256k1"] as const;
export type Curve = (typeof CURVES)[number];

/** Key sizes in bytes, by curve byte. The fourth is BLS, which is well-formed in a key but signs no transaction. */
export const PUBLIC_KEY_SIZES: readonly number[] = [32, 65, 65, 48];

/** The second byte of a key says where it was made. */
export const KEY_ORIGINS = { wallet: 0, software: 1 } as const;

const OPENSSL_NAMES = { P256: "prime256v1", secp256k1: "secp256k1" } as const;

export interface KeyPair {
  readonly curve: Curve;
  /** With its curve and origin bytes. */
  readonly publicKey: Hex;
  /** The bare 32 bytes. */
  readonly privateKey: Buffer;
  sign(data: Uint8Array): Hex;
}

/** Takes either case. */
export function isPublicKey(text: string): boolean {
  const size = PUBLIC_KEY_SIZES[Number.parseInt(text.slice(0, 2), 16)];
  return size !== undefined && text.length === (2 + size) * 2 && isHex(text);
}

export function curveOf(publicKey: Hex): Curve | undefined {
  return CURVES[Number.parseInt(publicKey.slice(0, 2), 16)];
}

export function originOf(publicKey: Hex): number {
  return Number.parseInt(publicKey.slice(2, 4), 16);
}

export function ecdhOn(curve: Exclude<Curve, "ed25519">, privateKey: Buffer) {
  const ecdh = createECDH(OPENSSL_NAMES[curve]);
  ecdh.setPrivateKey(privateKey);
  return ecdh;
}

// Keys go through JWK because node:crypto imports it many times quicker than DER.
function publicJwk(curve: Exclude<Curve, "ed25519">, key: Buffer): JsonWebKey {
  const crv = curve === "P256" ? "P-256" : curve;
  return { kty: "EC", crv, x: key.toString("base64url", 1, 33), y: key.toString("base64url", 33) };
}

export function keyPairFrom(privateKey: Buffer, curve: Curve, origin: number = KEY_ORIGINS.software): KeyPair {
  const prefix = `0${CURVES.indexOf(curve)}${origin.toString(16).toUpperCase().padStart(2, "0")}`;
  if (curve === "ed25519") {
    const { point, sign } = curve25519().signer(privateKey);
    return { curve, privateKey, publicKey: prefix + toHex(point), sign: (data) => toHex(sign(data)) };
  }
  const point = ecdhOn(curve, privateKey).getPublicKey();
  const key = lazy(() =>
    createPrivateKey({ format: "jwk", key: { ...publicJwk(curve, point), d: privateKey.toString("base64url") } }),
  );
  return {
    curve,
    privateKey,
    publicKey: prefix + toHex(point),
    sign: (data) => toHex(signWith("sha256", data, key())),
  };
}

/** The key at each index of a chain. */
export function keysOf(seed: Uint8Array, curve: Curve = "ed25519", origin?: number): (index: number) => KeyPair {
  const master = hash(seed, "sha512");
  const message = Buffer.concat([master.subarray(0, 32)], 36);
  const entropy = master.subarray(32);
  return (index) => {
    message.writeUInt32BE(index, 32);
    return keyPairFrom(curve25519().halfHmac(entropy, message), curve, origin);
  };
}

export function deriveKeyPair(seed: Uint8Array, index: number, curve?: Curve, origin?: number): KeyPair {
  return keysOf(seed, curve, origin)(index);
}

export function deriveAddress(seed: Uint8Array, index: number, curve: Curve = "ed25519"): Address {
  return addressOf(deriveKeyPair(seed, index, curve).publicKey);
}

export type Verifier = (data: Uint8Array, signature: Hex) => boolean;

/** Imports the key once, for many checks. A key that is no point of its curve verifies nothing. */
export function verifierFor(publicKey: Hex): Verifier {
  const curve = curveOf(publicKey);
  const point = fromHex(publicKey.slice(4));
  if (curve === "ed25519") {
    const verify = curve25519().verifier(point);
    return (data, signature) => verify(data, fromHex(signature));
  }
  if (!curve || point[0] !== 4) return () => false;
  try {
    const key = createPublicKey({ format: "jwk", key: publicJwk(curve, point) });
    return (data, signature) => verifyWith("sha256", data, key, fromHex(signature));
  } catch {
    return () => false;
  }
}
