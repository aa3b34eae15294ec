import { expect, test } from "vitest";
import { fillTemplate } from "../../src/language/template/fill-template.js";
import { toMap } from "../../src/testing/inputs/inputs.js";
import { remoteInvoke } from "../../src/testing/transport/remote-invoke.js";
import { action, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { SHOP } from "./setting.js";

async function debugging(code, name, args) {
  const node = await localNode();
  await node.accounts[0].call(await node.accounts[0].deploy(code), name, args).catch(() => {});
  const invoke = remoteInvoke((await node.listen()).url);
  return { invoke, move: async (step, move, more = {}) => (await invoke("replay_move", { step, move, ...more })).stop };
}

const textsOf = ({ items }) => Object.fromEntries(items.map(({ name, text }) => [name, text]));

// Steps of buy(2): 0 is the condition, 3 and 8 call price_of, whose steps are 4 to 6 and 9 to 11, and 16 is the end.
test("each move leads where a debugger's does", async () => {
  const { move } = await debugging(SHOP, "buy", [2]);
  const wanted = {
    into: { 3: 4, 15: 16, 16: 16 },
    over: { 0: 1, 3: 7, 4: 5, 6: 7, 15: 16, 16: 16 },
    out: { 0: 1, 4: 7, 3: 16 },
    back: { 7: 6, 0: 0, 16: 15 },
    back_over: { 7: 3, 9: 8, 10: 9, 1: 0, 0: 0, 16: 15 },
    back_out: { 11: 8, 13: 0 },
    continue: { 2: 16 },
    reverse: { 9: 0 },
    stay: { 5: 5, 99: 16 },
  };
  for (const [name, pairs] of Object.entries(wanted)) {
    for (const [from, to] of Object.entries(pairs)) expect((await move(from, name)).step, `${name} ${from}`).toBe(to);
  }
  const breakpoints = [{ source: 0, line: 20 }];
  for (const [name, from, step] of [
    ["continue", 0, 5],
    ["continue", 5, 10],
    ["over", 8, 10],
    ["reverse", 16, 10],
    ["reverse", 10, 5],
    ["back_over", 12, 10],
  ]) {
    expect(await move(from, name, { breakpoints })).toMatchObject({ step, reason: "breakpoint" });
  }
  expect((await move(0, "continue", { breakpoints: [{ source: 1, line: 20 }] })).reason).toBe("end");
});

test("the origin of a value is its assignment, its loop, its call or its change of state", async () => {
  const { move, invoke } = await debugging(SHOP, "buy", [2]);
  const origin = async (step, more) => (await move(step, "origin", more)).step;
  expect(await origin(14, { variable: "total" })).toBe(12);
  expect(await origin(12, { variable: "total" })).toBe(7);
  expect(await origin(12, { variable: "price" })).toBe(8);
  expect(await origin(12, { variable: "item" })).toBe(2);
  expect(await origin(11, { variable: "item" })).toBe(8);
  expect(await origin(11, { variable: "total", frame: 1 })).toBe(7);
  expect(await origin(16, { key: "sold" })).toBe(13);
  expect(await move(13, "origin", { key: "sold" })).toMatchObject({
    step: 13,
    note: expect.stringMatching(/not changed/),
  });
  expect((await move(5, "origin", { variable: "count", frame: 1 })).note).toMatch(/came with the call/);
  expect((await move(5, "origin", { variable: "total" })).note).toMatch(/no such variable/);
  expect((await errorOf(invoke("replay_move", { move: "origin" }))).message).toBe("Give one of: variable, key");
});

test("the end has the last values, and a failure its whole stack", async () => {
  const finished = await (await debugging(SHOP, "buy", [2])).move(0, "end");
  expect(textsOf(finished.frames[0].variables)).toEqual({ count: "2", item: "2", total: "30" });
  expect(textsOf(finished.frames[0].state)).toEqual({ last: "[items: [1, 2.0], total: 30]", sold: "2" });
  const { reason, frames } = await (await debugging(SHOP, "buy", [9])).move(0, "end");
  expect([reason, ...frames.map(({ line, variables }) => [line, textsOf(variables)])]).toEqual([
    "failure",
    [21, { item: "4", base: "10" }],
    [10, { count: "9", item: "4", total: "60" }],
  ]);
  const rejected = await (await debugging(SHOP, "buy", [0])).move(0, "end");
  expect([rejected.frames[0].line, textsOf(rejected.frames[0].variables)]).toEqual([4, { count: "0" }]);
});

test("a failure in another contract has the frames of both, and one that could not enter it stays in the caller", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const other = await alice.deploy(
    source("", "", "", "", "", "fun hidden() do\n1\nend", "export fun half(n) do\n1 / n\nend"),
  );
  const caller = await alice.deploy(source(action("go(at, name, args)", "Contract.call_function(at, name, args)")));
  const invoke = remoteInvoke((await node.listen()).url);
  async function framesOf(name, args) {
    await errorOf(alice.call(caller, "go", [other, name, args]));
    return (await invoke("replay_move", { move: "end" })).stop.frames.map(({ contract, line }) => [contract, line]);
  }
  expect(await framesOf("half", [0])).toEqual([
    [other.address, 11],
    [caller.address, 4],
  ]);
  expect(await framesOf("hidden", [])).toEqual([[caller.address, 4]]);
});

