import { describe, expect, test } from "vitest";
import { withProvisionalStamp } from "../../src/engine/settlement/run-trigger.js";
import { EMPTY_DATA } from "../../src/protocol/transaction/transaction.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { toHex } from "../../src/support/hex.js";
import { compileWasmContract } from "../../src/wasm/compile-wasm-contract.js";
import {
  action,
  compile,
  logs,
  logsInput,
  pack,
  publicFunction,
  returns,
  setsError,
  throws,
  triggered,
} from "./modules.js";
import { addressAt, callOf, errorOf, executionOf, keyOf, read, toData, toValue, transactionOf } from "./setting.js";

const [ALICE, BOB, TOKEN] = ["alice", "bob", "token"].map((name) => addressAt(name));
const KEEP = returns({ state: {} });
const run = (body, execution = executionOf()) => compile({ run: action(body) }).runAction(callOf("run", {}), execution);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("an action", () => {
  test("reads the call, the contract, its state and its balance", () => {
    const tokens = [{ tokenAddress: TOKEN, tokenId: 2, amount: 7n }];
    const execution = executionOf({ state: { n: 1 }, balance: { uco: 5n, tokens } });
    const call = callOf("run", { n: 3 }, "alice", {
      content: "hi",
      ucoTransfers: [{ to: BOB, amount: 1n }],
      tokenTransfers: [{ to: BOB, ...tokens[0] }],
      ownerships: [{ secret: "AA", authorizedKeys: [{ publicKey: keyOf("bob"), encryptedSecretKey: "BB" }] }],
    });
    compile({ run: action(logsInput + KEEP, { n: "u8" }) }).runAction(call, execution);
    expect(toData(execution.logs[0])).toEqual({
      arguments: { n: 3 },
      state: { n: 1 },
      balance: { uco: 5, token: [{ tokenAddress: { hex: TOKEN }, tokenId: 2, amount: 7 }] },
      contract: expect.objectContaining({ type: "contract", genesis: { hex: addressAt("contract") } }),
      transaction: {
        type: "transfer",
        address: { hex: addressAt("alice", 1) },
        genesis: { hex: ALICE },
        previous_public_key: { hex: keyOf("alice") },
        data: {
          code: "",
          content: "hi",
          ledger: {
            uco: { transfers: [{ to: { hex: BOB }, amount: 1 }] },
            token: { transfers: [{ to: { hex: BOB }, amount: 7, token_address: { hex: TOKEN }, token_id: 2 }] },
          },
          ownerships: [
            {
              secret: { hex: "AA" },
              authorized_keys: [{ public_key: { hex: keyOf("bob") }, encrypted_secret_key: { hex: "BB" } }],
            },
          ],
          recipients: [{ address: { hex: addressAt("contract") }, action: "run", args: { n: 3 } }],
        },
      },
    });
  });

  test("returns a transaction, which carries the code on", () => {
    const data = {
      content: "paid",
      code: null,
      ledger: {
        uco: { transfers: [{ to: { hex: BOB.toLowerCase() }, amount: 9 }] },
        token: { transfers: [{ to: BOB, amount: 1, token_address: { hex: TOKEN }, token_id: 4 }] },
      },
      recipients: [{ address: { hex: BOB }, action: "thank", args: { n: 1 } }],
      ownerships: [{ secret: { hex: "aa" }, authorizedKeys: { [`{"hex":"${keyOf("bob")}"}`]: { hex: "bb" } } }],
    };
    const code = pack({ run: action(returns({ state: { n: 1 }, transaction: { type: "transfer", data } })) });
    expect(compileWasmContract(code).runAction(callOf("run", {}), executionOf())).toEqual({
      state: toValue({ n: 1 }),
      next: {
        version: 4,
        type: "transfer",
        data: {
          code: "",
          contract: code,
          content: "paid",
          ucoTransfers: [{ to: BOB, amount: 9n }],
          tokenTransfers: [{ to: BOB, amount: 1n, tokenAddress: TOKEN, tokenId: 4 }],
          recipients: [{ address: BOB, action: "thank", args: toValue({ n: 1 }) }],
          ownerships: [{ secret: "AA", authorizedKeys: [{ publicKey: keyOf("bob"), encryptedSecretKey: "BB" }] }],
        },
      },
    });
  });

  test("finds an empty map for the tokens that it does not hold", () => {
    const execution = executionOf();
    run(logsInput + KEEP, execution);
    expect(toData(execution.logs[0]).balance).toEqual({ token: {}, uco: 0 });
  });

  test("keeps large integers and whole floats exact", () => {
    const { state, next } = run(returns('{"state":{"big":18446744073709551615,"float":2.0}}'));
    expect([state.get("big"), state.get("float"), next]).toEqual([2n ** 64n - 1n, 2, null]);
  });

  test("erases the state by returning none, with a warning", () => {
    const execution = executionOf({ state: { n: 1 } });
    expect(run(returns({ state: null, transaction: { type: "data" } }), execution).state.size).toBe(0);
    expect(codes(execution)).toEqual(["wasm-unportable-transaction", "wasm-state-erased"]);
  });

  test.each([
    ["", /must return a state or a transaction, but returned nothing/],
    [returns({ count: 1 }), /but returned \[count: 1\]/],
    [returns({ transaction: { type: "gift" } }), /type must be a type of transaction/],
    [
      returns({ transaction: { data: { ledger: { uco: { transfers: [{ to: "00", amount: 1 }] } } } } }),
      /\[0\].to must be an address/,
    ],
    [
      returns({ transaction: { data: { ledger: { uco: { transfers: [{ to: BOB, amount: -1 }] } } } } }),
      /amount must be an integer/,
    ],
    [
      returns({ transaction: { data: { recipients: [{ address: BOB, action: "a", args: 1 }] } } }),
      /args must be a map or a list/,
    ],
  ])("fails on a malformed result (%#)", (body, message) => {
    expect(errorOf(() => run(body))).toMatchObject({
      kind: "invalid_trigger_output",
      message: expect.stringMatching(message),
    });
  });

  test("throws by setting an error and trapping", () => {
    expect(errorOf(() => run(throws("too low")))).toMatchObject({ kind: "contract_throw", wireMessage: "too low" });
    const plain = errorOf(() => run(`${setsError("plain words")} unreachable`));
    expect(plain).toMatchObject({ kind: "execution_raise", message: "plain words" });
  });

  test("succeeds, with a warning, if it sets an error and returns", () => {
    const execution = executionOf();
    expect(run(setsError({ message: "no" }) + KEEP, execution).next).toBeNull();
    expect(codes(execution)).toEqual(["wasm-error-ignored"]);
  });

  test("logs JSON as values and anything else as text", () => {
    const execution = executionOf();
    run(logs('"quoted"') + logs("bare words") + logs("[1]") + logs("null") + KEEP, execution);
    expect(execution.logs).toEqual(["quoted", "bare words", [1n], null]);
  });
});

