import { expect, test } from "vitest";
import { signAt } from "../../src/engine/keys/keyring.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { action, source, testEngine } from "../support/engine.js";
import { errorOf, localNode } from "./nodes.js";

test("a failed condition's values are printed once", async () => {
  const [alice] = (await localNode()).accounts;
  const code = source(
    "condition triggered_by: transaction, on: take(n) do\n  n + 1 <= contract.balance.uco\nend",
    'actions triggered_by: transaction, on: take(n) do\n  State.set("n", n)\nend',
  );
  const { message } = await errorOf(alice.call(await alice.deploy(code, { uco: 98765 }), "take", [123456]));
  expect([message.split("98765").length - 1, message.split("^^^").length > 1]).toEqual([1, true]);
  expect(message.split("contract.balance.uco is false")).toHaveLength(2);
});

test("a change of state is told by its path, in the trace and in the activity", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const change = action(
    "change()",
    'State.set("book", Map.set(State.get("book"), "k 500", [1, 4242]))',
    'State.set("days", 3)',
    'State.set("text", "#{State.get("text")}!")',
    'State.set("queue", List.prepend(State.get("queue"), "new"))',
    'State.delete("gone")',
  );
  const contract = await alice.deploy(source(change));
  const book = Object.fromEntries(Array.from({ length: 1000 }, (_, key) => [`k ${key}`, [1, 2]]));
  await node.setState(contract, { book, days: 2, gone: true, queue: Array(500).fill("old"), text: "x".repeat(5000) });
  const lines = String((await alice.call(contract, "change")).trace).split("\n");
  expect(lines.map((line) => line.trim()).filter((line) => line.startsWith("state"))).toEqual([
    'state "book"["k 500"][1]: 2 -> 4242',
    'state "days": 2 -> 3',
    'state "gone": true -> (unset)',
    'state "queue"[0]: (unset) -> "new"',
    `state "text": "…${"x".repeat(20)}" -> "…${"x".repeat(20)}!"`,
  ]);
  const [{ summary }] = (await node.activity({ limit: 1 })).items;
  expect(summary).toContain('book["k 500"][1]: 2 → 4242, days: 2 → 3, gone: true → (unset), and more');
});

test("an index that is ahead of its chain is named as that", async () => {
  const { engine, alice, bob, pay } = testEngine();
  const stranger = { seed: Buffer.from("a stranger") };
  const paying = draftOf("transfer", { ucoTransfers: [{ to: bob.address, amount: 1n }] });
  const { refusal } = await engine.submit(signAt(alice, 40, paying));
  expect(refusal.message).toContain("signed at index 40 of account 0, whose next index is 0");
  expect(refusal.details.hint).toContain("After a reset");

  const first = signAt(stranger, 0, paying);
  expect((await engine.submit(first)).refusal.message).not.toContain("index");
  await pay(alice, (await engine.submit(first)).trace[0].chain, 5);
  await engine.submit(first);
  await engine.reset();
  expect((await engine.submit(signAt(stranger, 1, paying))).refusal.message).toContain(
    "signed at index 1 of the chain",
  );
});

test("named arguments to a script warn", async () => {
  const { bob, deploy, call } = testEngine();
  const box = await deploy(source(action("put(n)", 'State.set("one", n == 1)')));
  const { trace } = await call(bob, box, "put", ValueMap.of({ n: 1n }));
  expect(trace[0].warnings.map(({ code }) => code)).toEqual(["named-arguments-to-script"]);
});
