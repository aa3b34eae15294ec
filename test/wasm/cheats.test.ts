import { afterAll, expect, test } from "vitest";
import { createDevNode } from "../../src/testing/index.js";
import { action, asks, publicFunction, returns, returnsInput, source, triggered } from "./modules.js";
import { addressAt } from "./setting.js";

const node = await createDevNode({ strict: true });
afterAll(() => node.close());
const [alice, bob] = node.accounts;

const SCRIPT = '@version 1\nexport fun version() do\n  State.get("n", "script")\nend';

test("a mocked function answers a module's function and its action", async () => {
  const feed = addressAt("feed");
  const params = { address: { hex: feed }, functionName: "price", args: null };
  const reader = await alice.deploy(
    source({
      price: publicFunction(asks("callFunction", params)),
      keep: action(asks("callFunction", params, '{"state":', "}")),
    }),
  );
  await node.mockFunction(feed, "price", { usd: 0.25 });
  expect(await reader.read("price")).toEqual({ ok: { value: { usd: 0.25 } }, error: null });
  await bob.call(reader, "keep", {});
  expect(await reader.state()).toMatchObject({ ok: { value: { usd: 0.25 } } });

  await node.clearFunctionMocks(feed);
  expect((await reader.read("price")).error).toBe("Contract.call_function failed with :transaction_not_exists");
});

test("a module's own function can be mocked", async () => {
  const module = await alice.deploy(source({ version: publicFunction(returns(1)) }));
  await node.mockFunction(module, "version", 2);
  expect(await module.read("version")).toBe(2);
});

test("setCode puts a module in a script's place, and a script in a module's", async () => {
  const contract = await alice.deploy(SCRIPT, { uco: 5 });
  await node.setCode(
    contract,
    source({
      run: action(returnsInput('{"state":{"n":', "}}"), { by: "u8" }),
      tick: triggered("interval", "0 0 * * *", returns({ state: { n: "ticked" } })),
    }),
  );
  await bob.call(contract, "run", { by: 3 });
  expect((await contract.state()).n).toMatchObject({ arguments: { by: 3 }, balance: { uco: 5e8 } });
  await node.advanceTime("1d");

  await node.setCode(contract, SCRIPT);
  expect(await contract.read("version")).toBe("ticked");
});

test("setCode passes over the old module's onInherit and the new one's onInit, and keeps the state", async () => {
  const contract = await alice.deploy(source({ onInit: returns({ n: 1 }), onInherit: "unreachable" }));
  await node.setCode(contract, source({ onInit: returns({ n: 2 }), version: publicFunction(returns(2)) }));
  expect([await contract.read("version"), await contract.state()]).toEqual([2, { n: 1 }]);
});

test("setCode puts a module at an address that has no chain", async () => {
  const address = addressAt("nobody");
  await node.setCode(address, source({ run: action(returns({ state: { n: 1 } })) }));
  const contract = await node.contract(address);
  await bob.call(contract, "run", {});
  expect(await contract.state()).toEqual({ n: 1 });
});
