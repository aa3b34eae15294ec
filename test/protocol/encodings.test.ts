import Archethic, { Crypto, Utils } from "@archethicjs/sdk";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatAmount, fromUnits, parseAmount, toUnits } from "../../src/protocol/amount.js";
import { ecDecrypt, openOwnership, ownershipOf } from "../../src/protocol/crypto/encryption.js";
import { CURVES, deriveAddress, deriveKeyPair, ecdhOn, verifierFor } from "../../src/protocol/crypto/keys.js";
import { SDK_ORIGIN_PUBLIC_KEY, sdkOriginKey } from "../../src/protocol/transaction/sign-transaction.js";
import { decodeTransaction, encodeTransaction } from "../../src/protocol/transaction/transaction-encoding.js";
import { formatFloat } from "../../src/protocol/value/float.js";
import { JsonError, parseJson } from "../../src/protocol/value/parse-json.js";
import { indentJson, valueToJson } from "../../src/protocol/value/print-json.js";
import { bytesToText, compareText, textToBytes } from "../../src/protocol/value/text.js";
import { identical, ValueMap } from "../../src/protocol/value/value.js";
import { decodeValue, encodeValue } from "../../src/protocol/value/value-encoding.js";
import { DevnodeError } from "../../src/support/errors.js";
import { toHex } from "../../src/support/hex.js";
import { decodeText } from "../../src/support/text-file.js";

const holds = (...args) => fc.assert(fc.property(...args), { seed: 11, numRuns: 1000 });
const failsOnlyWith = (type, read) => (input) => {
  try {
    read(input);
    return true;
  } catch (error) {
    return error instanceof type;
  }
};

const SEED = "5e".repeat(32);
const seed = Buffer.from(SEED, "hex");

describe.each(CURVES)("on %s, as the official SDK has it", (curve) => {
  const theirs = Crypto.deriveKeyPair(SEED, 3, curve);
  const ours = deriveKeyPair(seed, 3, curve);

  test("keys, addresses and signatures", () => {
    expect([ours.publicKey, deriveAddress(seed, 3, curve)]).toEqual(
      [theirs.publicKey, Crypto.deriveAddress(SEED, 3, curve)].map(toHex),
    );
    const signature = toHex(Crypto.sign(seed, theirs.privateKey));
    expect([seed, Buffer.of(1)].map((data) => verifierFor(ours.publicKey)(data, signature))).toEqual([true, false]);
    expect(Crypto.verify(ours.sign(seed), seed, theirs.publicKey)).toBe(true);
  });

  /** The SDK drops a shared secret's leading zero, which spoils one cipher in 256 for any other reader. */
  function theirCipher() {
    const cipher = Buffer.from(Crypto.ecEncrypt(seed, theirs.publicKey));
    const isSpoilt =
      curve !== "ed25519" && ecdhOn(curve, ours.privateKey).computeSecret(cipher.subarray(0, 65))[0] === 0;
    return isSpoilt ? theirCipher() : cipher;
  }

  test("encryption both ways", () => {
    expect(ecDecrypt(theirCipher(), ours)).toEqual(seed);
    const ownership = ownershipOf(seed, ours.publicKey);
    const key = Crypto.ecDecrypt(ownership.authorizedKeys[0].encryptedSecretKey, theirs.privateKey);
    expect(Buffer.from(Crypto.aesDecrypt(ownership.secret, key))).toEqual(seed);
    expect(openOwnership(ownership, deriveKeyPair(seed, 4, curve))).toBeUndefined();
  });
});

test("a transaction is encoded as the SDK signs it", () => {
  const to = deriveAddress(seed, 9);
  const built = new Archethic("http://localhost").transaction
    .new()
    .setType("contract")
    .setCode("é")
    .setContent("note")
    .addUCOTransfer(to, 5n)
    .addTokenTransfer(to, 7n, to, 300)
    .addRecipient(to, "vote", [-1, 0.5, "x", [true, null], { a: 1 }])
    .build(SEED, 0)
    .originSign(Utils.originPrivateKey);
  const signature = Buffer.from(built.originSignature);
  const bytes = Buffer.concat([built.originSignaturePayload(), Buffer.of(signature.length), signature, Buffer.of(0)]);
  const transaction = decodeTransaction(bytes);
  expect(valueToJson(transaction.data.recipients[0].args)).toBe('[-1,0.5,"x",[true,null],{"a":1}]');
  expect(transaction.data.tokenTransfers).toEqual([{ to, tokenAddress: to, amount: 7n, tokenId: 300 }]);
  const encoded = encodeTransaction(transaction);
  expect(encoded.bytes).toEqual(bytes);
  expect(verifierFor(sdkOriginKey().publicKey)(encoded.signedByOriginKey, transaction.signatures.originSignature)).toBe(
    true,
  );
  expect(sdkOriginKey().publicKey).toBe(SDK_ORIGIN_PUBLIC_KEY);
});

