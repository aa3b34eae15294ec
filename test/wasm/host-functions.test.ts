import { createHash, createHmac } from "node:crypto";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { describe, expect, test } from "vitest";
import { addressOf } from "../../src/protocol/address.js";
import { ContractFailure } from "../../src/protocol/contract/failure.js";
import { deriveKeyPair } from "../../src/protocol/crypto/keys.js";
import { toHex } from "../../src/support/hex.js";
import { asks, compile, publicFunction } from "./modules.js";
import { addressAt, errorOf, executionOf, keyOf, read, toData, toValue, transactionOf } from "./setting.js";

const [BOB, NOBODY, TOKEN] = ["bob", "nobody", "token"].map((name) => addressAt(name));
const ok = (value) => ({ ok: { value }, error: null });
const error = (message) => ({ ok: null, error: message });
const ask = (method, params, setting = {}) =>
  toData(read(compile({ f: publicFunction(asks(method, params)) }), "f", executionOf(setting)));

describe("the chain", () => {
  const token = { tokenAddress: TOKEN, tokenId: 1, amount: 2n };
  const first = transactionOf("bob", { content: "\u0000\u0001", tokenTransfers: [{ to: NOBODY, ...token }] });
  const onChain = (address) => ([BOB, first.address].includes(address) ? first : undefined);
  const host = {
    genesisAddress: (address) => (onChain(address) ? BOB : address),
    lastAddress: (address) => onChain(address)?.address ?? address,
    previousAddress: addressOf,
    firstTransaction: onChain,
    lastTransaction: onChain,
    transaction: (address) => (address === first.address ? first : undefined),
    balance: () => ({ uco: 3n, tokens: [token] }),
  };
  const tokenJson = { tokenAddress: { hex: TOKEN }, tokenId: 1, amount: 2 };
  const ledger = { uco: { transfers: [] }, token: { transfers: [{ to: { hex: NOBODY }, ...tokenJson }] } };
  const firstJson = { type: "transfer", data: { code: "", content: "0001", ledger } };

  test.each([
    ["getBalance", BOB, ok({ uco: 3, token: [tokenJson] })],
    ["getGenesisAddress", first.address.toLowerCase(), ok({ hex: BOB })],
    ["getFirstTransactionAddress", BOB, ok({ hex: first.address })],
    ["getFirstTransactionAddress", NOBODY, error("not found")],
    ["getLastAddress", BOB, ok({ hex: first.address })],
    ["getLastAddress", "00", error("not found")],
    ["getPreviousAddress", keyOf("bob"), ok({ hex: BOB })],
    ["getPreviousAddress", "00", error("invalid previous public key")],
    ["getGenesisPublicKey", keyOf("bob", 1), ok({ hex: keyOf("bob") })],
    ["getGenesisPublicKey", keyOf("nobody"), ok({ hex: keyOf("nobody") })],
    ["getTransaction", first.address, ok(firstJson)],
    ["getTransaction", BOB, error("not found")],
    ["getLastTransaction", BOB, ok(firstJson)],
    ["getLastTransaction", NOBODY, error("not found")],
    ["getBalance", "0000ab", ok({ uco: 0, token: [] })],
    ["getGenesisAddress", "0000ab", ok({ hex: "0000AB" })],
    ["getGenesisAddress", "ab", error("network issue")],
    ["getGenesisAddress", "nowhere", error("network issue")],
    ["getFirstTransactionAddress", "ab", error("not found")],
    ["getGenesisPublicKey", "ab", ok({ hex: "AB" })],
    ["getGenesisPublicKey", "", error("not found")],
    ["getTransaction", `${BOB}00`, error("not found")],
    ["getLastTransaction", "", error("not found")],
    ["decryptWithStorageNonce", "nowhere", error("decryption failed")],
  ])("%s (%#)", (method, hex, answer) => {
    expect(ask(method, { hex }, { host })).toEqual(answer);
  });

  test("getBalance finds nothing at a later address of a chain, and warns", () => {
    const execution = executionOf({ host });
    const answer = read(compile({ f: publicFunction(asks("getBalance", { hex: first.address })) }), "f", execution);
    expect(toData(answer)).toEqual(ok({ uco: 0, token: [] }));
    expect(execution.warnings).toMatchObject([
      { code: "wasm-balance-not-genesis", hint: expect.stringContaining(BOB) },
    ]);
  });

  test.each([
    [32, []],
    [33, ["list-order"]],
  ])("getBalance of %i tokens warns of %j", (length, codes) => {
    const tokens = Array.from({ length }, (_, tokenId) => ({ ...token, tokenId }));
    const execution = executionOf({ host: { balance: () => ({ uco: 0n, tokens }) } });
    read(compile({ f: publicFunction(asks("getBalance", { hex: BOB })) }), "f", execution);
    expect(execution.warnings.map(({ code }) => code)).toEqual(codes);
  });

  test("a malformed request ends the execution", () => {
    expect(() => ask("getBalanse", {})).toThrow(/no method "getBalanse". Did you mean "getBalance"/);
    expect(() => ask("constructor", {})).toThrow(/no method "constructor"/);
    expect(() => ask("getBalance", { hex: "0" })).toThrow(/getBalance.params must be hexadecimal/);
    expect(() => ask("getGenesisPublicKey", { hex: "key" })).toThrow(/params must be hexadecimal/);
    expect(() => ask("getTransaction", { hex: "00" })).toThrow(/getTransaction.params must be an address/);
  });
});

