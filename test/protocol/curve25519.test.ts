import { ed25519, x25519 } from "@noble/curves/ed25519.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { curve25519, loadSodium, openssl } from "../../src/protocol/crypto/curve25519.js";

const key = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => Buffer.from(bytes));
const message = fc.uint8Array({ maxLength: 300 });

test("libsodium is used where it has a binary", () => {
  expect(curve25519()).not.toBe(openssl);
});

describe.each([
  ["OpenSSL", openssl],
  ["libsodium", loadSodium()],
])("%s", (_name, curve) => {
  test("derives and signs the bytes that noble does", () => {
    const property = fc.property(key, message, (privateKey, data) => {
      const { point, sign } = curve.signer(privateKey);
      expect(point).toEqual(Buffer.from(ed25519.getPublicKey(privateKey)));
      expect(sign(data)).toEqual(Buffer.from(ed25519.sign(data, privateKey)));
    });
    fc.assert(property, { numRuns: 25 });
  });

  test("agrees on the secret that noble does", () => {
    const property = fc.property(key, key, (mine, theirs) => {
      const peer = x25519.getPublicKey(theirs);
      expect(curve.exchangePoint(theirs)).toEqual(Buffer.from(peer));
      expect(curve.sharedSecret(mine, peer)).toEqual(Buffer.from(x25519.getSharedSecret(mine, peer)));
    });
    fc.assert(property, { numRuns: 10 });
    for (const peer of [Buffer.alloc(32), Buffer.alloc(5, 1)])
      expect(() => curve.sharedSecret(Buffer.alloc(32, 1), peer)).toThrow();
  });

  test("verifies a signature, and none that is changed, cut or lengthened", () => {
    const property = fc.property(key, message, fc.nat(511), (privateKey, data, bit) => {
      const { point, sign } = curve.signer(privateKey);
      const signature = sign(data);
      const changed = signature.map((byte, index) => (index === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
      const tried = [signature, changed, signature.subarray(1), Buffer.concat([signature, Buffer.of(0)])];
      expect(tried.map((each) => curve.verifier(point)(data, each))).toEqual([true, false, false, false]);
      expect(curve.verifier(point.subarray(1))(data, signature)).toBe(false);
    });
    fc.assert(property, { numRuns: 50 });
  });

  test("leaves the verdict on a key of small order to OpenSSL", () => {
    const identity = Buffer.concat([Buffer.of(1), Buffer.alloc(31)]);
    const signed = [Buffer.from("anything"), Buffer.concat([identity, Buffer.alloc(32)])];
    expect(curve.verifier(identity)(...signed)).toBe(openssl.verifier(identity)(...signed));
  });
});
