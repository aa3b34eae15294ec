import { describe, expect, test } from "vitest";
import { action, source } from "../support/engine.js";
import { errorOf, localNode, remoteNode, WAYS } from "./nodes.js";

const url = "https://rpc.test/";
const ASKER = source(
  action(
    "ask(body)",
    `State.set("reply", Http.request("${url}", "POST", Map.new(), body).body)`,
    "Contract.set_content(transaction.address)",
  ),
);

async function askerOn(node) {
  await node.setHttpNetwork(false);
  const [alice] = node.accounts;
  const asker = await alice.deploy(ASKER);
  const call = (body) => alice.call(asker, "ask", [JSON.stringify(body)]);
  return { call, ask: (body = {}) => call(body).then(async () => (await asker.state()).reply) };
}

const getter = (value) => `export fun price() do\n  ${value}\nend`;
const quoting = (oracle) =>
  source(action("quote()", `State.set("price", Contract.call_function(0x${oracle}, "price", []))`));

describe.each(WAYS)("through %s", (_, makeNode) => {
  test("a mock matches text in the body, or part of its JSON", async () => {
    const node = await makeNode();
    const { ask } = await askerOn(node);
    await node.mockHttp({ url, body: "other" });
    await node.mockHttp({ url, match: "eth_chainId", body: "chain" });
    await node.mockHttp({ url, match: { method: "eth_call", params: [{ to: "0xA" }] }, body: "call" });
    expect(await ask({ id: 1, method: "eth_chainId" })).toBe("chain");
    expect(await ask({ params: [{ data: "0x", to: "0xA" }, "latest"], method: "eth_call" })).toBe("call");
    expect(await ask([{ method: "x" }, { method: "eth_call", params: [{ to: "0xA" }] }])).toBe("call");
    expect(await ask({ method: "eth_call", params: [{ to: "0xB" }] })).toBe("other");
  });

  test("limited mocks answer in their order, and a revert gives their uses back", async () => {
    const node = await makeNode();
    const { ask } = await askerOn(node);
    await node.mockHttp({ url, times: 1, body: "first" });
    await node.mockHttp({ url, body: "always" });
    await node.mockHttp({ url, times: 2, body: "then" });
    const before = await node.snapshot();
    expect([await ask(), await ask(), await ask(), await ask()]).toEqual(["first", "then", "then", "always"]);
    expect(await node.httpMocks()).toEqual([{ url, body: "always" }]);
    await node.revert(before);
    expect(await ask()).toBe("first");
  });

  test("a request that no mock matched shows its body and the nearest mock", async () => {
    const node = await makeNode();
    const { call } = await askerOn(node);
    await node.mockHttp({ url, match: { method: "eth_call" }, body: "" });
    await node.mockHttp({ url: "https://far.test/", body: "" });
    const { message, trace } = await errorOf(call({ method: "eth_getLogs" }));
    expect(trace.entries[1].http).toMatchObject([{ body: '{"method":"eth_getLogs"}', fault: "forbidden" }]);
    expect(message).toContain(`${url} matching {"method":"eth_call"}: the request's body does not hold its match`);
  });

  test("a function's mock answers contracts and clients, until a revert", async () => {
    const node = await makeNode();
    const [alice] = node.accounts;
    const oracle = await alice.deploy(source(getter(1)));
    const shop = await alice.deploy(quoting(oracle));
    const before = await node.snapshot();
    await node.mockFunction(oracle, "price", { usd: 4.2 });
    expect(String((await alice.call(shop, "quote")).trace)).toMatch(/price: .*4\.2.* \(mocked\)/);
    expect([(await shop.state()).price, await oracle.read("price")]).toEqual([{ usd: 4.2 }, { usd: 4.2 }]);
    for (const result of [null, "", "42", false]) {
      await node.mockFunction(oracle, "price", result);
      expect(await oracle.read("price")).toBe(result);
    }
    await node.revert(before);
    expect(await oracle.read("price")).toBe(1);
    await node.mockFunction(oracle, "price", 2);
    await node.clearFunctionMocks(oracle, "price");
    expect(await oracle.read("price")).toBe(1);
  });

  test("setCode passes over the inherit condition, keeps state and funds, and goes back with a revert", async () => {
    const node = await makeNode({ strict: true });
    const [alice] = node.accounts;
    const counting = (step) => action("add()", `State.set("n", State.get("n", 0) + ${step})`);
    const counter = await alice.deploy(source("condition inherit: []", counting(1)), { uco: 7 });
    await alice.call(counter, "add");
    const before = await node.snapshot();
    await node.setCode(
      counter,
      source(counting(10), 'actions triggered_by: interval, at: "0 0 * * *" do\nState.set("n", 0)\nend'),
    );
    await alice.call(counter, "add");
    expect([await counter.state(), await counter.balance()]).toEqual([{ n: 11 }, 7]);
    expect((await node.advanceTime("1d")).fired).toBe(1);
    await node.revert(before);
    await alice.call(counter, "add");
    expect(await counter.state()).toEqual({ n: 2 });
  });

  test("mocks stand in at an address that holds nothing", async () => {
    const node = await makeNode();
    const [alice] = node.accounts;
    const mainnet = `0000${"AB".repeat(32)}`;
    const shop = await alice.deploy(quoting(mainnet));
    await node.mockFunction(mainnet, "price", 3);
    await alice.call(shop, "quote");
    expect(await shop.state()).toEqual({ price: 3 });
    await node.clearFunctionMocks();
    await node.setCode(mainnet, source(getter('State.get("price", 5)'), action("set(n)", 'State.set("price", n)')));
    for (const price of [6, 7]) await alice.call(mainnet, "set", [price]);
    await alice.call(shop, "quote");
    expect([await shop.state(), await node.chain(mainnet)]).toMatchObject([
      { price: 7 },
      { address: mainnet, length: 3 },
    ]);
    expect((await errorOf(node.setCode(mainnet, "@version 1\nnonsense("))).code).toBe("invalid_transaction");
  });
});

test("a function answers once for each request, and may wait", async () => {
  const node = await localNode();
  const { ask } = await askerOn(node);
  const seen = [];
  const respond = async ({ json, method }) => {
    seen.push([method, await node.now()]);
    return { body: { id: json.id, result: "0x1" } };
  };
  await node.mockHttp({ url, respond });
  expect(JSON.parse(await ask({ id: 7 }))).toEqual({ id: 7, result: "0x1" });
  expect(seen).toEqual([["POST", await node.now()]]);
  await node.mockHttp({ url, respond: () => JSON.parse("{") });
  expect((await errorOf(ask())).message).toContain("the mock's function threw");
});

test("a function cannot cross the wire", async () => {
  const node = await remoteNode();
  expect((await errorOf(node.mockHttp({ url, respond: () => ({}) }))).message).toContain(
    "needs a node of this process",
  );
});