describe("callFunction", () => {
  const params = { address: { hex: BOB }, functionName: "f", args: null };

  test("passes its arguments and returns the value", () => {
    const host = { callFunction: (...received) => received };
    expect(ask("callFunction", params, { host })).toEqual(ok([BOB, "f", []]));
    expect(ask("callFunction", { ...params, args: { n: 1 } }, { host })).toEqual(ok([BOB, "f", { n: 1 }]));
  });

  test("answers a name or arguments of the wrong type with an error", () => {
    expect(ask("callFunction", { ...params, functionName: 5 }).error).toMatch(/must have binary function got 5/);
    expect(ask("callFunction", { ...params, args: "x" }).error).toMatch(/must have list for args got "x"/);
  });

  test("spells what is not printable as hexadecimal", () => {
    const host = { callFunction: () => toValue({ "\u0001": ["\u0002", "text"] }).set(null, 1n) };
    expect(ask("callFunction", params, { host })).toEqual(ok({ "01": ["02", "text"], nil: 1 }));
  });

  test("returns the other contract's failure for the module to handle", () => {
    const callFunction = () => {
      throw new ContractFailure("contract_throw", "closed", { wireMessage: "closed - L3" });
    };
    expect(ask("callFunction", params, { host: { callFunction } })).toEqual(
      error("Contract.call_function failed with closed - L3"),
    );
  });

  test("shares the budget, which the caller cannot win back by handling the error", () => {
    const spinner = compile({ f: publicFunction("(loop (br 0))") });
    const meter = { steps: 0, depth: 0, httpCalls: 0 };
    const host = { callFunction: () => read(spinner, "f", executionOf({ meter })) };
    expect(errorOf(() => ask("callFunction", params, { host, meter })).kind).toBe("function_timeout");
  });
});

