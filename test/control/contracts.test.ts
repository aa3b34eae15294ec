import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { signAt } from "../../src/engine/keys/keyring.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { deriveAddress } from "../../src/protocol/crypto/keys.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { fromHex } from "../../src/support/hex.js";
import { action, source } from "../support/engine.js";
import { startServer } from "../support/server.js";
import * as wasm from "../wasm/modules.js";
import { COUNTER, deploy, STUBBORN, UCO, wasmOf } from "./contracts.js";

const STRANGER = `0000${"AB".repeat(32)}`;

describe("deploying", () => {
  test("gives a fresh chain the amount asked for, at the same address on every node", async () => {
    const [one, other] = [await startServer(), await startServer()];
    const request = { from: 3, source: COUNTER, amount: 7 * UCO, file: "src/counter.exs", content: "hello" };
    const reply = await one.post("/deploy", request);
    expect(await other.post("/deploy", request)).toEqual(reply);
    expect(deriveAddress(fromHex(reply.seed), 0)).toBe(reply.contract);
    expect(await one.get(`/contract/${reply.address}`)).toMatchObject({
      address: reply.contract,
      balance: 7 * UCO,
      source: COUNTER,
      content: "hello",
      file: "src/counter.exs",
      interface: { actions: [{ name: "add", arguments: [{ name: "step" }, { name: "note" }] }] },
    });
    expect((await one.get("/balance/3")).balance).toBe(999_991 * UCO);
  });

  test("at once, and without fees or funds, never shares a chain", async () => {
    const { post, get } = await startServer({ fee: "none" });
    const replies = await Promise.all([1, 2, 3].map(() => post("/deploy", { source: COUNTER })));
    const first = await get("/contracts?limit=2");
    const second = await get(`/contracts?cursor=${first.next}`);
    const listed = [...first.contracts, ...second.contracts].map(({ address }) => address);
    expect(new Set(listed).size).toBe(3);
    expect(listed.toSorted()).toEqual(replies.map(({ contract }) => contract).sort());
  });

  test.each([
    ["a syntax error", () => ({ source: source("export fun a() do", "  1 +", "end") }), /4 \| end/],
    ["a payer without the funds", () => ({ source: COUNTER, amount: 2_000_000 * UCO }), /UCO/],
    ["a module whose start fails", () => wasmOf({ onInit: wasm.throws("no start"), a: wasm.action("") }), /no start/],
    ["bytes that are no module", () => ({ wasm: "00", manifest: {} }), /not a WebAssembly module/],
  ])("with %s changes nothing", async (_, request, text) => {
    const { post, get } = await startServer();
    const before = await get("/status");
    expect(await post("/deploy", request())).toMatchObject({
      httpStatus: 422,
      error: { text: expect.stringMatching(text) },
    });
    expect(await get("/status")).toEqual(before);
  });

  test("waits in the pool with auto-emit off, and can be called there", async () => {
    const server = await startServer({ settings: { autoEmit: false } });
    const contract = await deploy(server, COUNTER);
    expect(await deploy(server, COUNTER)).not.toBe(contract);
    await server.post("/send", { from: 0, contract, action: "add", args: { note: "", step: 4 } });
    expect((await server.post("/deploy", { source: "@version 1\nnonsense(" })).httpStatus).toBe(422);
    expect((await server.get("/emit")).failures).toEqual([]);
    expect((await server.get(`/state/${contract}`)).state.count).toBe(4);
  });

  test("on a contract's own seed replaces its code, while it has no trigger", async () => {
    const server = await startServer();
    const contract = await deploy(server, source("condition inherit: [code: true]"), { contract_seed: "mine" });
    expect(await deploy(server, STUBBORN, { contract_seed: "mine" })).toBe(contract);
    const refused = await server.post("/deploy", { source: COUNTER, contract_seed: "mine" });
    expect(refused.error.message).toContain("has not been triggered");
    expect(await server.get(`/contract/${contract}`)).toMatchObject({ source: STUBBORN, balance: 200 * UCO });
  });

  test("WebAssembly takes arguments by position too", async () => {
    const { post, get } = await startServer();
    const input = { a: "u32", b: "string" };
    const { contract } = await post(
      "/deploy",
      wasmOf({
        keep: wasm.action(wasm.returnsInput('{"state":', "}"), input),
        echo: wasm.publicFunction(wasm.returnsInput(), input),
      }),
    );
    expect((await post("/send", { from: 0, contract, action: "keep", args: [1, "x"] })).status).toBe("accepted");
    expect((await get(`/contract/${contract}`)).state.arguments).toEqual({ a: 1, b: "x" });
    expect((await post("/read", { contract, function: "echo", args: [2, "y"] })).value.input.arguments).toEqual({
      a: 2,
      b: "y",
    });
    expect((await post("/send", { from: 0, contract, action: "keep", args: [1] })).error.message).toContain(
      "takes (a, b)",
    );
  });
});