describe("values", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      fc.constantFrom(null, true, false),
      fc.bigInt(),
      fc.integer({ min: -1e14, max: 1e14 }).map((units) => units / 1e8),
      fc.uint8Array().map(bytesToText),
      fc.array(tie("value")),
      fc.array(fc.tuple(tie("value"), tie("value"))).map((entries) => ValueMap.from(entries)),
    ),
  }));

  const piece = fc.oneof(
    fc.constantFrom("a", "é", "日", "🌳", "🌴", "💀").map(Buffer.from),
    fc.uint8Array({ min: 0x80, maxLength: 2 }),
  );
  const mixedBytes = fc.array(piece).map(Buffer.concat);

  test("survive storing", () => holds(value, (each) => identical(decodeValue(encodeValue(each)), each)));

  test("floats are cut towards zero when stored", () => {
    expect(decodeValue(encodeValue([0.123456789, -0.123456789, 1e21, 2.0]))).toEqual([
      0.12345678, -0.12345678, 1e21, 2,
    ]);
  });

  test("any bytes survive as text, and keep their order", () =>
    holds(mixedBytes, mixedBytes, mixedBytes, (shared, left, right) => {
      const [a, b] = [Buffer.concat([shared, left]), Buffer.concat([shared, right])];
      expect(textToBytes(bytesToText(a))).toEqual(Buffer.from(a));
      expect(Math.sign(compareText(bytesToText(a), bytesToText(b)))).toBe(Buffer.compare(a, b));
    }));

  test.each([decodeValue, decodeTransaction])("%o fails only with its own error", (decode) =>
    holds(fc.uint8Array({ max: 6, size: "medium" }).map(Buffer.from), failsOnlyWith(DevnodeError, decode)),
  );
});

describe("JSON", () => {
  test("keeps integers whole and apart from floats", () => {
    const text = '{"__proto__":[1,1.0,-9007199254740993,1.0e-7],"a":"\\n"}';
    expect(valueToJson(parseJson(text))).toBe(text);
  });

  test("reads and lays out what JSON.stringify writes", () =>
    holds(fc.jsonValue(), (data) => {
      const text = JSON.stringify(data);
      expect(JSON.parse(valueToJson(parseJson(text)))).toEqual(JSON.parse(text));
      expect(indentJson(text)).toBe(JSON.stringify(data, null, 2));
    }));

  test("fails only with its own error", () => {
    holds(
      fc.string({ unit: fc.constantFrom(...'{}[]",:\\u0-1.e ', "true", "\ud800") }),
      failsOnlyWith(JsonError, parseJson),
    );
    expect(() => parseJson("[".repeat(100_000))).toThrow(/nested over 512/);
  });
});

test.each([
  [100, "100.0"],
  [1000, "1.0e3"],
  [0.001, "0.001"],
  [0.00001, "1.0e-5"],
  [-1234.5, "-1234.5"],
])("the float %d is spelled %s", (value, text) => {
  expect(formatFloat(value)).toBe(text);
});

test("amounts go to decimals and back without loss", () => {
  holds(fc.bigInt(0n, 2n ** 64n - 1n), (units) => parseAmount(formatAmount(units)) === units);
  holds(fc.bigInt(0n, 10n ** 15n), (units) => toUnits(fromUnits(units)) === units);
  expect([0.29, -0.000000001, 1e21].map(toUnits)).toEqual([29_000_000n, -1n, 10n ** 29n]);
  for (const bad of ["1,5", "0.000000001", "-1", "1e30", ""]) expect(() => parseAmount(bad)).toThrow(DevnodeError);
});

test("text loads the same however it was saved", () => {
  const saved = "a = 1\r\n# été\r\n";
  const marked = `\ufeff${saved}`;
  const utf16 = [saved, marked].flatMap((text) => [
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]);
  for (const bytes of [Buffer.from(saved), Buffer.from(marked), ...utf16])
    expect(decodeText(bytes, "f")).toBe("a = 1\n# été\n");
  expect(() => decodeText(Buffer.from(saved, "latin1"), "f")).toThrow(/line 2/);
});