describe("secrets", () => {
  const storageNonce = Buffer.from("nonce");

  test.each(["sha256", "sha512", "sha3-256", "sha3-512"].map((name, at) => [name, at]))(
    "an HMAC with %s",
    (name, hashFunction) => {
      const key = createHash("sha256").update("noncecontract").digest();
      const hex = toHex(createHmac(name, key).update(Buffer.of(0xab)).digest());
      expect(ask("hmacWithStorageNonce", { data: { hex: "ab" }, hashFunction }, { host: { storageNonce } })).toEqual(
        ok({ hex }),
      );
    },
  );

  test("a signature recovers the contract's secp256k1 key", () => {
    const digest = Buffer.alloc(32, 7);
    const { r, s, v } = ask("signWithRecovery", { hex: toHex(digest) }).ok.value;
    const signature = secp256k1.Signature.fromHex(r.hex + s.hex).addRecoveryBit(v);
    const { publicKey } = deriveKeyPair(Buffer.from("contract"), 0, "secp256k1");
    expect(toHex(signature.recoverPublicKey(digest).toBytes(false))).toBe(publicKey.slice(4));
  });

  test("decryption gives hexadecimal", () => {
    const decrypting = (clear) => ({ host: { decryptWithStorageNonce: () => clear && Buffer.from(clear) } });
    expect(ask("decryptWithStorageNonce", { hex: "00" }, decrypting("hi"))).toEqual(ok({ hex: "6869" }));
    expect(ask("decryptWithStorageNonce", { hex: "00" }, decrypting("c0de"))).toEqual(ok({ hex: "c0de" }));
    expect(ask("decryptWithStorageNonce", { hex: "00" }, decrypting(undefined))).toEqual(error("decryption failed"));
  });

  test("errors that the module can handle", () => {
    expect(ask("hmacWithStorageNonce", { data: { hex: "" }, hashFunction: 4 })).toEqual(error("Invalid hash function"));
    expect(ask("signWithRecovery", { hex: "00" }).error).toMatch(/32 bytes, and was given 1/);
    expect(ask("signWithRecovery", { hex: "00" }, { seed: () => undefined })).toEqual(error("Missing contract seed"));
  });
});

describe("HTTP", () => {
  const request = { uri: "https://api.test/a", method: 2, headers: [{ key: "k", value: "v" }], body: "b" };
  const answering = (outcome) => ({ host: { http: (requests) => requests.map(() => outcome) } });

  test("sends what the module asks for", () => {
    const host = { http: (requests) => requests.map((sent) => ({ status: 201, body: JSON.stringify(sent) })) };
    const { status, body } = ask("request", request, { host }).ok.value;
    expect([status, JSON.parse(body)]).toEqual([
      201,
      { url: request.uri, method: "POST", headers: { k: "v" }, body: "b" },
    ]);
    const many = ask(
      "requestMany",
      [
        { ...request, method: 0 },
        { ...request, method: "PUT" },
      ],
      { host },
    ).ok.value;
    expect(many.map(({ body }) => JSON.parse(body).method)).toEqual(["GET", "PUT"]);
  });

  test("keeps to the limits", () => {
    const large = answering({ status: 200, body: "x".repeat(150_000) });
    expect(ask("requestMany", [request, request], large).error).toMatch(/bigger than threshold/);
    expect(ask("requestMany", Array(6).fill(request), large).error).toMatch(/too many requests/);
    expect(ask("request", request, { meter: { steps: 0, depth: 0, httpCalls: 1 } }).error).toMatch(/more than once/);
    expect(ask("request", request, answering({ fault: "timeout", message: "" })).error).toMatch(/timed out/);
    expect(() => ask("request", { ...request, method: 9 })).toThrow(/method must be one of GET/);
  });

  test.each([
    [{ uri: null }, "Http module received invalid url, got nil"],
    [{ body: 1 }, "Http module was called with invalid body, got 1"],
    [{ headers: [{ key: "a", value: 1 }] }, 'Http module was called with invalid headers, got %{"a" => 1}'],
  ])("answers %j with an error", (change, message) => {
    expect(ask("request", { ...request, ...change })).toEqual(error(message));
  });

  test("a suspension passes through the module untouched", () => {
    const suspension = toValue({ waiting: true });
    const http = () => {
      throw suspension;
    };
    expect(errorOf(() => ask("request", request, { host: { http } }))).toBe(suspension);
  });
});
