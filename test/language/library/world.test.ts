import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { transactionConstants } from "../../../src/language/library/constants.js";
import { inspectValue } from "../../../src/protocol/value/inspect-value.js";
import { GENESIS, transactionWith } from "../setting.js";
import { failure, run, shown } from "./evaluate.js";

const ALICE = `0000${"AA".repeat(32)}`;
const TOKEN = `0000${"70".repeat(32)}`;

describe("Http", () => {
  const outcomes = {
    ok: { status: 200, body: "fine" },
    big: { status: 200, body: "x".repeat(140_000) },
    slow: { fault: "timeout", message: "No answer in 2 s" },
  };
  const host = { http: (requests) => requests.map(({ url }) => outcomes[url.split("/").at(-1)]) };
  const url = (name) => `"https://mock.test/${name}"`;
  const many = (...names) => `[${names.map((name) => `[url: ${url(name)}]`).join(", ")}]`;

  it("hands the host the whole request", () => {
    const sent = [];
    const http = (requests) => sent.push(...requests) && [outcomes.ok];
    run(`Http.request(${url("ok")}, "PUT", [a: "1"], "text")`, { host: { http } });
    expect(sent).toEqual([{ url: "https://mock.test/ok", method: "PUT", headers: { a: "1" }, body: "text" }]);
  });

  it.each([
    [`Http.request_many(${many("slow", "ok")}, false)`, '[[status: -4001], [body: "fine", status: 200]]'],
    [`Http.request_many(${many("ok", "big", "big")}, false)`, "[[status: -4002], [status: -4002], [status: -4002]]"],
    [
      'Http.request_many([[url: "ftp://mock.test"], [url: "a b"], [body: 1]], false)',
      "[[status: -4004], [status: -4000], [status: -4000]]",
    ],
    [`List.at(Http.request_many(${many(...Array(6).fill("ok"))}, false), 5)`, "[status: -4003]"],
    [`Http.request(${url("ok")})\nHttp.request_many(${many("ok")}, false)`, "[[status: -4005]]"],
    [`Http.fetch(${url("slow")})`, '[body: "", status: -4001]'],
    [`List.uniq(Http.fetch_many([${Array(6).fill(url("ok"))}]))`, '[[body: "", status: -4003]]'],
  ])("%s", (body, expected) => expect(shown(body, { host })).toBe(expected));

  it.each([
    [`Http.request(${url("slow")})`, 'Http request timed out for url "https://mock.test/slow"'],
    [`Http.request(${url("ok")}, "GET", [a: 1])`, "Http module was called with invalid headers, got [a: 1]"],
    [`Http.fetch(${url("ok")})\nHttp.fetch(${url("ok")})`, "Http module got called more than once"],
  ])("%s raises", (body, message) => expect(failure(body, { host }).message).toBe(message));
});

describe("reads of the chain", () => {
  it("finds a token's balance by its address and id", () => {
    const host = { balance: () => ({ uco: 1n, tokens: [{ tokenAddress: TOKEN, tokenId: 2, amount: 150_000_000n }] }) };
    const body = `key = [token_address: 0x${TOKEN}, token_id: 2]
[Chain.get_token_balance(input, 0x${TOKEN}, 2), Chain.get_token_balance(input, 0x${TOKEN}), Chain.get_balance(input).tokens[key]]`;
    expect(shown(body, { host, input: ALICE })).toBe("[1.5, 0.0, 1.5]");
  });

  it("hashes a token's id from its definition and its chain", () => {
    const token = transactionWith({ content: '{"supply":1,"name":"Oak","type":"fungible"}' }, "token");
    const host = { transaction: () => token, genesisAddress: () => GENESIS };
    const hashed = `{"decimals":8,"genesis_address":"${GENESIS}","name":"Oak","properties":{},"symbol":""}`;
    expect(run("Token.fetch_id_from_address(input)", { host, input: TOKEN }).value).toBe(
      createHash("sha256").update(hashed).digest("hex").toUpperCase(),
    );
  });

  it("gives the calls that wait", () => {
    const takeQueuedCalls = () => [transactionWith({ content: "first" }), transactionWith({ content: "second" })];
    expect(shown("List.at(Contract.get_calls(), 1).content", { takeQueuedCalls })).toBe('"second"');
  });
});

describe("transactionConstants", () => {
  const ucoTransfers = [1n, 2n].map((amount) => ({ to: ALICE, amount }));
  const tokenTransfers = [0, 1].map((tokenId) => ({ to: ALICE, amount: 5n, tokenAddress: TOKEN, tokenId }));
  const transaction = transactionWith({ ucoTransfers, tokenTransfers });

  it("sums UCO by address, in floats or in units", () => {
    const sum = (version) => transactionConstants(transaction, { version }).get("uco_transfers").get(ALICE);
    expect([sum(1), sum(0)]).toEqual([3e-8, 3n]);
  });

  it("lists an address's token transfers last first", () => {
    const transfers = transactionConstants(transaction, { version: 1 }).get("token_transfers").get(ALICE);
    expect(transfers.map((transfer) => transfer.get("token_id"))).toEqual([1n, 0n]);
  });

  it.each([
    [0, "[[], nil]"],
    [1, "[Map.new(), nil]"],
  ])("in version %i has empty movements for a transaction without a stamp", (version, expected) => {
    const constants = transactionConstants({ ...transaction, stamp: undefined }, { version });
    expect(inspectValue(["uco_movements", "timestamp"].map((field) => constants.get(field)))).toBe(expected);
  });

  it("keeps its keys in order", () => {
    const { keys } = transactionConstants(transaction, { version: 1, balance: { uco: 0n, tokens: [] } });
    expect(keys).toEqual(keys.toSorted());
  });
});

describe("the next transaction", () => {
  it("keeps a token transfer's id and floors its amount", () => {
    const { next } = run(
      `Contract.add_token_transfer(to: input, amount: 0.000000019, token_address: 0x${TOKEN}, token_id: 3)`,
      { input: ALICE },
    );
    expect(next.data.tokenTransfers).toEqual([{ to: ALICE, amount: 1n, tokenAddress: TOKEN, tokenId: 3 }]);
  });

  it("moves to version 4 for a WebAssembly contract", () => {
    const { next } = run('Contract.set_contract(bytecode: "0aFF", manifest: [abi: 1])');
    expect([next.version, next.data.code, next.data.contract.bytecode.toString("hex")]).toEqual([4, "", "0aff"]);
  });

  it("refuses a call that no transaction can hold", () => {
    const { message } = failure('Contract.add_recipient(address: input, action: "go", args: nil)', { input: ALICE });
    expect(message).toBe("The args of Contract.add_recipient must be a list, but it is nil");
  });
});

describe("Chain.get_genesis_address", () => {
  it("warns of text that is no address", () => {
    expect(run('Chain.get_genesis_address("nobody")')).toMatchObject({
      value: "6E6F626F6479",
      warnings: ["not-an-address"],
    });
    const host = { genesisAddress: () => GENESIS };
    expect(run(`Chain.get_genesis_address("${ALICE}")`, { host })).toMatchObject({ value: GENESIS, warnings: [] });
  });
});
