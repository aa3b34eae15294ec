import {
  createHmac,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  type KeyObject,
  sign,
  verify,
} from "node:crypto";
import { lazy, lazyRequire } from "../../support/lazy.js";

export type Verify = (data: Uint8Array, signature: Uint8Array) => boolean;

/** Ed25519 and X25519 on bare keys of 32 bytes. Every implementation gives the same bytes and the same verdicts. */
export interface Curve25519 {
  signer(privateKey: Buffer): { readonly point: Buffer; sign(data: Uint8Array): Buffer };
  verifier(point: Buffer): Verify;
  /** The first half of HMAC-SHA-512 under a key of 32 bytes, from which a chain's private keys come. */
  halfHmac(key: Buffer, data: Buffer): Buffer;
  /** The X25519 public key. */
  exchangePoint(privateKey: Buffer): Buffer;
  /** Throws if the peer's key has a small order. */
  sharedSecret(privateKey: Buffer, peer: Uint8Array): Buffer;
}

const KEY_SIZE = 32;
const SIGNATURE_SIZE = 64;

/** RFC 8410. A private JWK would be quicker to import, but it must state the public key, which is not known yet. */
const PKCS8_HEADERS = { Ed25519: "302e020100300506032b657004220420", X25519: "302e020100300506032b656e04220420" };
type Algorithm = keyof typeof PKCS8_HEADERS;

function importPrivate(algorithm: Algorithm, privateKey: Buffer): KeyObject {
  const key = Buffer.concat([Buffer.from(PKCS8_HEADERS[algorithm], "hex"), privateKey]);
  return createPrivateKey({ format: "der", type: "pkcs8", key });
}

function importPublic(crv: Algorithm, point: Uint8Array): KeyObject {
  return createPublicKey({ format: "jwk", key: { kty: "OKP", crv, x: Buffer.from(point).toString("base64url") } });
}

const pointOf = (key: KeyObject) =>
  Buffer.from(createPublicKey(key).export({ format: "jwk" }).x as string, "base64url");

export const openssl: Curve25519 = {
  signer(privateKey) {
    const key = importPrivate("Ed25519", privateKey);
    return { point: pointOf(key), sign: (data) => sign(null, data, key) };
  },
  verifier(point) {
    const key = lazy(() => importPublic("Ed25519", point));
    return (data, signature) => {
      try {
        return verify(null, data, key(), signature);
      } catch {
        return false;
      }
    };
  },
  halfHmac: (key, data) => createHmac("sha512", key).update(data).digest().subarray(0, KEY_SIZE),
  exchangePoint: (privateKey) => pointOf(importPrivate("X25519", privateKey)),
  sharedSecret: (privateKey, peer) =>
    diffieHellman({ privateKey: importPrivate("X25519", privateKey), publicKey: importPublic("X25519", peer) }),
};

/** Results are written into the first arguments. */
interface SodiumAddon {
  crypto_sign_seed_keypair(point: Buffer, secretKey: Buffer, seed: Buffer): void;
  crypto_sign_detached(signature: Buffer, data: Uint8Array, secretKey: Buffer): void;
  crypto_sign_verify_detached(signature: Uint8Array, data: Uint8Array, point: Buffer): boolean;
  crypto_auth(code: Buffer, data: Buffer, key: Buffer): void;
  crypto_scalarmult_base(point: Buffer, privateKey: Buffer): void;
  crypto_scalarmult(secret: Buffer, privateKey: Buffer, peer: Uint8Array): void;
}

// The package's own entry takes ten times as long to find this file as the file takes to load.
const addon = lazyRequire<SodiumAddon>(
  `sodium-native/prebuilds/${process.platform}-${process.arch}/sodium-native.node`,
);

function filled(size: number, fill: (output: Buffer) => void): Buffer {
  const output = Buffer.allocUnsafe(size);
  fill(output);
  return output;
}

/** Two to three times as quick as OpenSSL. Undefined where the optional package is absent or has no binary. */
export function loadSodium(): Curve25519 | undefined {
  let sodium: SodiumAddon;
  try {
    sodium = addon();
  } catch {
    return undefined;
  }
  return {
    signer(privateKey) {
      const secretKey = Buffer.allocUnsafe(2 * KEY_SIZE);
      return {
        point: filled(KEY_SIZE, (point) => sodium.crypto_sign_seed_keypair(point, secretKey, privateKey)),
        sign: (data) => filled(SIGNATURE_SIZE, (signature) => sodium.crypto_sign_detached(signature, data, secretKey)),
      };
    },
    verifier(point) {
      // libsodium refuses points of small order, which OpenSSL may accept, and the real node verifies with OpenSSL.
      const lastWord = openssl.verifier(point);
      return (data, signature) =>
        (point.length === KEY_SIZE &&
          signature.length === SIGNATURE_SIZE &&
          sodium.crypto_sign_verify_detached(signature, data, point)) ||
        lastWord(data, signature);
    },
    halfHmac: (key, data) => filled(KEY_SIZE, (code) => sodium.crypto_auth(code, data, key)),
    exchangePoint: (privateKey) => filled(KEY_SIZE, (point) => sodium.crypto_scalarmult_base(point, privateKey)),
    sharedSecret: (privateKey, peer) =>
      filled(KEY_SIZE, (secret) => sodium.crypto_scalarmult(secret, privateKey, peer)),
  };
}

export const curve25519 = lazy(() => loadSodium() ?? openssl);
