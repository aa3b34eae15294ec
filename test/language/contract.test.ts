import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { callOf, inAction, inFunction, NO_FUNDS, settingFor, thrownBy, transactionWith } from "./setting.js";

function act(code, args = [], options = {}) {
  const contract = compileContract(code, options);
  const setting = settingFor(code);
  return { contract, ...setting, result: contract.runAction(callOf("main", args), setting.execution) };
}

describe("what a run reports", () => {
  test("a log has its value and its line", () => {
    expect(act(inAction("x = 1\nlog([a: x])")).logs).toMatchObject([
      { value: ValueMap.of({ a: 1n }), location: { line: 5, column: 1 } },
    ]);
  });

  test("a value too large for a trace is logged as the start of its spelling", () => {
    const [{ value }] = act(inAction("x = [1]\nfor i in 1..60 do\nx = [x, x]\nend\nlog(x)")).logs;
    expect(value).toMatch(/^\[\[\[.{300,400}…$/);
  });

  test("a range that runs backwards is reported once", () => {
    const code = inAction("for turn in 1..3 do\nfor i in 0..n - 1 do i end\nfor i in n..0 do i end\nend", "n");
    expect(act(code, [0n]).warnings).toMatchObject([{ code: "backwards-range", location: { line: 5 } }]);
    expect(act(code, [2n]).warnings).toEqual([]);
  });

  test("a loop over a large map is reported", () => {
    const mapOf = (size) => ValueMap.from(Array.from({ length: size }, (_, key) => [`${key}`, null]));
    const code = inAction("for entry in map do 1 end", "map");
    expect(act(code, [mapOf(33)]).warnings).toMatchObject([{ code: "large-map-order" }]);
    expect(act(code, [mapOf(32)]).warnings).toEqual([]);
  });

  test("a block condition reports what it compared", () => {
    const code = `@version 1
      condition triggered_by: transaction, on: main(bid) do
        bid > State.get("best", 5) && List.in?(["transfer"], transaction.type)
      end`;
    const { execution, checks } = settingFor(code);
    compileContract(code).checkCondition(callOf("main", [7n]), execution);
    expect(checks).toMatchObject([{ condition: "main/1", passed: true, location: { line: 3 } }]);
    expect(Object.fromEntries(checks[0].values)).toMatchObject({
      bid: 7n,
      'State.get("best", 5)': 5n,
      "transaction.type": "transfer",
    });
  });

  test("a call of a missing action or function names the closest", () => {
    const code = `${inAction("1")}export fun tally() do 1 end`;
    const contract = compileContract(code);
    const { execution } = settingFor(code);
    expect(() => contract.checkCondition(callOf("mian"), execution)).toThrow('Did you mean "main/0"?');
    expect(() => contract.callFunction("tally", [1n], execution)).toThrow('Did you mean "tally/0"?');
  });
});

describe("inherit", () => {
  const code = "@version 1\ncondition inherit: [\n  type: true,\n  content: next.content > previous.content\n]";
  const check = (data) => {
    const setting = settingFor(code, { contract: transactionWith({ code, content: "b" }) });
    const next = { transaction: transactionWith({ code, ...data }), state: ValueMap.EMPTY, balance: NO_FUNDS };
    return { ...setting, run: () => compileContract(code).checkInherit(next, setting.execution) };
  };

  test("reports every field that it checks", () => {
    const { run, checks } = check({ content: "c", code: `# the same code\n${code}` });
    run();
    expect(checks.map(({ field }) => field)).toEqual(["code", "content", "token_transfers", "type", "uco_transfers"]);
  });

  test("a failing rule carries both values and its line", () => {
    const { kind, wireMessage, details } = thrownBy(check({ content: "a" }).run);
    expect([kind, wireMessage]).toEqual(["condition_rejected", "content"]);
    expect(details.check).toMatchObject({ condition: "inherit", field: "content", location: { line: 4 } });
    expect(Object.fromEntries(details.check.values)).toMatchObject({ "previous.content": "b", "next.content": "a" });
  });

  test("a field that is not stated says how to free it", () => {
    const { details } = thrownBy(check({ content: "c", ucoTransfers: [{ to: "00", amount: 1n }] }).run);
    expect(details.check).toMatchObject({ field: "uco_transfers", location: { line: 2 } });
    expect(details.hint).toContain('"uco_transfers: true"');
  });
});

describe("forms that the real node refuses", () => {
  const oracle = { kind: "oracle", transaction: transactionWith({ content: "{}" }, "oracle") };
  const code = `@version 1
    condition triggered_by: transaction, as: []
    condition triggered_by: oracle do
      transaction.content != "{}"
    end
    actions triggered_by: oracle do 1 end`;

  test("a block condition guards an oracle action, and leaves calls alone", () => {
    const contract = compileContract(code);
    const { execution } = settingFor(code);
    expect(contract.warnings).toMatchObject([{ code: "not-portable", hint: expect.stringContaining("as: [content:") }]);
    expect(thrownBy(() => contract.checkCondition(oracle, execution)).kind).toBe("condition_rejected");
    contract.checkCondition({ ...callOf(null, null), transaction: oracle.transaction }, execution);
  });

  test.each([code, inAction('String.to_int("1")')])("strict refuses them", (source) => {
    expect(thrownBy(() => compileContract(source, { strict: true })).diagnostics[0].code).toBe("not-portable");
  });

  test("only a contract that reads queued calls has them queued", () => {
    expect(compileContract(inAction("Contract.get_calls()")).readsQueuedCalls).toBe(true);
    expect(compileContract(inAction("1")).readsQueuedCalls).toBe(false);
  });
});

describe("coverage", () => {
  test("counts lines, branches and declarations", () => {
    const body = "for i in 1..3 do\nif i == 1 || i > 5 do\nlog(i)\nend\nend";
    const code = `${inAction(body)}fun unused() do\n1\nend`;
    const { lines, branches, functions } = act(code, [], { coverage: true }).contract.coverage();
    expect(Object.fromEntries(lines.map(({ line, hits }) => [line, hits]))).toEqual({
      2: 0,
      3: 1,
      4: 1,
      5: 3,
      6: 1,
      10: 0,
      11: 0,
    });
    expect(branches).toEqual([
      { line: 5, hits: [1, 2] },
      { line: 5, hits: [1, 2] },
    ]);
    expect(functions.map(({ name, hits }) => `${name} ${hits}`)).toEqual([
      "condition main/0 0",
      "actions main/0 1",
      "fun unused/0 0",
    ]);
  });

  test("is absent unless asked for", () => {
    expect(compileContract(inFunction("1")).coverage).toBeUndefined();
  });
});
