import { expect, test } from "vitest";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { signed, startNode } from "./setting.js";

test("an action without arguments has a fee, as on the real node, but cannot be sent", async () => {
  const { rpc, alice, bob } = await startNode();
  const json = transactionToJson(signed(alice, 0));
  const ask = (method, more) => {
    const recipients = [{ address: bob.address, action: "a", ...more }];
    return rpc(method, { transaction: { ...json, data: { ...json.data, recipients } } });
  };
  const refusal = { code: -32602, data: { "#/data/recipients/0": expect.stringContaining("needs its arguments") } };
  expect((await ask("estimate_transaction_fee", {})).result.fee).toBe(100_000_000);
  expect((await ask("estimate_transaction_fee", { args: null })).error).toMatchObject(refusal);
  expect((await ask("send_transaction", {})).error).toMatchObject(refusal);
});
