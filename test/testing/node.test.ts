import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ChainError, connect, createDevNode } from "../../src/testing/index.js";
import { action, DAY, START, scratchFolder, source } from "../support/engine.js";
import * as wasm from "../wasm/modules.js";
import { errorOf, localNode, POLL, remoteNode, VAULT, WAYS } from "./nodes.js";

const hourly = (...lines) => `actions triggered_by: interval, at: "0 * * * *" do\n${lines.join("\n")}\nend`;

describe.each(WAYS)("%s", (_name, start) => {
  test("moves time, and goes back", async () => {
    const node = await start({ time: "2030-01-01T00:00:00Z" });
    const poll = await node.accounts[0].deploy(POLL, { uco: 100 });
    const id = await node.snapshot();
    const jump = await node.advanceTime("30d");
    expect(jump).toMatchObject({ from: START, time: START + 30 * DAY, fired: 30, failed: 0, failures: [] });
    expect(jump.firings[0]).toMatchObject({ time: START + DAY, from: poll.address, trigger: "interval" });
    expect(jump.firings[0].trace.entries[0].stateAfter).toEqual({ days: 1 });
    expect((await node.advanceTo(new Date((START + 40 * DAY) * 1000), { skipTicks: true })).fired).toBe(0);
    expect(await poll.state()).toEqual({ days: 30 });
    await node.revert(id);
    expect([await node.now(), await poll.state()]).toEqual([START, {}]);
  });

  test("a trigger that fails throws once the clock has arrived", async () => {
    const node = await start({ time: START });
    const poll = await node.accounts[0].deploy(POLL, { uco: 2 });
    const error = await errorOf(node.advanceTime("5d"));
    expect(error).toBeInstanceOf(ChainError);
    expect(error.message).toMatch(/^The clock moved to 2030-01-06T00:00:00Z, but .*the first of 3 failures/);
    expect([error.code, await node.now()]).toEqual(["insufficient_funds", START + 5 * DAY]);
    const { fired, failed, failures } = await node.advanceTime("30d", { allowFailures: true });
    expect([fired, failed, failures.length]).toEqual([0, 30, 20]);
    expect(failures[0]).toMatchObject({ code: "insufficient_funds", from: poll.address, time: START + 6 * DAY });
  });

  test("a stuck call's retries neither throw nor hide a later failure", async () => {
    const node = await start({ time: START, fee: "none" });
    const [alice] = node.accounts;
    const ticking = hourly(
      'if State.get("n", 0) == 50 do\n throw code: 7, message: "worn out"\nend',
      'State.set("n", State.get("n", 0) + 1)',
    );
    const inherit = "condition inherit: [content: true, uco_transfers: Map.size(next.uco_transfers) == 0]";
    const pay = action("pay(to)", "Contract.add_uco_transfer(to: to, amount: 5)");
    const stuck = await alice.deploy(source(inherit, pay, ticking), { uco: 10 });
    await alice.call(stuck, "pay", [alice], { allowFailures: true });
    const quiet = await node.advanceTime("25h");
    expect([quiet.fired, quiet.failed, quiet.warnings[0].code]).toEqual([25, 0, "retry-failed"]);
    expect((await errorOf(node.advanceTime("26h"))).thrown.code).toBe(7);
  });

  test("warnings of triggers and of reads are gathered, each once", async () => {
    const node = await start({ fee: "none" });
    const counting = 'for i in 1..State.get("none", 0) do\n i\nend';
    const code = source(hourly(counting, 'State.set("t", Time.now())'), `export fun f() do\n${counting}\n1\nend`);
    const { address: contract, ...deployed } = await node.accounts[0].deploy(code);
    const atDeployment = deployed.receipt.warnings;
    const id = await node.snapshot();
    const { warnings } = await node.advanceTime("3h");
    expect(warnings).toMatchObject([{ code: "backwards-range", contract, location: { line: 3 } }]);
    await node.contract(contract).read("f");
    expect(await node.warnings()).toMatchObject([...atDeployment, ...warnings, { contract, location: { line: 9 } }]);
    await node.revert(id);
    expect(await node.warnings()).toEqual(atDeployment);
  });

  test("the oracle runs its watchers, and one that fails throws", async () => {
    const node = await start({ time: START });
    const watcher = await node.accounts[0].deploy(
      source(
        "condition triggered_by: oracle, as: []",
        "actions triggered_by: oracle do",
        '  State.set("inverse", 1 / (Json.path_extract(transaction.content, "$.uco.usd") - 1))',
        "end",
      ),
      { uco: 10 },
    );
    expect(await node.oracle({ usd: 3 })).toMatchObject({ fired: 1, price: { usd: 3 } });
    expect(await watcher.state()).toEqual({ inverse: 0.5 });
    expect((await errorOf(node.oracle({ usd: 1 }))).location.line).toBe(4);
    expect((await node.oracle({ content: { uco: { usd: 1 } } }, { allowFailures: true })).failed).toBe(1);
    await node.oracleSeries([{ usd: 5 }, { usd: 11, time: new Date((START + 3 * DAY) * 1000) }], { every: "1d" });
    await node.advanceTime("1d");
    expect(await node.oracleHistory()).toMatchObject({ price: { usd: 5 }, coming: [{ usd: 11 }] });
  });

  test("what waits in the pool is judged when it is emitted", async () => {
    const node = await start({ autoEmit: false });
    const [alice, bob] = node.accounts;
    const poll = await alice.deploy(POLL, { uco: 5 });
    expect(await bob.call(poll, "vote", ["yes"])).toMatchObject({ status: "pending", fee: 0, generated: [] });
    expect([(await node.pool()).items.length, (await node.pool({ account: bob })).items.length]).toEqual([3, 1]);
    const { transactions, logs, totalFees } = await node.emit();
    expect([transactions.length, logs.length, totalFees]).toEqual([4, 1, 3]);
    await bob.call(poll, "vote", ["maybe"]);
    expect((await errorOf(node.emitMicroblock())).thrown.code).toBe(1);
    await alice.transfer(bob, 2e6);
    expect((await node.setAutoEmit(true, { allowFailures: true })).failures[0].code).toBe("insufficient_funds");
  });

  test("cheats and mocks reach contracts", async () => {
    const node = await start({ httpNetwork: false });
    const [alice] = node.accounts;
    const reader = await alice.deploy(source(action("fetch()", 'log(Http.request("https://prices.test/uco").body)')));
    await node.mockHttp({ url: "https://prices.test/*", body: { usd: 2 } });
    const { logs, trace } = await alice.call(reader, "fetch");
    expect([logs[0].message, trace.entries[1].http[0].mocked]).toEqual(['{"usd":2}', true]);
    await node.clearHttpMocks();
    await expect(alice.call(reader, "fetch")).rejects.toThrow(ChainError);
    await node.setBalance(reader, 1.5);
    await node.setState(reader, { owner: alice });
    await node.setState(reader, { count: 1 }, { merge: true });
    expect([await node.balance(reader), await reader.state()]).toEqual([1.5, { owner: alice.address, count: 1 }]);
  });

  test("coverage is mapped to files and outlasts a revert", async () => {
    const node = await start();
    await expect(node.coverage()).rejects.toThrow("Coverage is off");
    await node.setCoverage(true);
    const poll = await node.accounts[0].deploy(POLL);
    const id = await node.snapshot();
    await node.accounts[0].call(poll, "vote", ["yes"]);
    await node.revert(id);
    const { lcov, table, sources } = await node.coverage({ clear: true });
    expect(lcov).toMatch(/^SF:test\/testing\/contracts\/poll\.exs$.*^DA:9,0$.*^DA:11,1$/ms);
    expect([table, sources[0].file]).toEqual([expect.stringContaining("poll.exs"), "test/testing/contracts/poll.exs"]);
    expect((await node.coverage()).sources).toEqual([]);
  });

  test("deploys WebAssembly from bytes or from files", async () => {
    const [alice] = (await start()).accounts;
    const { bytecode, manifest } = wasm.build({
      greet: wasm.action(wasm.logs("hello") + wasm.returns({ state: { greeted: true } }), {
        to: "Address",
        times: "u32",
      }),
      refuse: wasm.action(wasm.throws("never")),
      answer: wasm.publicFunction(wasm.logs("asked") + wasm.returns({ value: 42 })),
    });
    const folder = scratchFolder();
    writeFileSync(join(folder, "greeter.wasm"), bytecode);
    await expect(alice.deploy(join(folder, "greeter.wasm"))).rejects.toThrow("needs its manifest");
    await expect(alice.deploy({ wasm: bytecode, manifest: '{\n"abi": {},\n}' })).rejects.toThrow("manifest, line 3");
    writeFileSync(join(folder, "manifest.json"), `\ufeff${JSON.stringify(manifest)}`, "utf16le");
    for (const code of [{ wasm: bytecode, manifest }, join(folder, "greeter.wasm")]) {
      const greeter = await alice.deploy(code);
      expect((await alice.call(greeter, "greet", { to: alice, times: 2 })).logs[0].message).toBe("hello");
      expect((await alice.call(greeter, "greet", [2, alice])).status).toBe("accepted");
      await expect(alice.call(greeter, "refuse")).rejects.toThrow("never");
      expect(await greeter.traceRead("answer")).toMatchObject({ value: { value: 42 }, logs: [{ message: "asked" }] });
    }
  });

  test("a dump opens as a node's file", async () => {
    const node = await start();
    const [alice, bob] = node.accounts;
    await alice.transfer(bob, 7);
    const file = join(scratchFolder(), "saved", "chain.devnode");
    await node.dump(file);
    await expect(createDevNode({ file, prefunded: 2 })).rejects.toThrow('was made with another "prefunded"');
    const copy = await localNode({ file });
    expect(await copy.balance(bob)).toBe(1_000_007);
    await expect(copy.dump(file)).rejects.toThrow("the node's own file");
  });

  test("a closed node says so", async () => {
    const node = await start();
    await node.close();
    await node[Symbol.asyncDispose]();
    for (const use of [() => node.accounts[0].balance(), () => node.listen(), () => node.snapshot()])
      await expect(use()).rejects.toMatchObject({ code: "closed" });
  });
});