describe("triggers", () => {
  const marks = (by) => returns({ state: { by } });
  const contract = compile({
    vote: action(marks("vote")),
    hourly: triggered("interval", "0 * * * *", marks("hourly")),
    daily: triggered("interval", "0 0 * * *", marks("daily")),
    once: triggered("datetime", "1893456060", marks("once")),
    priced: triggered("oracle", undefined, marks("priced")),
    tally: publicFunction(throws("closed")),
  });

  test.each([
    [callOf("vote", {}), "vote"],
    [{ kind: "interval", cron: "0 * * * *" }, "hourly"],
    [{ kind: "interval", cron: "0 0 * * *" }, "daily"],
    [{ kind: "datetime", at: 1893456060 }, "once"],
    [{ kind: "oracle", transaction: transactionOf("oracle", {}, "oracle") }, "priced"],
  ])("each runs its own export (%#)", (cause, by) => {
    expect(contract.runAction(cause, executionOf()).state.get("by")).toBe(by);
  });

  test.each([
    ["vot", 'no action "vot". Did you mean "vote"?'],
    ["hourly", "Its actions are vote."],
    ["tally", "Its actions are vote."],
    [null, "must name an action"],
  ])("a call cannot name %s", (name, message) => {
    const failure = errorOf(() => contract.runAction(callOf(name, {}), executionOf()));
    expect(failure).toMatchObject({ kind: "trigger_not_exists", message: expect.stringContaining(message) });
  });

  test("only a public function can be read, and its failure keeps its message", () => {
    expect(errorOf(() => read(contract, "vote")).message).toMatch(/It is an action/);
    expect(errorOf(() => read(contract, "taly")).message).toMatch(/Did you mean "tally"/);
    expect(errorOf(() => read(contract, "tally"))).toMatchObject({ kind: "invalid_function_call", message: "closed" });
  });
});