test("a condition's fields are steps, and its failure is at the field", async () => {
  const code = source(
    'condition triggered_by: transaction, on: go(), as: [\n  type: "transfer",\n  content: String.size() > 3\n]',
    "actions triggered_by: transaction, on: go() do\nend",
  );
  const { move, invoke } = await debugging(code, "go");
  expect((await invoke("replay", {})).steps.map(({ line }) => line).sort()).toContain(4);
  expect(await move(0, "end")).toMatchObject({ reason: "failure", frames: [{ line: 4 }] });
});

test("a large value is opened a page at a time", async () => {
  const lines = ["rows = []", "for n in 1..300 do", "rows = List.append(rows, [n: n])", "end", "rows"];
  const { invoke } = await debugging(source(action("go()", ...lines)), "go");
  const { total: step } = await invoke("replay", { limit: 0 });
  const [rows] = (await invoke("replay_value", { step })).items;
  expect(rows).toMatchObject({ name: "rows", size: 300 });
  expect(textsOf(await invoke("replay_value", { step, path: [0], offset: 298 }))).toEqual({
    298: "[n: 299]",
    299: "[n: 300]",
  });
  expect(textsOf(await invoke("replay_value", { step, path: [0, 7] }))).toEqual({ n: "8" });
  expect((await errorOf(invoke("replay_value", { step, path: [0, 300] }))).code).toBe("not_found");
});

test("a breakpoint's condition is code of the language, in both directions", async () => {
  const { move } = await debugging(SHOP, "buy", [3]);
  const where = async (condition, from = 0, kind = "continue") => {
    const { step, reason, note } = await move(from, kind, { breakpoints: [{ source: 0, line: 10, condition }] });
    return [step, reason, note].filter((each) => each !== undefined);
  };
  expect(await where("item == 2")).toEqual([8, "breakpoint"]);
  expect(await where('total > 10 && List.in?([3], count) && State.get("sold") == nil')).toEqual([13, "breakpoint"]);
  expect(await where("item < 3", 21, "reverse")).toEqual([8, "breakpoint"]);
  expect(await where("item > 3")).toEqual([21, "end"]);
  expect(await where("itme > 1")).toEqual([3, "breakpoint", expect.stringContaining("itme is no variable")]);
  expect((await errorOf(where("item = 2"))).message).toContain("To compare, use ==");
  expect((await errorOf(where('State.set("a", 1)'))).message).toContain("changes the state");
});

test.each([
  ["define", (node, template, define) => node.accounts[0].deploy(template, { define })],
  [
    "another client",
    async (node, template, define) => {
      await node.nameSource("gate.exs", template);
      return node.accounts[0].deploy(fillTemplate(template, toMap(define)).code);
    },
  ],
])("the constants have the values that %s filled in", async (_, deploy) => {
  const template = source(action("go()", 'log([@LIMIT, @RATES, @OWNER, "https://@HOST/@LIMIT"])'));
  const node = await localNode();
  const [alice] = node.accounts;
  await alice.call(await deploy(node, template, { LIMIT: -5, RATES: { a: [1] }, OWNER: alice, HOST: "a.test" }), "go");
  const invoke = remoteInvoke((await node.listen()).url);
  expect(textsOf((await invoke("replay_move", {})).stop.frames[0].constants)).toMatchObject({
    "@LIMIT": "-5",
    "@RATES": "[a: [1]]",
    "@OWNER": `"${alice.address}"`,
    "@HOST": '"a.test"',
  });
  expect(textsOf(await invoke("replay_value", { expression: "@LIMIT * 2" }))).toEqual({ "@LIMIT * 2": "-10" });
});
