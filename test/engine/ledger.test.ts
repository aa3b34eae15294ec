import { statSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyPatch, changesBetween, toPatch } from "../../src/chain/state-changes.js";
import { asStored } from "../../src/protocol/value/stored-value.js";
import { identical, ValueMap } from "../../src/protocol/value/value.js";
import { decodeValue, encodeValue } from "../../src/protocol/value/value-encoding.js";
import { createDevNode } from "../../src/testing/index.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("the real node's quirks", () => {
  test("a payment to oneself that equals the change is lost, with a warning", async () => {
    const node = await localNode({ strict: true });
    const [alice] = node.accounts;
    await node.setBalance(alice, 11);
    expect(codes(await alice.transfer(alice, 4))).toEqual([]);
    await node.setBalance(alice, 11);
    expect(codes(await alice.transfer(alice, 5))).toEqual(["equal-outputs"]);
    expect(await alice.balance()).toBe(5);
  });

  test("a script that reads over 32 token movements is warned of their order", async () => {
    const [alice, bob] = (await localNode()).accounts;
    const reader = await alice.deploy(
      source(action("read(address)", "tx = Chain.get_transaction(address)", 'State.set("all", tx.token_movements)')),
    );
    const warningsFor = async (length) => {
      const recipients = Array.from({ length }, (_, n) => ({ to: bob.address, amount: 1e8, token_id: n + 1 }));
      const content = { supply: length * 1e8, type: "non-fungible", name: "C", symbol: "C", recipients };
      const collection = recipients.map(({ token_id }) => ({ n: token_id }));
      const { address } = await alice.send({ type: "token", content: { ...content, collection } });
      return codes(await bob.call(reader, "read", [address]));
    };
    expect([await warningsFor(32), await warningsFor(33)]).toEqual([[], ["list-order"]]);
  });

  test("a resupply that sends nothing counts twice, with a warning", async () => {
    const [alice] = (await localNode()).accounts;
    const gold = await alice.mint({ supply: 10, allowMint: true });
    expect(codes(await alice.resupply(gold, 1))).toEqual([]);
    const receipt = await alice.send({ type: "token", content: { supply: 1e8, token_reference: gold.address } });
    expect([codes(receipt), await alice.balance(gold)]).toEqual([["resupply-counted-twice"], 13]);
  });

  test("a map of over 32 keys in an argument warns, and is refused under strict", async () => {
    const mapOf = (size) => Object.fromEntries(Array.from({ length: size }, (_, key) => [`k${key}`, key]));
    const call = async (strict, argument) => {
      const [alice] = (await localNode({ strict })).accounts;
      return alice.call(await alice.deploy(source(action("put(x)", 'State.set("x", 1)'))), "put", [argument]);
    };
    expect(codes(await call(true, mapOf(32)))).toEqual([]);
    expect(codes(await call(false, [{ inner: mapOf(33) }]))).toEqual(["large-map-signature"]);
    expect((await errorOf(call(true, mapOf(33)))).message).toContain("Invalid previous signature");
  });

  test("an oracle transaction carries an inherit condition, and its chain is no contract", async () => {
    const node = await localNode({ strict: true });
    const reader = source(
      'condition triggered_by: oracle, as: []\nactions triggered_by: oracle do\nState.set("code", transaction.code)\nend',
    );
    const watcher = await node.accounts[0].deploy(reader, { uco: 5 });
    for (const usd of [1, 2]) {
      await node.oracle({ usd });
      await node.advanceTime("1d");
    }
    expect((await watcher.state()).code).toMatch(/^condition inherit: \[/);
    expect([(await node.contracts()).items.length, await node.warnings()]).toEqual([1, []]);
  });
});

describe("states", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      fc.constantFrom(null, true, false, "", "a", "é", 0n, 1n, -300n, 2n ** 70n, 1, -0.5, 0.123456789, 0.123456781),
      fc.array(tie("value"), { maxLength: 4 }),
      tie("map"),
    ),
    map: fc.array(fc.tuple(tie("value"), tie("value")), { maxLength: 4 }).map((entries) => ValueMap.from(entries)),
  }));
  const state = fc.dictionary(fc.constantFrom("a", "b", "c"), value).map((fields) => ValueMap.of(fields));

  test("the stored form is what the encoding gives back", () => {
    fc.assert(fc.property(state, (given) => identical(asStored(given).stored, decodeValue(encodeValue(given)))));
  });

  test("the size counts a sign and a boolean as a bit each", () => {
    expect(asStored(Array(8).fill(true)).size).toBe(3 + 8 + 1);
    expect(asStored([256n, "é"]).size).toBe(3 + 4 + 5 + 1);
  });

  test("the changes between two states turn the one into the other", () => {
    const patched = (before, after) =>
      [...changesBetween(before, after)].map(toPatch).reduce((each, patch) => applyPatch(each, patch), before);
    fc.assert(
      fc.property(state, state, (before, after) => identical(patched(before, after), after)),
      { numRuns: 2000 },
    );
  });

  test("every version of a large state comes back from its file, and little is stored for each", async () => {
    const file = `${scratchFolder()}/chain.sqlite`;
    const node = await createDevNode({ file });
    const [alice] = node.accounts;
    const put = action(
      "put(key)",
      'State.set("book", Map.set(State.get("book"), key, 1 / 3))',
      'State.set("log", List.prepend(State.get("log"), key))',
    );
    const contract = await alice.deploy(
      source(put, 'export fun sizes() do\n[Map.size(State.get("book")), List.at(State.get("log"), 0)]\nend'),
    );
    const book = Object.fromEntries(Array.from({ length: 2000 }, (_, key) => [String(key).padStart(68, "0"), key]));
    await node.setState(contract, { book, log: [] });
    const versions = [];
    for (let key = 0; key < 120; key++)
      versions.push((await alice.call(contract, "put", [`k${key}`])).generated[0].address);
    const last = await contract.state();
    await node.close();
    expect(statSync(file).size).toBeLessThan(2_000_000);

    const reopened = (await localNode({ file })).contract(contract);
    expect(await reopened.state()).toEqual(last);
    expect(last.book.k7).toBe(0.33333333);
    for (const key of [0, 48, 49, 50, 51, 119]) {
      expect(await reopened.read("sizes", [], { at: versions[key] })).toEqual([2001 + key, `k${key}`]);
    }
  });
});