describe("hooks", () => {
  test("onInit reads the deployment and returns the state", () => {
    const execution = executionOf({ contract: transactionOf("contract", { content: "setup" }, "contract") });
    expect(compile({ onInit: logsInput + returns({ n: 1 }) }).initialState(execution)).toEqual(toValue({ n: 1 }));
    expect(toData(execution.logs[0])).toMatchObject({
      balance: { tokens: [], uco: 0 },
      contract: null,
      transaction: { data: { content: "setup" } },
    });
  });

  test("the wire quotes the error of a function or a hook as Elixir prints it", () => {
    const body = `${setsError({ message: 'm "q" #{x} é\n', metadata: { line: 1 }, l: [1.5, null, true] })} unreachable`;
    const quoted = String.raw`%{"l" => [1.5, nil, true], "message" => "m \"q\" \#{x} é\n", "metadata" => %{"line" => 1}}`;
    const contract = compile({ f: publicFunction(body), onInit: body });
    expect(errorOf(() => read(contract, "f")).wireMessage).toBe(quoted);
    expect(errorOf(() => contract.initialState(executionOf())).wireMessage).toBe(`onInit call failed ${quoted}`);
  });

  test("onInit tells a state with a field named state from an action's result", () => {
    const onInit = returns({ state: { n: 1 } });
    expect(toData(compile({ onInit }).initialState(executionOf()))).toEqual({ n: 1 });
    const declared = compile({ onInit }, { state: { state: "map" } });
    expect(toData(declared.initialState(executionOf()))).toEqual({ state: { n: 1 } });
  });

  test("onInherit reads the next transaction and state, and refuses by failing", () => {
    const transaction = withProvisionalStamp(transactionOf("contract", { content: "next" }), 0);
    const next = { transaction, state: toValue({ n: 2 }) };
    const execution = executionOf({ state: { n: 1 } });
    const failure = errorOf(() => compile({ onInherit: logsInput + throws("frozen") }).checkInherit(next, execution));
    expect(failure).toMatchObject({ kind: "invalid_inherit_condition", message: "frozen" });
    expect(toData(execution.logs[0])).toMatchObject({ state: { n: 2 }, transaction: { data: { content: "next" } } });
  });

  test("a dry run skips onInherit", () => {
    const execution = executionOf();
    const next = { transaction: transactionOf("contract"), state: toValue({}) };
    compile({ onInherit: logsInput + throws("frozen") }).checkInherit(next, execution);
    expect(execution.logs).toEqual([]);
  });
});

describe("an upgrade", () => {
  const upgradable = compile({ run: action(KEEP) }, { upgradeFrom: ALICE.toLowerCase() });
  const argsOf = ({ bytecode, manifest }) => ({ bytecode: toHex(bytecode), manifest });
  const upgradeTo = (exports) => {
    const code = pack(exports);
    const execution = executionOf({ state: { old: 1 } });
    return { code, execution, ...upgradable.runAction(callOf("upgrade", argsOf(code)), execution) };
  };

  test("replaces the code and keeps the state", () => {
    const { code, next, state } = upgradeTo({ other: action(KEEP) });
    expect(next).toEqual({ version: 4, type: "contract", data: { ...EMPTY_DATA, contract: code } });
    expect(toData(state)).toEqual({ old: 1 });
  });

  test.each([
    [returns({ state: { migrated: 1 } }), { migrated: 1 }, []],
    [returns({ migrated: 1 }), { migrated: 1 }, ["wasm-unportable-migration"]],
    ["", { old: 1 }, []],
    [throws("broken"), { old: 1 }, ["wasm-migration-failed"]],
  ])("runs the new code's onUpgrade on the old state (%#)", (body, expected, warnings) => {
    const { state, execution } = upgradeTo({ onUpgrade: logsInput + body });
    expect(toData(execution.logs[0]).state).toEqual({ old: 1 });
    expect([toData(state), codes(execution)]).toEqual([expected, ["wasm-unportable-upgrade", ...warnings]]);
  });

  test("is refused without upgradeOpts, from anyone else, and with bad code", () => {
    const args = argsOf(pack({}));
    const refusal = (contract, ...call) => errorOf(() => contract.runAction(callOf("upgrade", ...call), executionOf()));
    expect(refusal(compile({}), args).wireMessage).toMatch(/^upgrade_not_supported/);
    expect(refusal(upgradable, args, "bob").message).toBe(
      `Only ${ALICE} may upgrade the contract, and the caller is ${BOB}`,
    );
    expect(refusal(upgradable, { ...args, bytecode: "00" }).message).toMatch(/upgrade is invalid: The bytecode/);
    expect(refusal(upgradable, { ...args, manifest: ValueMap.EMPTY }).message).toMatch(/Invalid manifest/);
    expect(refusal(upgradable, { manifest: args.manifest }).message).toMatch(/args.bytecode must be hexadecimal/);
  });
});
