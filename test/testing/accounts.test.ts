import { readFileSync } from "node:fs";
import Archethic, { Crypto, Utils } from "@archethicjs/sdk";
import { describe, expect, test } from "vitest";
import { ChainError, DevnodeError, float } from "../../src/testing/index.js";
import { action, source } from "../support/engine.js";
import { errorOf, POLL, VAULT, WAYS } from "./nodes.js";

const KEEPER = source(
  action("keep(value)", 'State.set("kept", value)'),
  "export fun spell(value) do\n Json.to_string(value)\nend",
  "export fun echo(value) do\n value\nend",
);

describe.each(WAYS)("%s", (_name, start) => {
  test("deploys, calls and reads", async () => {
    const [alice, bob] = (await start()).accounts;
    const poll = await alice.deploy(POLL, { uco: 100 });
    expect([await poll.balance(), await alice.balance()]).toEqual([100, 999_898]);
    const receipt = await bob.call(poll, "vote", ["yes"], { uco: 2 });
    expect(receipt).toMatchObject({
      status: "accepted",
      fee: 1,
      totalFees: 1,
      generated: [{ status: "accepted", chain: poll.address, fee: 0 }],
      logs: [{ message: "a vote for yes", line: 12, contract: poll.address }],
      failures: [],
    });
    expect(receipt.trace.entries[0].transfers).toStrictEqual([{ to: poll.address, amount: 2 }]);
    expect(receipt.trace.entries[1].stateAfter).toEqual({ votes: { yes: 1 } });
    expect(String(receipt.trace)).toContain("poll.exs runs vote/1: succeeded");
    expect([await poll.read("tally"), await poll.state()]).toEqual([{ yes: 1 }, { votes: { yes: 1 } }]);
    expect(await poll.balance()).toBe(102);
    await bob.call(poll, "vote", { choice: "no" });
    expect(await poll.read("tally", [], { at: receipt.generated[0] })).toEqual({ yes: 1 });
    expect(await poll.traceRead("share", [1, 4])).toMatchObject({ value: 0.25, logs: [], steps: expect.any(Number) });
    expect((await poll.interface()).actions).toMatchObject([{ name: "vote", arguments: [{ name: "choice" }] }]);
    expect(await poll.details()).toMatchObject({ file: "test/testing/contracts/poll.exs", length: 3 });
  });

  test("a refused call throws with the cause, the line and the trace", async () => {
    const [alice] = (await start()).accounts;
    const poll = await alice.deploy(POLL, { uco: 10 });
    const error = await errorOf(alice.call(poll, "vote", ["maybe"]));
    expect(error).toBeInstanceOf(ChainError);
    expect(error).toBeInstanceOf(DevnodeError);
    expect(error.thrown).toEqual({ code: 1, message: "unknown choice", data: { given: "maybe" } });
    expect([error.code, error.location.line, error.receipt]).toEqual(["call_refused", 9, undefined]);
    expect(error.message).toMatch(/9 \| +throw code: 1.*poll\.exs, line 9.*Trace:\nREFUSED transfer/s);
    expect(error.trace.entries[0].status).toBe("refused");
    expect(error.stack).toContain("accounts.test.ts");

    const failed = await errorOf(poll.read("share", [1, 0]));
    expect([failed.code, failed.location.line]).toEqual(["execution_raise", 25]);
    const invalid = await errorOf(alice.deploy(source("export fun f() do", "  1 +", "end")));
    expect(invalid.explanation.diagnostics[0].severity).toBe("error");
  });

  test("a refused generated transaction throws, and its retries are warnings", async () => {
    const [alice, bob] = (await start()).accounts;
    const vault = await alice.deploy(VAULT, { uco: 50 });
    const error = await errorOf(bob.call(vault, "drain", [bob]));
    expect(error.message).toMatch(/^The transaction was accepted, but .* generated was refused: .*allowFailures/s);
    expect([error.code, error.explanation.check.field]).toEqual(["inherit_condition", "uco_transfers"]);
    expect(error.receipt.generated).toMatchObject([{ status: "refused" }]);

    const later = await bob.call(vault, "note", ["hello"]);
    expect(later.failures).toEqual([]);
    expect(later.warnings.filter(({ code }) => code === "retry-failed")).toHaveLength(1);
    const allowed = await bob.call(vault, "drain", [bob], { allowFailures: true });
    expect(allowed.failures).toMatchObject([{ code: "inherit_condition", from: vault.address }]);
  });

  test("a node may allow failures, and one call may still insist", async () => {
    const [alice] = (await start({ allowFailures: true })).accounts;
    const vault = await alice.deploy(VAULT, { uco: 50 });
    expect((await alice.call(vault, "drain", [alice])).failures).toHaveLength(1);
    await expect(alice.call(vault, "drain", [alice], { allowFailures: false })).rejects.toThrow(ChainError);
  });

  test("values keep their meaning both ways", async () => {
    const [alice, bob] = (await start()).accounts;
    const keeper = await alice.deploy(KEEPER, { uco: 10 });
    expect(await keeper.read("spell", [[2, float(2), 2.5, 2n ** 70n, null]])).toBe(`[2,2.0,2.5,${2n ** 70n},null]`);
    expect(await keeper.read("echo", [[2n, 2n ** 53n, float(3)]])).toEqual([2, 2n ** 53n, 3]);
    expect(await keeper.read("echo", [[new Date(5000), Uint8Array.of(171)]])).toEqual([5, "AB"]);
    const odd = JSON.parse('{"__proto__": 1, "snake_case": 2, "amount": 3, "address": "x"}');
    const receipt = await alice.call(keeper, "keep", [{ who: [bob, keeper], odd }]);
    const { kept } = await keeper.state();
    expect(kept.who).toEqual([bob.address, keeper.address]);
    expect(Object.entries(kept.odd).sort()).toEqual(Object.entries(odd).sort());
    expect(receipt.trace.entries[1].stateAfter).toEqual({ kept });
    expect([`${bob}`, JSON.stringify(keeper)]).toEqual([bob.address, `"${keeper.address}"`]);
  });

  test("an amount is a number unless that would lose digits", async () => {
    const [alice, bob] = (await start({ balance: 1e10, fee: "none" })).accounts;
    expect(await alice.balance()).toBe(1e10);
    await alice.transfer(bob, 0.00000001);
    expect([await alice.balance(), await bob.balance()]).toEqual(["9999999999.99999999", "10000000000.00000001"]);
  });

  test("mints and moves tokens", async () => {
    const [alice, bob] = (await start()).accounts;
    const recipients = [{ to: bob, amount: 0.5 }];
    const gold = await alice.mint({ name: "Gold", symbol: "GLD", supply: 1000, allowMint: true, recipients });
    await alice.resupply(gold, 10);
    await alice.transfer(bob, 2, { token: gold });
    const poll = await alice.deploy(POLL, { uco: 5, tokens: [{ token: gold, amount: 7 }] });
    await bob.call(poll, "vote", ["no"], { tokens: [{ token: gold, amount: 1 }] });
    expect([await alice.balance(gold), await poll.balance(gold)]).toEqual([1000.5, 8]);
    expect(await bob.tokens()).toEqual([{ token: gold.address, tokenId: 0, amount: 1.5, name: "Gold", symbol: "GLD" }]);

    const cards = await alice.mint({ name: "Cards", collection: [{ face: "ace" }, { face: "king" }, { face: "two" }] });
    await alice.transfer(bob, 1, { token: cards, tokenId: 2 });
    expect([await alice.balance(cards), await bob.balance(cards, 2), await bob.balance(cards, 1)]).toEqual([2, 1, 0]);
  });

  test("sends as an impersonated address, a new seed, or with the SDK's signature", async () => {
    const node = await start();
    const [alice, bob] = node.accounts;
    const carol = node.account("carol");
    expect(carol.address).toBe(Utils.uint8ArrayToHex(Crypto.deriveAddress("carol", 0)).toUpperCase());
    await alice.transfer(carol.address.toLowerCase(), 20);
    await carol.send({ transfers: [{ to: bob, amount: 1 }], content: { note: 1 } });
    await node.impersonate(carol).transfer(bob, 2);
    const signed = new Archethic("http://127.0.0.1").transaction
      .new()
      .setType("transfer")
      .addUCOTransfer(bob.address, 300_000_000n)
      .build("carol", 1)
      .originSign(Utils.originPrivateKey);
    const receipt = await node.submit(signed);
    expect([await carol.balance(), await bob.balance()]).toEqual([11, 1_000_006]);
    expect((await node.transaction(receipt)).signed.data.ledger.uco.transfers[0].amount).toBe(300_000_000);
    await expect(
      node.submit(JSON.stringify(await signed.toNodeRPC(), (_, v) => (typeof v === "bigint" ? Number(v) : v))),
    ).rejects.toThrow(DevnodeError);
  });

  test("names text by its file, and deploys a path", async () => {
    const [alice] = (await start()).accounts;
    const named = await alice.deploy(`${readFileSync(POLL, "utf8")}\n`, { file: "contracts/named.exs" });
    expect((await named.details()).file).toBe("contracts/named.exs");
    expect(await (await alice.deploy("test/testing/contracts/poll.exs")).read("tally")).toEqual({});
  });

  test("mistakes are named, and send nothing", async () => {
    const node = await start();
    const [alice, bob] = node.accounts;
    const poll = await alice.deploy(POLL, { uco: 10 });
    const circle = [];
    circle.push(circle);
    const before = await node.status();
    const mistakes = [
      [() => bob.call(poll, "vote", ["yes"], { ucos: 2 }), 'Unknown option "ucos". Did you mean "uco"?'],
      [() => bob.call(poll, "vote", "yes"), "Expected the arguments in a list"],
      [() => bob.call(poll, ["yes"]), "Expected an action's name"],
      [() => bob.call(poll, "vote", { uco: 2 }), "vote takes (choice), but was given (uco)"],
      [() => bob.call(Promise.resolve(poll), "vote", ["yes"]), "Is an await missing?"],
      [() => bob.call(poll, "vote", [undefined]), "not undefined"],
      [() => bob.call(poll, "vote", [2 ** 60]), "Give a bigint"],
      [() => bob.call(poll, "vote", circle), "holds itself"],
      [() => bob.transfer(alice, 0.1 + 0.2), "more than 8 decimal places"],
      [() => bob.transfer(alice, -1), "is negative"],
      [() => bob.transfer(alice), "Expected an amount"],
      [() => bob.transfer("alice", 1), "is not an address"],
      [() => bob.deploy("missing.exs"), "Cannot read missing.exs: there is no such file"],
      [() => bob.deploy(readFileSync(POLL)), "Expected a script's text"],
      [() => bob.deploy({ wasm: Uint8Array.of(0) }), "need a manifest"],
      [() => bob.mint({ name: "Gold" }), "Expected an amount"],
      [() => node.contract(bob).state(), bob.address],
    ];
    for (const [mistake, message] of mistakes) await expect(mistake()).rejects.toThrow(message);
    expect(await node.status()).toEqual(before);
  });
});