/** Changes a chain, and asks all that can be asked about it. */
async function tour(node) {
  const [alice, bob] = node.accounts;
  const gold = await alice.mint({ symbol: "GLD", supply: 5 });
  const poll = await alice.deploy(POLL, { uco: 10, tokens: [{ token: gold, amount: 1.5 }] });
  const receipt = await bob.call(poll, "vote", ["yes"], { uco: 0.5 });
  const refused = await errorOf(bob.call(poll, "vote", [{ fee: 2n ** 60n, args: 1.5 }]));
  await node.emitKeyBlocks(2);
  await node.mockHttp({ url: "*", fault: "timeout" });
  await node.setHttpNetwork(false);
  await node.nameSource(VAULT);
  await node.snapshot();
  await node.settle();
  const { items: blocks } = await node.blocks();
  return {
    receipt,
    refused: [refused.message, refused.explanation, refused.trace.entries],
    jump: await node.advanceTime("1d"),
    status: await node.status(),
    info: await node.info(),
    clock: [await node.clock(), await node.cancelAdvance(), await node.schedule({ repeats: 2 })],
    chain: await node.chain(poll),
    balances: [await node.balances({ limit: 3 }), await node.balanceHistory(bob)],
    transactions: await node.transactions(alice, { limit: 1 }),
    details: [await node.transaction(receipt), await node.transaction(refused.trace.entries[0]), await poll.details()],
    unspent: await node.unspent(poll),
    block: await node.block({ hash: blocks.find(({ kind }) => kind === "micro").hash }),
    contracts: await node.contracts(),
    trace: String(await node.trace(receipt)),
    activity: await node.activity({ account: bob, kinds: ["refusal"] }),
    found: await node.search(poll),
    others: [await node.httpMocks(), await node.snapshots(), await node.wallet({ account: bob, rejectNext: true })],
  };
}

