import { deflateRawSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { Range } from "../../src/language/evaluate/range.js";
import { createDevNode } from "../../src/testing/index.js";
import { compileWasmContract } from "../../src/wasm/compile-wasm-contract.js";
import { packWasm } from "../../src/wasm/pack-wasm.js";
import {
  action,
  asks,
  build,
  compile,
  logs,
  publicFunction,
  repeat,
  returns,
  returnsInput,
  setsError,
  source,
  throws,
  triggered,
} from "./modules.js";
import { addressAt, callOf, errorOf, executionOf, read, toValue } from "./setting.js";

const KEEP = returns({ state: { n: 1 } });
const codes = ({ warnings }) => [...new Set(warnings.map(({ code }) => code))];
const strictly = (setting = {}) =>
  executionOf({ meter: { steps: 0, depth: 0, httpCalls: 0, strict: true }, ...setting });

async function start(strict = false) {
  const node = await createDevNode({ strict });
  onTestFinished(() => node.close());
  return { node, alice: node.accounts[0], bob: node.accounts[1] };
}

describe.each([false, true])("what crashes the real node works with a warning (strict: %s)", (strict) => {
  test("a payout", async () => {
    const { alice, bob } = await start(strict);
    const ledger = { uco: { transfers: [{ to: { hex: addressAt("carol") }, amount: 1e8 }] } };
    const pay = action(returns({ transaction: { type: "transfer", data: { ledger } } }));
    const payer = await alice.deploy(source({ pay }), { uco: 3 });
    expect(codes(await bob.call(payer, "pay", {}))).toEqual(["wasm-unportable-transaction"]);
    expect(await payer.balance()).toBe(2);
  });

  test("onInherit, at deployment and when it runs", async () => {
    const { alice, bob } = await start(strict);
    const contract = await alice.deploy(source({ run: action(KEEP), onInherit: "nop" }));
    expect(codes(contract.receipt)).toEqual(["wasm-unportable-inherit"]);
    expect(codes(await bob.call(contract, "run", {}))).toEqual(["wasm-unportable-inherit"]);
  });

  test("an upgrade, at deployment and when it runs", async () => {
    const { alice, bob } = await start(strict);
    const contract = await alice.deploy(source({ run: action(KEEP) }, { upgradeFrom: bob.address }));
    const { wasm, manifest } = source({ two: publicFunction(returns(2)) });
    const args = { bytecode: deflateRawSync(wasm).toString("hex"), manifest };
    expect(codes(contract.receipt)).toEqual(["wasm-unportable-upgrade"]);
    expect(codes(await bob.call(contract, "upgrade", args))).toEqual(["wasm-unportable-upgrade"]);
    expect(await contract.read("two")).toBe(2);
  });

  test("a module that only keeps a state gets no warning", async () => {
    const { node, alice, bob } = await start(strict);
    const input = { to: "Address", amounts: ["u64"], note: { text: "string" } };
    const contract = await alice.deploy(
      source({
        onInit: returns({ n: 0 }),
        run: action(returns({ state: { n: 1 }, transaction: null }), input),
        tick: triggered("interval", "0 * * * *", KEEP),
        balance: publicFunction(asks("getBalance", { hex: bob.address }), "NoArgs", "boolean"),
      }),
    );
    const call = await bob.call(contract, "run", { to: bob.address, amounts: [1], note: { text: "\\udc80" } });
    const results = [contract.receipt, call, await node.advanceTime("1d"), await contract.traceRead("balance")];
    expect(results.flatMap(codes)).toEqual([]);
  });
});

describe("a transaction that a module returns", () => {
  const to = addressAt("bob");
  const paying = (to) => ({ ledger: { uco: { transfers: [{ to, amount: 1 }] } } });
  const form = (data, rest = {}) => ({ version: 4, type: "contract", ...rest, data: { contract: null, ...data } });
  const warningsOf = (transaction) => {
    const execution = executionOf();
    compile({ run: action(returns({ transaction })) }).runAction(callOf("run", {}), execution);
    return execution.warnings;
  };

  test.each([
    form({}),
    form({ code: "", content: "hi", ledger: { uco: { transfers: [] }, token: {} }, recipients: [], ownerships: [] }),
    form({ content: "hi" }, { type: "data", address: { hex: to } }),
    form(paying("\0".repeat(34)), { type: "transfer" }),
  ])("is portable with a version and a null contract (%#)", (transaction) => {
    expect(warningsOf(transaction)).toEqual([]);
  });

  test.each([
    [{ type: "contract", data: { content: "hi" } }, "version is missing; data.contract is missing"],
    [form({}, { version: 3 }), "version is not 4"],
    [form({}, { type: undefined }), "type is missing"],
    [form({ code: null }), "data.code is not empty"],
    [form({ content: null }), "data.content is not a string"],
    [form({ ledger: null }), "data.ledger is not an object"],
    [form({ note: 1 }), "data.note is unknown"],
    [form(paying(to)), "data.ledger.uco.transfers[0].to is hexadecimal, which it does not decode"],
    [form(paying({ hex: to })), "data.ledger.uco.transfers[0].to is hexadecimal, which it does not decode"],
    [form({ recipients: [{ address: { hex: to }, action: "run", args: {} }] }), "data.recipients is not empty"],
    [form({ ownerships: [{ secret: { hex: "AB" } }] }), "data.ownerships is not empty"],
  ])("warns of what the real node cannot send (%#)", (transaction, fault) => {
    const [warning] = warningsOf(transaction);
    expect(warning).toMatchObject({ code: "wasm-unportable-transaction", hint: expect.stringContaining('"version"') });
    expect(warning.message.split("old state: ")[1]).toBe(fault);
  });

  test("can mint to another account", async () => {
    const { alice, bob } = await start(true);
    const recipients = [{ to: bob.address, amount: 5e8 }];
    const content = JSON.stringify({
      supply: 5e8,
      type: "fungible",
      name: "C",
      symbol: "C",
      aeip: [2, 19],
      recipients,
    });
    const minter = await alice.deploy(
      source({ mint: action(returns({ transaction: form({ content }, { type: "token" }) })) }),
    );
    expect(codes(await bob.call(minter, "mint", {}))).toEqual([]);
    expect(await bob.tokens()).toMatchObject([{ amount: 5 }]);
  });
});

describe("what the real node refuses fails under strict, and otherwise warns", () => {
  const TOKENS = [{ tokenAddress: addressAt("token"), tokenId: 0, amount: 1n }];
  const host = {
    balance: () => ({ uco: 0n, tokens: [] }),
    http: () => [{ status: 200, body: "" }],
    callFunction: () => 1n,
  };
  const asking = (method, params) => action(asks(method, params, '{"state":', "}"));
  const request = { uri: "https://api.test", method: 0, headers: [], body: null };

  test.each([
    ["argument", action(KEEP, { n: "u32" }), callOf("run", { n: 0 })],
    ["argument", action(KEEP, { n: ["u8", "u8"] }), callOf("run", { n: [1] })],
    ["list", action(KEEP), callOf("run", [], "script", { code: "@version 1" })],
    ["tokens", action(KEEP), undefined, { balance: { uco: 0n, tokens: TOKENS } }],
    ["bytes", action(KEEP), callOf("run", {}, "alice", { content: "\\\udcff" })],
    ["params", asking("getBalance", addressAt("bob"))],
    ["params", asking("callFunction", { address: addressAt("bob"), functionName: "f", args: [] })],
    ["params", asking("callFunction", { address: { hex: addressAt("bob") }, functionName: "f" })],
    ["params", asking("request", { ...request, body: undefined })],
    ["params", asking("request", { ...request, headers: null })],
    ["params", asking("requestMany", [{ ...request, method: "GET" }])],
    ["params", asking("requestMany", null)],
    [
      "answer",
      asking("callFunction", { address: { hex: addressAt("bob") }, functionName: "f", args: [] }),
      undefined,
      { host: { callFunction: () => [new Range(1n, 3n)] } },
    ],
  ])("%s (%#)", (topic, run, call = callOf("run", {}), setting = {}) => {
    const contract = compile({ run });
    const execution = executionOf({ host, ...setting });
    expect(contract.runAction(call, execution).state.size).toBeGreaterThan(0);
    expect(execution.warnings).toMatchObject([{ code: `wasm-unportable-${topic}`, hint: expect.any(String) }]);
    const [{ message, hint }] = execution.warnings;
    expect(errorOf(() => contract.runAction(call, strictly({ host, ...setting })))).toMatchObject({
      message,
      details: { hint },
    });
  });

  test.each([
    ["seed", "signWithRecovery", { hex: "07".repeat(32) }, "Missing contract seed"],
    ["seed", "hmacWithStorageNonce", { data: { hex: "07" }, hashFunction: 0 }, "Missing contract seed"],
    [
      "call",
      "callFunction",
      { address: { hex: addressAt("bob") }, functionName: "f", args: { a: 1 } },
      'Contract.call_function must have list for args got %{"a" => 1}',
    ],
  ])("%s: under strict, %s gives the real node's error", (topic, method, params, error) => {
    const contract = compile({ f: publicFunction(asks(method, params)) });
    const setting = { host: { ...host, storageNonce: Buffer.of(1) } };
    const executions = [executionOf(setting), strictly(setting)];
    expect(executions.map((each) => read(contract, "f", each).get("error"))).toEqual([null, error]);
    expect(executions.flatMap(codes)).toEqual(Array(2).fill(`wasm-unportable-${topic}`));
  });

  test.each([
    [{ upgradeOpts: null }, {}, "manifest.upgradeOpts must be a map, but is nil"],
    [{}, { input: null }, "f.input must be the name of a type"],
    [{}, { triggerType: "never" }, "f.triggerType must be one of"],
    [{}, { triggerArgument: 5 }, "f.triggerArgument must be a string"],
  ])("a manifest that fails its schema (%#)", (top, entry, problem) => {
    const { bytecode, manifest } = build({ f: { ...publicFunction(""), ...entry } });
    const code = packWasm(bytecode, { ...manifest, ...top });
    const message = expect.stringContaining(problem);
    expect(compileWasmContract(code).warnings).toMatchObject([{ code: "wasm-unportable-manifest", message }]);
    expect(errorOf(() => compileWasmContract(code, true))).toMatchObject({ code: "invalid_contract", message });
  });
});

test.each([
  [{ on: "boolean" }, "any value of the type boolean, as in args.on of f"],
  [{ items: [{ n: "i32" }] }, "any i32, as in args.items[0].n of f"],
  [{ shares: { Address: "u64" } }, "any Map that has entries, as in args.shares of f"],
])("the input %j warns at deployment", (input, message) => {
  expect(compile({ f: action("", input) }).warnings).toMatchObject([
    { code: "wasm-unportable-argument", message: expect.stringContaining(message) },
  ]);
});

describe("a run warns of", () => {
  const TICK = { kind: "interval", cron: "* * * * *" };
  const ticking = (body) => compile({ tick: triggered("interval", TICK.cron, body), run: action(KEEP) });
  const warningsOf = (contract, cause, execution = executionOf()) => {
    contract.runAction(cause, execution);
    return codes(execution);
  };

  test("a datetime trigger", () => {
    const contract = compile({ ring: triggered("datetime", "60", KEEP) });
    expect(warningsOf(contract, { kind: "datetime", at: 60 })).toEqual(["wasm-unportable-datetime"]);
  });

  test("a malformed cron, which stops the other actions too", () => {
    const contract = compile({ tick: triggered("interval", "61 * * * *", ""), run: action(KEEP) });
    expect(warningsOf(contract, callOf("run", {}))).toEqual(["malformed-cron"]);
  });

  test("an import that is called while the module starts", () => {
    const starting = (body) => compile({ run: action(KEEP) }, { fields: `(func $f ${body}) (start $f)` });
    expect(warningsOf(starting("(drop (call $input_size))"), callOf("run", {}))).toEqual(["wasm-unportable-start"]);
    expect(warningsOf(starting("nop"), callOf("run", {}))).toEqual([]);
  });

  test("a log that is not UTF-8", () => {
    expect(warningsOf(ticking(logs(Buffer.of(0xff)) + KEEP), TICK)).toEqual(["wasm-unportable-log"]);
  });

  test("a script's result whose keys are maps", () => {
    const host = { callFunction: () => toValue({}).set(toValue({ id: 0 }), 1n) };
    const params = { address: { hex: addressAt("bob") }, functionName: "f", args: null };
    const contract = ticking(asks("callFunction", params) + KEEP);
    expect(warningsOf(contract, TICK, executionOf({ host }))).toEqual(["wasm-unportable-answer"]);
  });

  test.each([
    ["no output", "", true],
    ["an output that is not JSON", returns("{oops"), true],
    ["an error without a message", `${setsError({ code: 1 })} unreachable`, true],
    ["a read outside the buffer", "(drop (call $load_u8 (i64.const 99999)))", true],
    ["an unknown method", asks("getTime", null), true],
    ["a throw", throws("not now"), false],
    ["a trap", "unreachable", false],
  ])("a timer's failure if it crashes the real node: %s", (_, body, crashes) => {
    const execution = executionOf();
    errorOf(() => ticking(body).runAction(TICK, execution));
    expect(codes(execution)).toEqual(crashes ? ["wasm-unportable-failure"] : []);
  });

  test("the fuel that timers use up while they change nothing, which a call does not need", async () => {
    const { node, alice, bob } = await start();
    const eightMillion = repeat(1e6, "");
    const contract = await alice.deploy(
      source({ tick: triggered("interval", TICK.cron, eightMillion + returns({ state: {} })), run: action(KEEP) }),
    );
    expect(codes(await node.advanceTime("12m"))).toEqual([]);
    expect(codes(await node.advanceTime("1m"))).toEqual(["wasm-unportable-idle"]);
    expect(codes(await bob.call(contract, "run", {}))).toEqual([]);
  });

  test("the instances that they use up", () => {
    const contract = ticking(returns({ state: {} }));
    const execution = executionOf();
    for (let tick = 0; tick < 10_000; tick++) contract.runAction(TICK, execution);
    expect(codes(execution)).toEqual([]);
    expect(warningsOf(contract, TICK, execution)).toEqual(["wasm-unportable-idle"]);
  });
});

describe("between kinds of contract", () => {
  const SCRIPT = `@version 1
    export fun price() do
      42
    end
    condition triggered_by: transaction, on: ask(module), as: []
    actions triggered_by: transaction, on: ask(module) do
      State.set("answer", Contract.call_function(module, "seven", []))
    end
    condition triggered_by: transaction, on: tell(module), as: []
    actions triggered_by: transaction, on: tell(module) do
      Contract.add_recipient(address: module, action: "run", args: [])
    end`;
  const reads = (hex, functionName) =>
    publicFunction(asks("callFunction", { address: { hex }, functionName, args: null }));
  const ONLY_MAPS = "Wasm contract support only arguments as map";

  async function deployAll(strict) {
    const { node, alice, bob } = await start(strict);
    const script = await alice.deploy(SCRIPT);
    const module = await alice.deploy(source({ seven: publicFunction(returns(7)), run: action(KEEP) }));
    const reader = await alice.deploy(
      source({ price: reads(script.address, "price"), seven: reads(module.address, "seven") }),
    );
    return { node, bob, script, module, reader };
  }

  test("only a module's reading of a script is portable", async () => {
    const { bob, script, module, reader } = await deployAll(false);
    expect(await reader.traceRead("price")).toMatchObject({ value: { ok: { value: 42 } }, warnings: [] });
    const others = [
      await reader.traceRead("seven"),
      await bob.call(script, "ask", [module]),
      await bob.call(script, "tell", [module]),
    ];
    expect(others.map(codes)).toEqual(Array(3).fill(["wasm-unportable-list"]));
    expect([await script.state(), await module.state()]).toEqual([{ answer: 7 }, { n: 1 }]);
  });

  test("under strict the others fail as on the real node", async () => {
    const { bob, script, module, reader } = await deployAll(true);
    expect((await reader.read("seven")).error).toBe(`Contract.call_function failed with ${ONLY_MAPS}`);
    await expect(bob.call(script, "ask", [module])).rejects.toThrow(/lets no contract read a module's function/);
    await expect(bob.call(script, "tell", [module])).rejects.toThrow(/refuses the arguments of run as a list/);
    expect(await module.state()).toEqual({});
  });
});

test.each([5, [1, 2], "on", false, []])("a module keeps the state %j, which is no map", async (state) => {
  const { alice, bob } = await start(true);
  const contract = await alice.deploy(source({ set: action(returns({ state })), see: publicFunction(returnsInput()) }));
  expect(codes(await bob.call(contract, "set", {}))).toEqual([]);
  expect([await contract.state(), (await contract.read("see")).input.state]).toEqual([state, state]);
});