describe("sending", () => {
  test("a call comes back with its trace, and a refusal with the failing line", async () => {
    const server = await startServer();
    const contract = await deploy(server, COUNTER);
    const reply = await server.get(`/send?from=1&contract=${contract}&action=add&args=[2,"hi"]&amount=${UCO}`);
    expect(reply).toMatchObject({ status: "accepted", failures: [] });
    expect(reply.trace[1]).toMatchObject({ label: "add/2", logs: [{ line: 7 }], stateAfter: { count: 2 } });
    expect((await server.get(`/balance/${contract}`)).balance).toBe(101 * UCO);
    const { httpStatus, error } = await server.post("/send", { from: 1, to: contract, action: "add", args: [-1, ""] });
    expect([httpStatus, error.code, error.explanation.thrown.code]).toEqual([422, "call_refused", 7]);
    expect(error.text).toContain('5 |     throw code: 7, message: "negative step"');
    expect((await server.get(`/trace/${error.address}`)).trace).toEqual(error.trace);
    expect(await server.get(`/transaction/${error.address}`)).toMatchObject({
      status: "refused",
      explanation: error.explanation,
    });
  });

  test("a generated transaction that is refused is in the reply", async () => {
    const server = await startServer();
    const contract = await deploy(server, STUBBORN);
    expect(await server.post("/send", { from: 1, calls: [{ contract, action: "change" }] })).toMatchObject({
      status: "accepted",
      failures: [{ code: "inherit_condition", from: contract, check: { field: "content" } }],
    });
  });

  test("tokens are minted, sent, given to a contract and set", async () => {
    const server = await startServer();
    const content = { supply: 10 * UCO, type: "fungible", name: "Gold", symbol: "AU" };
    const { address: token } = await server.post("/send", { from: 0, type: "token", content });
    await server.post("/send", {
      from: 0,
      transfers: [
        { to: 1, amount: 3, token },
        { to: 1, amount: 4 },
      ],
    });
    await server.get(`/spend?from=1&to=2&amount=1&token=${token}`);
    const contract = await deploy(server, COUNTER, { tokens: [{ token, amount: 9 }] });
    const holding = (amount) => [{ token, token_id: 0, amount, name: "Gold", symbol: "AU" }];
    expect((await server.get("/accounts")).accounts[1]).toMatchObject({ tokens: holding(2), length: 1 });
    expect((await server.get(`/balance/${contract}`)).tokens).toEqual(holding(9));
    expect(await server.get(`/set_balance?address=2&amount=50&token=${token}`)).toMatchObject({
      balance: 1_000_000 * UCO,
      tokens: holding(50),
    });
  });

  test("a seed signs on any curve, and bytes stay bytes", async () => {
    const { post, engine } = await startServer({ fee: "none" });
    const { address } = await post("/send", { seed: "a phrase", curve: "secp256k1", content_hex: "ff00" });
    expect(address).toBe(deriveAddress(Buffer.from("a phrase"), 1, "secp256k1"));
    expect(engine.chains.transaction(address)).toMatchObject({ type: "data", data: { content: "\udcff\0" } });
  });

  test("a contract takes an impersonated address for its caller", async () => {
    const server = await startServer();
    const contract = await deploy(server, COUNTER);
    const call = { from: STRANGER, contract, action: "add", args: [1, ""] };
    expect((await server.post("/impersonate", call)).error.code).toBe("insufficient_funds");
    await server.get(`/set_balance?address=${STRANGER}&amount=${2 * UCO}`);
    await server.post("/impersonate", call);
    await server.post("/send", { ...call, impersonate: true });
    expect((await server.get(`/state/${contract}`)).state).toEqual({ count: 2, caller: STRANGER });
  });

  test("a signed transaction is taken whole or under its name, once", async () => {
    const { post, engine } = await startServer();
    const signed = (index) =>
      printJson(
        transactionToJson(signAt({ seed: fromHex(engine.accounts[0].seed) }, index, draftOf("data", { content: "a" }))),
      );
    expect((await post("/new_tx", signed(0))).status).toBe("accepted");
    expect((await post("/new_tx", `{"transaction": ${signed(1)}}`)).status).toBe("accepted");
    expect((await post("/new_tx", signed(1))).httpStatus).toBe(409);
    expect((await post("/new_tx", signed(2).replace('"content":"a"', '"content":"b"'))).error.message).toContain(
      "signature",
    );
    expect((await post("/new_tx", { version: 3 })).error.code).toBe("malformed_transaction");
  });
});

