import { expect, test } from "vitest";
import { action, compile, publicFunction, returns, returnsInput } from "./modules.js";
import { addressAt, callOf, errorOf, executionOf, toValue } from "./setting.js";

const ADDRESS = addressAt("bob");

function pass(type, value) {
  const execution = executionOf();
  const contract = compile({ f: publicFunction(returnsInput(), { x: type }) });
  const output = contract.callFunction("f", toValue({ x: value }), execution);
  return { seen: output.get("input").get("arguments").get("x"), warnings: execution.warnings };
}

test.each([
  ["u8", 255, 255],
  ["i64", -5, -5],
  ["u64", 2n ** 64n - 2n, 2n ** 64n - 2n],
  ["string", 'é"\n', 'é"\n'],
  ["u32", null, null],
  ["map", { a: [1.5] }, { a: [1.5] }],
  ["Address", ADDRESS.toLowerCase(), { hex: ADDRESS.toLowerCase() }],
  [[{ to: "Hex", amount: "u64" }], [{ to: "0A" }], [{ to: { hex: "0A" } }]],
  [{ a: "u8" }, { unknown: null, other: {} }, { unknown: null, other: {} }],
  ["boolean", {}, {}],
  [["Address"], {}, {}],
])("a %j reaches the module as on the real node", (type, value, seen) => {
  expect(pass(type, value)).toEqual({ seen: toValue(seen), warnings: [] });
});

test.each([
  ["u32", 0, 0, "the u32 0"],
  ["i8", 127, 127, "the i8 127"],
  ["i32", 5, 5, "any i32"],
  ["boolean", true, true, "any value of the type boolean"],
  ["f64", 1.5, 1.5, "any value of the type f64"],
  ["Nullable", { value: 2 }, { value: 2 }, "any value of the type Nullable"],
  ["Hex", { hex: "0A" }, { hex: "0A" }, "hexadecimal given as"],
  [{ string: "Hex" }, { a: "0A" }, { a: { hex: "0A" } }, "any Map that has entries"],
])("the %j %j passes with a warning", (type, value, seen, what) => {
  const warning = { code: "wasm-unportable-argument", message: expect.stringContaining(`1.6.27 refuses ${what}`) };
  expect(pass(type, value)).toMatchObject({ seen: toValue(seen), warnings: [warning] });
});

test.each([
  ["u8", 256, "args.x must be an integer from 0 to 255, but is 256"],
  ["u64", -1, "must be an integer from 0 to 18446744073709551615"],
  ["i8", -129, "must be an integer from -128 to 127"],
  ["u32", 1.5, "must be an integer"],
  ["u32", "5", 'but is "5"'],
  ["string", 5, "must be a string"],
  ["boolean", 1, "must be true or false"],
  ["f64", "1", "must be a number"],
  ["Address", "xyz", "must be hexadecimal"],
  ["map", [], "must be a map"],
  [["u8"], 1, "must be a list"],
  [[{ amount: "u8" }], [{ amount: 1 }, { amount: "" }], "args.x[1].amount must be"],
  [{ amount: "u8" }, { amuont: 1 }, 'args.x has no field "amuont". Did you mean "amount"?'],
])("a %j is not %j", (type, value, message) => {
  const failure = errorOf(() => pass(type, value));
  expect(failure).toMatchObject({ kind: "invalid_function_call", message: expect.stringContaining(message) });
});

test("a list is refused with the names that the map needs", () => {
  const input = { to: "Address", amount: "u64" };
  const contract = compile({ pay: action("", input), quote: publicFunction(returns(1), input) });
  const wireMessage = "Wasm contract support only arguments as map";
  expect(errorOf(() => contract.runAction(callOf("pay", [ADDRESS, 1]), executionOf()))).toMatchObject({
    kind: "execution_raise",
    message: "pay takes its arguments by name, as the map {amount, to}, but was given a list of 2",
    wireMessage,
  });
  const failure = errorOf(() => contract.callFunction("quote", [1n], executionOf()));
  expect(failure).toMatchObject({ kind: "invalid_function_call", wireMessage });
  expect(contract.callFunction("quote", [], executionOf())).toBe(1n);
});

test.each([
  [{ b: "u8", a: "u8" }, [1, 2], { a: 1, b: 2 }],
  [{ b: "u8", a: "u8" }, [{ b: 2 }], { b: 2 }],
  [{ n: "u8" }, [{ n: 7 }], { n: 7 }],
  [{ point: { x: "u8" } }, [{ x: 7 }], { point: { x: 7 } }],
])("another contract may give %j the list %j, with a warning", (input, list, seen) => {
  const execution = executionOf();
  const contract = compile({ run: action(returnsInput('{"state":', "}"), input) });
  const { state } = contract.runAction(callOf("run", list, "script", { code: "@version 1" }), execution);
  expect(state.get("arguments")).toEqual(toValue(seen));
  expect(execution.warnings).toMatchObject([{ code: "wasm-unportable-list" }]);
});
