import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { Engine } from "../../src/engine/engine.js";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import type { WasmCode } from "../../src/protocol/transaction/transaction.js";
import { fromHex, toHex } from "../../src/support/hex.js";
import { packWasm } from "../../src/wasm/pack-wasm.js";
import { action, asks, pack, publicFunction, returns, returnsInput, throws, triggered } from "./modules.js";
import { addressAt, toData, toValue } from "./setting.js";

const START = Date.UTC(2030, 0, 1) / 1000;
const DAY = 86_400;

let engine: Engine;
beforeEach(() => {
  engine = new Engine({ time: START, clock: "manual" });
});
afterEach(() => engine.close());

async function tryDeploy(name, code) {
  await engine.setBalance(addressAt(name), 100n * UNIT);
  return engine.send({ seed: Buffer.from(name) }, deploymentOf(code, Buffer.from(name)));
}

async function deploy(name, code) {
  expect((await tryDeploy(name, code)).refusal).toBeUndefined();
  return addressAt(name);
}

function call(address, name, args = {}, account = 0) {
  const draft = draftOf("transfer", { recipients: [{ address, action: name, args: toValue(args) }] });
  return engine.send({ seed: fromHex(engine.accounts[account].seed) }, draft);
}

const read = async (address, name, args = {}) => toData(await engine.read(address, name, toValue(args)));
const stateOf = (address) => toData(engine.chains.state(address));
const keepsInput = returnsInput('{"state":', "}");

describe("the counter example", () => {
  let code: WasmCode;
  beforeAll(async () => {
    const baseDir = fileURLToPath(new URL("../../data/contracts/wasm-counter", import.meta.url));
    let bytecode = new Uint8Array();
    const writeFile = (_, contents) => {
      bytecode = contents;
    };
    const { error, stderr } = await asc.main(["--baseDir", baseDir, "--config", `${baseDir}/asconfig.json`], {
      writeFile,
    });
    expect(error, stderr.toString()).toBeNull();
    code = packWasm(bytecode, readFileSync(`${baseDir}/manifest.json`, "utf8"));
  }, 120_000);

  test("starts at zero, counts, logs, and remembers its caller", async () => {
    const counter = await deploy("counter", code);
    expect(stateOf(counter)).toEqual({ count: 0, lastCaller: null });
    await call(counter, "increment", { by: 2 });
    await call(counter, "increment", { by: 3 }, 1);
    const { trace } = await call(counter, "increment", { by: 4 }, 1);
    expect(stateOf(counter)).toEqual({ count: 9, lastCaller: engine.accounts[1].address });
    expect(trace.flatMap(({ logs = [] }) => logs)).toMatchObject([{ message: "count is now 9" }]);
  });

  test("refuses a call that fails, and says where", async () => {
    const counter = await deploy("counter", code);
    const { status, trace } = await call(counter, "increment", { by: 101 });
    expect(status).toBe("refused");
    expect(trace.find(({ kind }) => kind === "run").error).toMatchObject({
      message: "by must be from 1 to 100",
      frames: [{ name: expect.stringMatching(/^assembly\/index.ts:\d+:\d+$/) }, { name: "action increment" }],
    });
    expect((await call(counter, "increment", [1])).refusal.message).toMatch(/by name, as the map \{by\}/);
    expect(await read(counter, "count")).toBe(0);
  });

  test("resets at midnight, and again after a revert", async () => {
    const counter = await deploy("counter", code);
    await call(counter, "increment", { by: 5 });
    const snapshot = await engine.snapshot();
    for (let round = 0; round < 2; round++) {
      await engine.advanceTime({ by: DAY - 1 });
      expect(await read(counter, "count")).toBe(5);
      expect(await engine.advanceTime({ by: 1 })).toMatchObject({ fired: 1, failed: 0 });
      expect(await read(counter, "count")).toBe(0);
      await engine.revert(snapshot);
    }
  });
});

describe("triggers", () => {
  test("an interval pays at each tick of a jump", async () => {
    const ledger = { uco: { transfers: [{ to: { hex: addressAt("bob") }, amount: 2e8 }] } };
    const pays = returns({ transaction: { type: "transfer", data: { ledger } } });
    await deploy("payer", pack({ pay: triggered("interval", "0 8 * * *", pays) }));
    expect(await engine.advanceTime({ by: 7 * DAY })).toMatchObject({ fired: 7, failed: 0 });
    expect(engine.chains.balance(addressAt("bob")).uco).toBe(14n * UNIT);
  });

  test("a datetime fires once, at its instant", async () => {
    const alarm = await deploy(
      "alarm",
      pack({ ring: triggered("datetime", `${START + 3600}`, returns({ state: { rang: true } })) }),
    );
    expect(await engine.advanceTime({ by: DAY })).toMatchObject({ fired: 1, failed: 0 });
    expect(stateOf(alarm)).toEqual({ rang: true });
    expect(engine.chains.last(alarm).stamp.timestamp).toBe((START + 3600) * 1000);
  });

  test("an oracle trigger reads the price", async () => {
    const watcher = await deploy("watcher", pack({ priced: triggered("oracle", undefined, keepsInput) }));
    await engine.publishOracle({ usd: 0.25, eur: 0.2 });
    const { type, data } = stateOf(watcher).transaction;
    expect([type, JSON.parse(data.content)]).toEqual(["oracle", { uco: { eur: 0.2, usd: 0.25 } }]);
  });
});