describe("reading", () => {
  test("state keeps integers, floats and big numbers apart", async () => {
    const server = await startServer();
    const contract = await deploy(server, COUNTER);
    const text = async (path) => (await fetch(server.url + path)).text();
    await server.post("/set_state", `{"address": "${contract}", "state": {"big": 123456789012345678901, "f": 2.0}}`);
    expect(await text(`/set_state?address=${contract}&state={"i":2}&merge=on`)).toContain(
      '"state":{"big":123456789012345678901,"f":2.0,"i":2}',
    );
    expect(await text(`/read?contract=${contract}&function=get&args=["f"]`)).toContain('"value":2.0,');
    expect((await server.post("/set_state", { address: contract, state: { a: 1 } })).state).toEqual({ a: 1 });
    expect((await server.post("/set_state", { address: STRANGER, state: {} })).httpStatus).toBe(404);
  });

  test("a function's logs come back whether it fails or not", async () => {
    const { post } = await startServer();
    const after = (end) => wasm.publicFunction(`${wasm.logs("hello")} ${end}`);
    const { contract } = await post("/deploy", wasmOf({ good: after(wasm.returns(1)), bad: after(wasm.throws("no")) }));
    const logs = [{ message: expect.stringContaining("hello") }];
    expect(await post("/read", { contract, function: "good" })).toMatchObject({ value: 1, logs });
    expect(await post("/read", { contract, function: "bad" })).toMatchObject({ httpStatus: 422, error: { logs } });
  });

  test("a function gives its value, or its explanation when it fails", async () => {
    const server = await startServer();
    const contract = await deploy(server, COUNTER);
    const read = (args, name = "divide") => server.post("/read", { contract, function: name, args });
    expect((await read({ b: 4, a: 1 })).value).toBe(0.25);
    expect(await read([1, 0])).toMatchObject({ httpStatus: 422, error: { explanation: { location: { line: 15 } } } });
    expect((await read({ a: 1, c: 2 })).error.message).toBe("divide takes (a, b), but was given (a, c)");
    expect((await read([], "devide")).error.code).toBe("function_does_not_exist");
  });
});

test("mocks answer a contract's requests, and the network can be switched off", async () => {
  const origin = createServer((_, response) => response.end("real")).listen(0, "127.0.0.1");
  await once(origin, "listening");
  onTestFinished(() => void origin.close());
  const url = `http://127.0.0.1:${origin.address().port}/price`;
  const server = await startServer();
  const contract = await deploy(server, source(action("get()", `State.set("reply", Http.request("${url}"))`)));
  const fetched = async () => {
    const { error } = await server.post("/send", { from: 0, contract, action: "get" });
    return error?.text ?? (await server.get(`/state/${contract}`)).state.reply;
  };
  await server.post("/http_mock", { url, body: "first" });
  await server.post("/http_mock", { url, status: 201, body: { usd: 2 } });
  expect(await fetched()).toEqual({ status: 201, body: '{"usd":2}' });
  await server.get("/http_mock?url=*/price&method=get&fault=timeout");
  expect((await server.get("/http_mocks")).mocks).toMatchObject([{ url }, { method: "GET", fault: "timeout" }]);
  expect(await fetched()).toContain("timed out");
  expect((await server.get("/clear_http_mocks?url=*/price")).mocks).toMatchObject([{ url }]);
  await server.get("/clear_http_mocks");
  expect(await fetched()).toEqual({ status: 200, body: "real" });
  expect((await server.get("/http_network?enabled=off")).network).toBe(false);
  expect(await fetched()).toContain("switched off");
});

test("coverage counts lines and branches, as JSON, lcov and a table", async () => {
  const server = await startServer();
  const contract = await deploy(server, COUNTER);
  const add = () => server.post("/send", { from: 0, contract, action: "add", args: [1, ""] });
  const text = async (format) => (await fetch(`${server.url}/coverage?format=${format}`)).text();
  await add();
  expect(await server.get("/coverage?enabled=on")).toMatchObject({ enabled: true, sources: [] });
  await server.post("/name_source", { source: COUNTER, file: "src/counter.exs" });
  await add();
  await add();
  const lcov = (await text("lcov")).split("\n");
  expect(lcov).toEqual(
    expect.arrayContaining(["SF:src/counter.exs", "DA:4,2", "DA:5,0", "BRDA:4,0,0,0", "BRDA:4,0,1,2", "BRH:1"]),
  );
  expect(await text("table")).toMatch(/src\/counter\.exs +54% \(6\/11\) +50% \(1\/2\) +50% \(2\/4\) +5, 11-15\n/);
  expect((await server.get(`/coverage?contract=${STRANGER}`)).sources).toEqual([]);
  expect((await server.get(`/coverage?contract=${contract}&clear`)).sources).toMatchObject([
    { source: COUNTER, contracts: [contract], summary: { branches: { covered: 1, total: 2 } } },
  ]);
  expect((await server.get("/coverage")).sources).toEqual([]);
  expect((await server.post("/name_source", { source: COUNTER, file: "a\nDA:1,1" })).httpStatus).toBe(400);
});