test("the same steps give the same answers on any node, near or remote", async () => {
  const [first, second, remote] = await Promise.all(
    [localNode(), localNode(), remoteNode()].map(async (node) => tour(await node)),
  );
  expect(second).toStrictEqual(first);
  expect(remote).toStrictEqual(first);
  expect(first).toMatchObject({
    status: { time: 1_735_689_600 + DAY, clock: "manual", poolSize: 0, autoEmit: true, httpNetwork: false },
    info: { fee: 1, nodeVersion: "1.6.27" },
    chain: { balance: 9.5, tokens: [{ symbol: "GLD", amount: 1.5 }], isContract: true, length: 3 },
    transactions: { items: [{ index: 2, fee: 1 }], next: 2 },
    details: [{ status: "accepted", signed: { type: "transfer" } }, { status: "refused" }, { kind: "script" }],
    block: { transactionCount: 2, transactions: { items: [{ transfers: [{ amount: 0.5 }] }, { type: "contract" }] } },
    found: { kind: "contract" },
  });
});

test("settings change, and history goes back", async () => {
  const node = await localNode();
  await node.setMicroblockInterval("1h");
  await node.setKeyBlockInterval(7200);
  await node.emitKeyBlocks(5);
  await node.rollback({ height: 2 });
  expect(await node.status()).toMatchObject({ height: 2, microblockInterval: 3600, keyBlockInterval: 7200 });
  await node.reset();
  expect(await node.status()).toMatchObject({ height: 0, microblockInterval: 0 });
  for (const decide of [node.approveRequest, node.rejectRequest])
    await expect(decide(9)).rejects.toMatchObject({ code: "unknown_request" });
});

