import { expect, test } from "vitest";
import { startServer } from "../support/server.js";
import * as wasm from "../wasm/modules.js";
import { COUNTER, deploy, UCO, wasmOf } from "./contracts.js";

const SHARE = { supply: 10 * UCO, type: "fungible", name: "Share", symbol: "SHR" };

async function start() {
  const server = await startServer();
  const { balances } = server.engine.store;
  const holds = (address, token?) => Number(balances.amount(address, token && { tokenAddress: token, tokenId: 0 }));
  return { ...server, holds, bob: server.engine.accounts[1].address };
}

test("a contract mints its token as it deploys, and then answers calls", async () => {
  const { post, holds } = await start();
  const { contract, address } = await post("/deploy", { source: COUNTER, type: "token", content: SHARE, amount: UCO });
  expect([holds(contract), holds(contract, address)]).toEqual([UCO, 10 * UCO]);
  await post("/send", { from: 0, contract, action: "add", args: [2, ""] });
  expect((await post("/read", { contract, function: "get", args: ["count"] })).value).toBe(2);
});

test("a deployment calls and pays others, at the payer's cost", async () => {
  const server = await start();
  const { post, holds, bob } = server;
  const registry = await deploy(server, COUNTER);
  const { address: token } = await post("/send", { from: 0, type: "token", content: SHARE });
  const before = holds(bob);
  const { contract } = await post("/deploy", {
    source: COUNTER,
    amount: UCO,
    tokens: [{ token, amount: 4 }],
    transfers: [
      { to: 1, amount: 2 * UCO },
      { to: 1, amount: 3, token },
    ],
    calls: [{ contract: registry, action: "add", args: { step: 1, note: "" } }],
  });
  expect((await post("/read", { contract: registry, function: "get", args: ["caller"] })).value).toBe(contract);
  expect([holds(contract), holds(contract, token)]).toEqual([UCO, 4]);
  expect([holds(bob) - before, holds(bob, token)]).toEqual([2 * UCO, 3]);
});

test("a deployment hands out the token that it mints", async () => {
  const minting = { source: COUNTER, type: "token", content: SHARE, contract_seed: "mint" };
  const { address: token } = await (await start()).post("/deploy", minting);
  const { post, holds, bob } = await start();
  const { contract } = await post("/deploy", { ...minting, transfers: [{ to: 1, amount: UCO, token }] });
  expect([holds(contract, token), holds(bob, token)]).toEqual([9 * UCO, UCO]);
});

test("if its call is refused, or cannot be carried, nothing of a deployment stays", async () => {
  const server = await start();
  const contract = await deploy(server, COUNTER);
  const payer = server.engine.accounts[0].address;
  const before = server.holds(payer);
  const calling = (code, action) => server.post("/deploy", { ...code, calls: [{ contract, action, args: [1, ""] }] });
  expect((await calling({ source: COUNTER }, "missing")).error.code).toBe("call_refused");
  expect((await calling(wasmOf({ a: wasm.action("") }), "add")).error.message).toContain("only give arguments by name");
  expect(server.holds(payer)).toBe(before);
});
