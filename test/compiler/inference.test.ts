import { describe, expect, test } from "vitest";
import { renderCall, renderInterface, renderType } from "../../src/language/interface/render-interface.js";
import { InvalidContract } from "../../src/protocol/contract/failure.js";
import { action, describeSource, exported, POLL, script } from "./sources.js";

const members = (source) =>
  renderInterface(describeSource(source))
    .split("\n")
    .filter((line) => line.startsWith("  "))
    .map((line) => line.trim());

describe("a function's signature", () => {
  test.each([
    ["a + b", "(a: number, b: number): number"],
    ["c = a\nString.size(c) * 2", "(a: string, b: any): integer"],
    ["a", "(a: any, b: any): any"],
    ["if b do\na + 1\nend", "(a: any, b: any): number | nil"],
    ["if b do\na + 1\nelse\na * 2\nend", "(a: number, b: any): number"],
    ["if b do\na + 1\nelse\nString.size(a)\nend", "(a: any, b: any): number"],
    ["if a == nil do\n0\nelse\na + 1\nend", "(a: number | nil, b: any): number"],
    ["(a || 0) + 1", "(a: any, b: any): number"],
    ['if a > 10 do\nthrow code: 1, message: "no"\nend\na', "(a: number, b: any): number"],
    ['if a <= 0 do\nthrow code: 1, message: "no"\nend\na', "(a: any, b: any): any"],
    [
      'ok = false\nif a == "x" do\nok = true\nend\nif !ok do\nthrow code: 1, message: "no"\nend\n1',
      "(a: string, b: any): integer",
    ],
    ["a.price * a.count", "(a: [price: number, count: number], b: any): number"],
    ["[label: a.label, n: 1.5]", "(a: [label: any] | nil, b: any): [label: any, n: float]"],
    ["sum = 0\nfor x in a do\nsum = sum + x.amount\nend\nsum", "(a: list([amount: number]), b: any): number"],
    ["for i in 1..a do\nb + i\nend\nnil", "(a: integer, b: any): nil"],
    ['xs = []\nfor i in 1..3 do\nxs = List.append(xs, "#{i}")\nend\nList.at(xs, 0)', "(a: any, b: any): string | nil"],
    ["x = 1\nif a do\nx = 1.5\ny = 1\nend\n[x: x, y: y]", "(a: any, b: any): [x: number, y: nil]"],
    ["Map.set(Map.new(), a, true)", "(a: any, b: any): map(boolean)"],
    ["String.to_number(a)", "(a: any, b: any): number | nil"],
    ['throw code: 1, message: "always"', "(a: any, b: any): any"],
  ])("%j is %s", (body, signature) => {
    expect(members(script(exported("f(a, b)", body)))).toEqual([`function f${signature}`]);
  });
});

test("a contract's JSON has every arity, trigger and state key", () => {
  const choice = { name: "choice", type: "string" };
  const numbers = ["part", "whole"].map((name) => ({ name, type: "number" }));
  expect(describeSource(POLL)).toEqual({
    kind: "script",
    actions: [
      { name: "vote", arguments: [choice] },
      { name: "vote", arguments: [choice, { name: "weight", type: "number" }] },
    ],
    triggers: [{ kind: "interval", cron: "0 * * * *" }],
    functions: [
      { name: "tally", arguments: [], returns: { map: "integer" } },
      { name: "share", arguments: numbers, returns: "number" },
    ],
    state: [
      { name: "checked", type: "integer" },
      { name: "votes", type: { map: "integer" } },
      { name: "weight", type: "number" },
    ],
  });
});

test("types flow through private functions, a condition's own names and transfers", () => {
  const source = script(
    action(
      "pay(to, amount, note)",
      'Contract.add_uco_transfer(to: to, amount: half(amount))\nState.set("note", note)',
    ).replace(
      "pay(to, amount, note), as: []",
      "pay(x, y, text), as: [content: (short? = String.size(text) < 9\nshort?)]",
    ),
    "fun half(n) do\nn / 2\nend",
  );
  expect(members(source)).toEqual(["state note: string", "action pay(to: address, amount: number, note: string)"]);
});

test("a state key holds what any action writes, under a computed key too", () => {
  const source = script(
    action("a()", 'State.set("copy", State.get("count", 0))\nState.set("user_first", 1)'),
    action("b(id)", 'State.set("count", 0.5)\nState.set("user_#{id}", "name")'),
    exported("old()", 'State.get("inherited", 0)'),
  );
  expect(members(source)).toEqual([
    "state copy: number",
    "state count: float",
    "state inherited: any",
    "state user_first: any",
    "action a()",
    "action b(id: any)",
    "function old(): any",
  ]);
});

test("version 0 has triggers and the action without a name", () => {
  const source = `condition transaction: []
    actions triggered_by: transaction do\nset_content "a"\nend
    actions triggered_by: datetime, at: 1893456000 do\nset_content "b"\nend`;
  expect(members(source)).toEqual(["action ()", "trigger datetime 1893456000 # 2030-01-01T00:00:00Z"]);
});

test("code that cannot be deployed has no interface", () => {
  expect(() => describeSource(script(exported("f()", "Lst.size([])")))).toThrow(InvalidContract);
});

describe("inference ends", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
  const resultOf = (body) => renderType(describeSource(script(exported("f(a)", body))).functions[0].returns);

  test("on values that hold themselves", () => {
    expect(resultOf("x = []\nfor i in a do\nx = [x]\nend\nx")).toBe("list(any)");
    const source = script(action("wrap()", 'State.set("x", [inner: State.get("x")])'));
    expect(members(source)).toEqual(["state x: map(any)", "action wrap()"]);
  });

  test("on a value that doubles with each line", () => {
    expect(resultOf(`x = 1\n${lines(200, () => "x = [l: x, r: x]")}\nx`)).toMatch(/^\[l: \[l: /);
  });

  test("on a long chain of lessons", () => {
    expect(resultOf(`${lines(10_000, () => "a = !a")}\nif a do\n1\nelse\n2\nend`)).toBe("integer");
  });

  test("on loops nested too deep, with every name and no type", () => {
    const body = `${lines(40, (at) => `x${at} = 0\nfor i${at} in 1..a do\nx${at} = [x${at}]`)}\n${lines(40, () => "end")}`;
    const { actions, state } = describeSource(script(action("f(a)", `State.set("n", 1)\n${body}`)));
    expect(actions.map(renderCall)).toEqual(["f(a: any)"]);
    expect(state).toEqual([{ name: "n", type: "any" }]);
  });
});
