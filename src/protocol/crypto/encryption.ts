import { createCipheriv, createDecipheriv, createHmac, randomBytes } from "node:crypto";
import { DevnodeError } from "../../support/errors.js";
import { fromHex, type Hex, toHex } from "../../support/hex.js";
import { lazyRequire } from "../../support/lazy.js";
import type { Ownership } from "../transaction/transaction.js";
import { curve25519 } from "./curve25519.js";
import { hash } from "./hash.js";
import { curveOf, ecdhOn, type KeyPair } from "./keys.js";

const edwards = lazyRequire<typeof import("@noble/curves/ed25519.js")>("@noble/curves/ed25519.js");

const TAG_SIZE = 16;
const IV_SIZE = 12;

function seal(data: Uint8Array, key: Uint8Array, iv: Uint8Array): Buffer {
  const cipher = createCipheriv("aes-256-gcm", key, iv);
  const encrypted = Buffer.concat([cipher.update(data), cipher.final()]);
  return Buffer.concat([cipher.getAuthTag(), encrypted]);
}

function open(sealed: Buffer, key: Uint8Array, iv: Uint8Array): Buffer {
  const decipher = createDecipheriv("aes-256-gcm", key, iv, { authTagLength: TAG_SIZE });
  decipher.setAuthTag(sealed.subarray(0, TAG_SIZE));
  return Buffer.concat([decipher.update(sealed.subarray(TAG_SIZE)), decipher.final()]);
}

export function aesEncrypt(data: Uint8Array, key: Uint8Array, iv: Uint8Array = randomBytes(IV_SIZE)): Buffer {
  return Buffer.concat([iv, seal(data, key, iv)]);
}

/** Undefined if the key is not the cipher's. */
export function aesDecrypt(cipher: Buffer, key: Uint8Array): Buffer | undefined {
  try {
    return open(cipher.subarray(IV_SIZE), key, cipher.subarray(0, IV_SIZE));
  } catch {
    return undefined;
  }
}

function keyAndIv(sharedSecret: Buffer): [key: Buffer, iv: Buffer] {
  const iv = createHmac("sha256", hash(sharedSecret)).update("0").digest();
  return [createHmac("sha256", iv).update("1").digest(), iv];
}

export function ecEncrypt(data: Uint8Array, publicKey: Hex, ephemeralKey: Buffer = randomBytes(32)): Buffer {
  const curve = curveOf(publicKey);
  const peer = fromHex(publicKey.slice(4));
  if (!curve) throw new DevnodeError("invalid_key", `Cannot encrypt for ${publicKey}: its curve is not supported`);
  if (curve === "ed25519") {
    const shared = curve25519().sharedSecret(ephemeralKey, edwards().ed25519.utils.toMontgomery(peer));
    return Buffer.concat([curve25519().exchangePoint(ephemeralKey), seal(data, ...keyAndIv(shared))]);
  }
  const ecdh = ecdhOn(curve, ephemeralKey);
  return Buffer.concat([ecdh.getPublicKey(), seal(data, ...keyAndIv(ecdh.computeSecret(peer)))]);
}

/** Undefined if the cipher was not made for this key. */
export function ecDecrypt(cipher: Buffer, { curve, privateKey }: KeyPair): Buffer | undefined {
  const peer = cipher.subarray(0, curve === "ed25519" ? 32 : 65);
  try {
    const shared =
      curve === "ed25519"
        ? curve25519().sharedSecret(hash(privateKey, "sha512").subarray(0, 32), peer)
        : ecdhOn(curve, privateKey).computeSecret(peer);
    return open(cipher.subarray(peer.length), ...keyAndIv(shared));
  } catch {
    return undefined;
  }
}

/** Encrypts a secret for one key. Its randomness comes from the secret, so that the same inputs give the same chain. */
export function ownershipOf(secret: Uint8Array, publicKey: Hex): Ownership {
  const derive = (purpose: string) => createHmac("sha256", secret).update(`${purpose}:${publicKey}`).digest();
  const key = derive("key");
  return {
    secret: toHex(aesEncrypt(secret, key, derive("iv").subarray(0, IV_SIZE))),
    authorizedKeys: [{ publicKey, encryptedSecretKey: toHex(ecEncrypt(key, publicKey, derive("ephemeral"))) }],
  };
}

/** The secret of an ownership, if it was encrypted for this key. */
export function openOwnership({ secret, authorizedKeys }: Ownership, keyPair: KeyPair): Buffer | undefined {
  const entry = authorizedKeys.find(({ publicKey }) => publicKey === keyPair.publicKey);
  const key = entry && ecDecrypt(fromHex(entry.encryptedSecretKey), keyPair);
  return key && aesDecrypt(fromHex(secret), key);
}