test("options shape the node, and wrong ones are named", async () => {
  const mnemonic = `${"abandon ".repeat(11)}about`;
  const node = await localNode({ prefunded: 2, balance: "0.5", mnemonic, strict: true, fee: "none" });
  expect([node.accounts.length, await node.accounts[1].balance()]).toEqual([2, 0.5]);
  expect(node.accounts[0].address).not.toBe((await localNode()).accounts[0].address);
  expect(await node.info()).toMatchObject({ strict: true, fee: 0 });
  const mistakes = [
    [{ prefund: 2 }, 'Did you mean "prefunded"?'],
    [{ prefunded: -1 }, "whole number"],
    [{ fee: 0 }, '"flat" or "none"'],
    [{ strict: "no" }, "true or false"],
    [{ time: 1_893_456_000_000 }, "milliseconds"],
    [null, "Expected an object"],
  ];
  for (const [options, message] of mistakes) await expect(createDevNode(options)).rejects.toThrow(message);
});

test("listens once, and frees its ports when it closes", async () => {
  const node = await localNode();
  const { url, walletUrl } = await node.listen({ wallet: true });
  expect(walletUrl).toMatch(/^ws:\/\/127\.0\.0\.1:\d+$/);
  expect(await node.listen()).toEqual({ url, walletUrl });
  expect(await (await connect(new URL(url))).listen()).toEqual({ url, walletUrl });
  await expect(node.listen({ port: Number(new URL(walletUrl).port) })).rejects.toThrow("listens already");
  const other = await localNode();
  await expect(other.listen({ port: Number(new URL(url).port) })).rejects.toMatchObject({ code: "port_in_use" });
  expect((await other.listen()).walletUrl).toBeUndefined();
  await node.close();
  await expect(connect(url)).rejects.toThrow(`No node is running at ${url}`);
});