describe("hooks", () => {
  test("a failing onInit refuses the deployment", async () => {
    const { refusal } = await tryDeploy("broken", pack({ onInit: throws("no owner") }));
    expect(refusal.message).toMatch(/no owner/);
  });

  test("a failing onInherit stops the chain from growing", async () => {
    const frozen = await deploy(
      "frozen",
      pack({ run: action(returns({ state: { n: 1 } })), onInherit: throws("frozen") }),
    );
    const { trace } = await call(frozen, "run");
    expect(trace.find(({ source }) => source === "generated")).toMatchObject({
      status: "refused",
      error: { message: "frozen" },
    });
    expect(stateOf(frozen)).toEqual({});
  });

  test("an upgrade changes the code, the state and the triggers, and a revert undoes it", async () => {
    const version = (number) => publicFunction(returns(number));
    const contract = await deploy(
      "versioned",
      pack({ version: version(1) }, { upgradeFrom: engine.accounts[0].address }),
    );
    const { bytecode, manifest } = pack({
      version: version(2),
      onUpgrade: returns({ state: { migrated: true } }),
      tick: triggered("interval", "0 0 * * *", returns({ state: { ticked: true } })),
    });
    const args = { bytecode: toHex(bytecode), manifest };
    const snapshot = await engine.snapshot();
    expect((await call(contract, "upgrade", args, 1)).refusal.message).toMatch(/may upgrade the contract/);
    await call(contract, "upgrade", args);
    expect([await read(contract, "version"), stateOf(contract)]).toEqual([2, { migrated: true }]);
    await engine.advanceTime({ by: DAY });
    expect(stateOf(contract)).toEqual({ ticked: true });
    await engine.revert(snapshot);
    expect(await read(contract, "version")).toBe(1);
    expect(await engine.advanceTime({ by: DAY })).toMatchObject({ fired: 0 });
  });
});

describe("with a script contract", () => {
  const [SCRIPT, MODULE] = [addressAt("script"), addressAt("module")];
  const callsFunction = (hex, functionName, args) =>
    publicFunction(asks("callFunction", { address: { hex }, functionName, args }));

  beforeEach(async () => {
    const recipients = [{ address: { hex: SCRIPT }, action: "note", args: ["from a module"] }];
    await deploy(
      "module",
      pack({
        echo: publicFunction(returnsInput(), { b: "string", a: "u8" }),
        sum: callsFunction(SCRIPT, "add", [1, 2.5]),
        itself: callsFunction(MODULE, "itself", null),
        keep: action(keepsInput, { n: "u8" }),
        notify: action(returns({ transaction: { type: "transfer", data: { recipients } } })),
      }),
    );
    await deploy(
      "script",
      `@version 1
      export fun add(a, b) do
        a + b
      end
      condition triggered_by: transaction, on: note(text), as: []
      actions triggered_by: transaction, on: note(text) do
        State.set("note", text)
      end
      condition triggered_by: transaction, on: ask(), as: []
      actions triggered_by: transaction, on: ask() do
        answer = Contract.call_function(0x${MODULE}, "echo", [7, "x"])
        State.set("seen", answer["input"]["arguments"])
      end
      condition triggered_by: transaction, on: tell(), as: []
      actions triggered_by: transaction, on: tell() do
        Contract.add_recipient(address: 0x${MODULE}, action: "keep", args: [9])
      end`,
    );
  });

  test("a script reads a module, with arguments in the order of their names", async () => {
    await call(SCRIPT, "ask", []);
    expect(stateOf(SCRIPT)).toEqual({ seen: { a: 7, b: "x" } });
  });

  test("a script calls a module's action", async () => {
    await call(SCRIPT, "tell", []);
    expect(stateOf(MODULE)).toMatchObject({ arguments: { n: 9 }, transaction: { genesis: { hex: SCRIPT } } });
  });

  test("a module reads a script", async () => {
    expect(await read(MODULE, "sum")).toEqual({ ok: { value: 3.5 }, error: null });
  });

  test("a module calls a script's action", async () => {
    await call(MODULE, "notify");
    expect(stateOf(SCRIPT)).toEqual({ note: "from a module" });
  });

  test("a module that reads itself for ever is stopped", async () => {
    expect(JSON.stringify(await read(MODULE, "itself"))).toMatch(/Contracts call each other over 32 deep/);
  });
});

test("an action waits for one real HTTP request", async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(`answer ${++requests}`));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => void server.close());
  const request = { uri: `http://127.0.0.1:${server.address().port}/`, method: 0, headers: [], body: "" };
  const fetcher = await deploy("fetcher", pack({ fetch: action(asks("request", request, '{"state":', "}")) }));
  await call(fetcher, "fetch");
  expect([stateOf(fetcher).ok.value, requests]).toEqual([{ status: 200, body: "answer 1" }, 1]);
});

test("the node goes on after a module that never ends", async () => {
  const contract = await deploy(
    "spinner",
    pack({ spin: action("(loop (br 0))"), run: action(returns({ state: { n: 1 } })) }),
  );
  expect((await call(contract, "spin")).refusal.message).toMatch(/used up its budget/);
  await call(contract, "run");
  expect(stateOf(contract)).toEqual({ n: 1 });
});
