import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { inspectValue } from "../../src/protocol/value/inspect-value.js";
import { callOf, GENESIS, inAction, inFunction, settingFor, thrownBy } from "./setting.js";

function watched(code, watcher, overrides = {}) {
  const { execution } = settingFor(code, overrides);
  return { ...execution, observer: { ...execution.observer, watcher } };
}

function comparisonsOf(code, work) {
  const seen = [];
  const compared = (_, { relation, left, right, holds }) =>
    seen.push(`${inspectValue(left)} ${relation} ${inspectValue(right)}: ${holds}`);
  work(compileContract(code), watched(code, { compared }));
  return seen;
}

describe("a watcher", () => {
  test("hears each statement with its function, depth and variables", () => {
    const code = `${inAction("a = n + 1\nif a > 1 do\nb = twice(a)\nend\nlog(a)", "n")}fun twice(x) do\nx * 2\nend`;
    const steps = [];
    const statement = ({ location }, at) =>
      steps.push([location.line, at.title, at.depth, Object.fromEntries(at.variables())]);
    compileContract(code).runAction(callOf("main", [1n]), watched(code, { statement }));
    expect(steps).toEqual([
      [4, "actions main/1", 0, { n: 1n }],
      [5, "actions main/1", 0, { n: 1n, a: 2n }],
      [6, "actions main/1", 0, { n: 1n, a: 2n }],
      [11, "fun twice/1", 1, { n: 1n, x: 2n }],
      [8, "actions main/1", 0, { n: 1n, a: 2n }],
    ]);
  });

  test("hears comparisons, membership and missing keys", () => {
    const body =
      '1 < 2\nList.in?([3], 4)\nr = 1..5\nList.in?(r, 2)\nm = [a: 1]\nMap.get(m, "b")\nm.a\nState.get("k")\nString.in?("ab", "c")';
    expect(comparisonsOf(inFunction(body), (contract, run) => contract.callFunction("main", [], run))).toEqual([
      "1 < 2: true",
      "4 in [3]: false",
      "2 between [1, 5]: true",
      '"b" key [a: 1]: false',
      '"a" key [a: 1]: true',
      '"k" key Map.new(): false',
      '"c" within "ab": false',
    ]);
  });

  test.each([
    [
      '@version 1\ncondition triggered_by: transaction, as: [content: "bye"]\nactions triggered_by: transaction do\nend',
    ],
    ['condition transaction: [content: "bye"]'],
  ])("hears what the field of a condition must equal", (code) => {
    const seen = comparisonsOf(code, (contract, run) => thrownBy(() => contract.checkCondition(callOf(null), run)));
    expect(seen).toContain('"hello" == "bye": false');
  });

  test("hears branches and changes of state", () => {
    const code = inAction('State.set("n", 1)\nState.set("n", 1)\nif false || true do\nState.delete("n")\nend');
    const events = [];
    const branched = (_, isTruthy) => events.push(isTruthy);
    const stateChanged = (_, change) => events.push(change);
    compileContract(code).runAction(callOf(), watched(code, { branched, stateChanged }));
    expect(events).toEqual([{ key: "n", after: 1n }, false, true, { key: "n", before: 1n }]);
  });

  test("follows a call into another contract, and out of it by a failure", () => {
    const other = `0000${"D0".repeat(32)}`;
    const callee = compileContract(inFunction("1 / 0"));
    const code = inAction(`Contract.call_function(0x${other}, "main", [])`);
    const events = [];
    const execution = watched(code, {
      entered: ({ name }, { depth }) => events.push(`enter ${name} ${depth}`),
      left: ({ name }) => events.push(`leave ${name}`),
      failed: (_, at) => events.push(at.stack().map(({ contract, location }) => [contract, location.line])),
    });
    execution.host.callFunction = (genesis, name, args) => callee.callFunction(name, args, { ...execution, genesis });
    thrownBy(() => compileContract(code).runAction(callOf(), execution));
    const caller = [GENESIS, 4];
    expect(events).toEqual([
      "enter actions main/0 0",
      "enter fun main/0 1",
      "leave fun main/0",
      [[other, 3], caller],
      "leave actions main/0",
      [caller],
    ]);
  });

  test("gets the same ids whatever ran before, and changes no count of steps", () => {
    const code = `${inFunction("x = 1\nx + 1")}export fun other() do\n2\nend`;
    const idsAfter = (first) => {
      const contract = compileContract(code);
      const ids = [];
      contract.callFunction(first, [], watched(code, {}));
      const execution = watched(code, { statement: ({ id }) => ids.push(id) });
      contract.callFunction("main", [], execution);
      return { ids, steps: execution.meter.steps };
    };
    const { execution } = settingFor(code);
    compileContract(code).callFunction("main", [], execution);
    expect(idsAfter("other")).toEqual({ ids: idsAfter("main").ids, steps: execution.meter.steps });
  });
});
