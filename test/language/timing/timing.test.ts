import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileContract } from "../../../src/language/compile-contract.js";
import { ValueMap } from "../../../src/protocol/value/value.js";
import { callOf, GENESIS, inAction, settingFor, thrownBy } from "../setting.js";

const fixture = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

function setting(code, strict = false) {
  const { execution, warnings } = settingFor(code, { meter: { steps: 0, depth: 0, httpCalls: 0, strict } });
  const costs = [];
  execution.observer.ran = (cost) => costs.push(cost);
  return { execution, warnings, costs };
}

describe("functions that were timed on a real node", () => {
  const code = fixture("timings.exs");
  const contract = compileContract(code);
  const rows = fixture("timings.tsv")
    .split("\n")
    .filter((line) => /^\w/.test(line))
    .map((line) => line.split("\t"));

  test.each(rows.filter(([, , time]) => time !== "timeout"))("%s(%s) took %s ms", (name, turns, time) => {
    const { execution, warnings, costs } = setting(code, true);
    contract.callFunction(name, [BigInt(turns)], execution);
    const [{ estimatedMs }] = costs;
    expect(estimatedMs / time).toBeGreaterThan(0.6);
    expect(estimatedMs / time).toBeLessThan(1.4);
    expect(warnings.map(({ code }) => code)).toEqual(estimatedMs >= 250 ? ["real-timeout"] : []);
  });

  test.each(rows.filter(([, , time]) => time === "timeout"))("%s(%s) timed out", (name, turns) => {
    const { execution, costs } = setting(code, true);
    const failure = thrownBy(() => contract.callFunction(name, [BigInt(turns)], execution));
    expect(failure).toMatchObject({ kind: "function_timeout", wireMessage: "Function's execution timed-out" });
    expect(costs).toMatchObject([{ kind: "function", name: `${name}/1`, limitMs: 500, failed: true }]);
  });

  test("without --strict such a function returns, and the warning names the line where the time goes", () => {
    const { execution, warnings } = setting(code);
    expect(contract.callFunction("append", [56_000n], execution)).toBe(56_000n);
    expect(warnings).toMatchObject([
      { code: "real-timeout", location: { sourceLine: "    items = List.append(items, i)" } },
    ]);
    expect(warnings[0].message).toMatch(/^fun append\/1 would take about [\d.]+ s .* after 0.5 s\. Line 30 takes 9\d%/);
  });
});

test.each(JSON.parse(fixture("unfitted.json")))(
  "$name is estimated within a factor of two",
  ({ body, functions, n, ms }) => {
    const code = inAction(body, "n") + functions;
    const { execution, costs } = setting(code);
    compileContract(code).runAction(callOf("main", [BigInt(n)]), execution);
    expect(Math.abs(Math.log2(costs[0].estimatedMs / ms))).toBeLessThan(1);
  },
);

test.each(JSON.parse(fixture("actions.json")))("the action $name took $processorMs ms", ({ body, n, processorMs }) => {
  const code = inAction(body, "n");
  const { execution, costs } = setting(code);
  compileContract(code).runAction(callOf("main", [BigInt(n)]), execution);
  const ratio = costs[0].estimatedMs / (1.32 * processorMs);
  expect(ratio).toBeGreaterThan(0.6);
  expect(ratio).toBeLessThan(1.6);
});

test("an action pays for all of a large state, though it changes one number", () => {
  const record = ValueMap.of({ amount: 1000n, level: "0" });
  const all = ValueMap.from(Array.from({ length: 25_000 }, (_, i) => [`holder ${i}`, record]));
  const code = inAction('State.set("n", 1)');
  const { execution, costs } = setting(code);
  compileContract(code).runAction(callOf(), { ...execution, state: ValueMap.of({ all }) });
  // The real node confirmed such a call after 784 ms.
  expect(Math.abs(Math.log2(costs[0].estimatedMs / 784))).toBeLessThan(0.5);
});

test("1,500 calls of another contract's small function took 2.7 s", () => {
  const other = "@version 1\nexport fun one() do\n1\nend";
  const code = inAction(`for i in 1..1500 do\nContract.call_function(0x${GENESIS}, "one", [])\nend`);
  const { execution, costs } = setting(code);
  const callee = compileContract(other);
  execution.host.callFunction = (_, name, args) => callee.callFunction(name, args, execution);
  compileContract(code).runAction(callOf(), execution);
  expect(Math.abs(Math.log2(costs.at(-1).estimatedMs / 2700))).toBeLessThan(0.5);
});

describe("each kind of run has its own limit", () => {
  const slow = (turns) => `r = 1..100000\nl = List.reverse(r)\nfor i in 1..${turns} do\nList.size(l)\nend`;
  const inCondition = (body) => inAction("1").replace(", as: []", ` do\n${body}\nend`);
  const act = (code, execution) => compileContract(code).runAction(callOf(), execution);
  const check = (code, execution) => compileContract(code).checkCondition(callOf(), execution);

  test.each([
    ["condition", inCondition, check, 5_000, "Condition's execution timed-out"],
    ["action", inAction, act, 15_000, "Trigger's execution timed-out"],
  ])("%s", (kind, wrap, run, limitMs, wireMessage) => {
    const outcome = (turnsPerMs) => {
      const code = wrap(slow(limitMs * turnsPerMs));
      const { execution, warnings, costs } = setting(code, true);
      run(code, execution);
      expect(costs).toMatchObject([{ kind, name: "main/0", limitMs, failed: false }]);
      return warnings.map(({ code }) => code);
    };
    expect(outcome(1)).toEqual([]);
    expect(outcome(10)).toEqual(["real-timeout"]);
    expect(thrownBy(() => outcome(40))).toMatchObject({ kind: "execution_timeout", wireMessage });
  });
});

test("a search costs the same however its list was built", () => {
  const timeOf = (list) => {
    const code = inAction(
      `r = 1..20000\nl = List.reverse(r)\nfor i in 1..200 do\ngrown = List.prepend(l, 1)\nList.in?(${list}, 0)\nend`,
    );
    const { execution, costs } = setting(code);
    compileContract(code).runAction(callOf(), execution);
    return costs[0].estimatedMs;
  };
  expect(timeOf("grown") / timeOf("l")).toBeCloseTo(1, 1);
});

test("a caller pays for the other contract's run, and for decoding its state", () => {
  const callee = compileContract(fixture("timings.exs"));
  const code = inAction(`Contract.call_function(0x${GENESIS}, "count", [10000])`);
  const costsWith = (state) => {
    const { execution, costs } = setting(code);
    execution.host.callFunction = (_, name, args) => callee.callFunction(name, args, { ...execution, state });
    compileContract(code).runAction(callOf(), execution);
    return costs.map(({ estimatedMs }) => estimatedMs);
  };
  const [inner, outer] = costsWith(ValueMap.EMPTY);
  expect(outer - inner).toBeGreaterThan(0);
  expect(outer - inner).toBeLessThan(10);
  const holders = Array.from({ length: 20_000 }, () => GENESIS);
  expect(costsWith(ValueMap.of({ holders }))[1] - outer).toBeGreaterThan(100);
});
