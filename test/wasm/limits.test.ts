import { describe, expect, test, vi } from "vitest";
import { ContractFailure } from "../../src/protocol/contract/failure.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { FUEL_PER_STEP } from "../../src/wasm/limits.js";
import { action, asks, compile, logs, publicFunction, returns } from "./modules.js";
import { addressAt, callOf, errorOf, executionOf, read } from "./setting.js";

function failureOf(body, fields = "") {
  const contract = compile({ run: action(body) }, { fields });
  const failure = errorOf(() => contract.runAction(callOf("run", {}), executionOf()));
  expect(failure).toBeInstanceOf(ContractFailure);
  return failure;
}

const forever = (body) => `(loop $again ${body} (br $again))`;
const i32 = (...values) => values.map((value) => `(i32.const ${value})`).join(" ");

describe("the budget ends", () => {
  test.each([
    ["an empty loop", forever(""), ""],
    ["a loop through br_table", "(loop (br_table 0 0 (i32.const 1)))", ""],
    ["tail calls", "(call $f)", "(func $f (return_call $f))"],
    [
      "a tree of calls",
      `(call $f ${i32(60)})`,
      `(func $f (param i32) (if (local.get 0) (then ${"(call $f (i32.sub (local.get 0) (i32.const 1)))".repeat(2)})))`,
    ],
    ["calls with huge frames", forever("(call $f)"), `(func $f (local ${"i64 ".repeat(20_000)}))`],
    ["a start function", "", `(func $f ${forever("")}) (start $f)`],
    ["bulk writes", forever(`(memory.fill ${i32(0, 1, 6_000_000)})`), "(memory 100)"],
    ["bulk table writes", forever(`(table.fill 0 ${i32(0)} (ref.null func) ${i32(90_000)})`), "(table 90000 funcref)"],
    ["growth that is denied", forever(`(drop (memory.grow ${i32(1)}))`), "(memory 1 1)"],
    ["reads of the input", forever("(drop (call $load_u8 (i64.const 0)))"), ""],
    ["logs", forever(logs("x")), ""],
    ["requests", forever(asks("getGenesisAddress", { hex: addressAt("bob") })), ""],
  ])("%s", (_, body, fields) => {
    expect(failureOf(body, fields)).toMatchObject({
      kind: "execution_timeout",
      message: "The contract used up its budget of 100 million instructions",
    });
  });

  test("a public function, after which the contract still answers", () => {
    const contract = compile({ spin: publicFunction(forever("")), one: publicFunction(returns(1)) });
    expect(errorOf(() => read(contract, "spin")).kind).toBe("function_timeout");
    expect(read(contract, "one")).toBe(1n);
  });
});

test.each([
  ["endless recursion", "(call $f)", "(func $f (call $f))", /nested too deeply/],
  ["endless growth", forever(`(drop (memory.grow ${i32(16)}))`), "(memory 1)", /memory past the limit of 256 MiB/],
  ["one huge growth", `(drop (memory.grow ${i32(-1)}))`, "(memory 1)", /memory past the limit/],
  [
    "a growing table",
    forever(`(drop (table.grow 0 (ref.null func) ${i32(5000)}))`),
    "(table 1 funcref)",
    /grew a table/,
  ],
  ["unreachable", "unreachable", "", /trapped: unreachable/],
  ["division by zero", `(drop (i32.div_u ${i32(1, 0)}))`, "", /trapped: divide by zero/],
  ["a read outside memory", `(drop (i32.load ${i32(70_000)}))`, "(memory 1)", /out of bounds/],
  ["data outside memory", "", `(memory 1) (data ${i32(70_000)} "x")`, /cannot start/],
  ["a huge alloc", "(drop (call $alloc (i64.const 0x7fffffffffff)))", "", /past its limit of 64 MiB/],
  ["a negative alloc", "(drop (call $alloc (i64.const -1)))", "", /alloc\(-1\)/],
  ["a read outside the buffer", "(drop (call $load_u8 (call $input_size)))", "", /load_u8 names byte \d+, but/],
  ["a store outside the buffer", `(call $store_u8 (i64.const -1) ${i32(0)})`, "", /store_u8 names byte -1/],
  ["an output outside the buffer", "(call $set_output (i64.const 1) (call $input_size))", "", /set_output names/],
  ["an output that is not JSON", returns("{oops"), "", /output of run is unreadable/],
])("%s fails with its cause", (_, body, fields, message) => {
  expect(failureOf(body, fields)).toMatchObject({ kind: "execution_raise", message: expect.stringMatching(message) });
});

test.each([
  ["memory", "(memory 3000)", 3, /hold over 320 MiB together/],
  ["tables", "(table 100000 funcref)".repeat(8), 7, /used up its budget/],
])("modules that read each other cannot pile up %s", (_, fields, deepest, cause) => {
  const params = { address: { hex: addressAt("contract") }, functionName: "f", args: null };
  const contract = compile({ f: publicFunction(asks("callFunction", params)) }, { fields });
  let instances = 0;
  const callFunction = () => {
    instances++;
    return read(contract, "f", execution);
  };
  const execution = executionOf({ host: { callFunction } });
  let outcome: string;
  try {
    outcome = printJson(callFunction());
  } catch (error) {
    outcome = error.message;
  }
  expect([instances, outcome]).toEqual([deepest, expect.stringMatching(cause)]);
});

test("a module pays for the memory of each module that it reads", () => {
  const large = compile({ f: publicFunction(returns(1)) }, { fields: "(memory 4096)" });
  const params = { address: { hex: addressAt("bob") }, functionName: "f", args: null };
  const callFunction = vi.fn(() => read(large, "f", execution));
  const execution = executionOf({ host: { callFunction } });
  const reader = compile({ f: publicFunction(forever(asks("callFunction", params))) });
  expect(errorOf(() => read(reader, "f", execution)).kind).toBe("function_timeout");
  expect(callFunction).toHaveBeenCalledTimes(10);
});

test("a trap names the functions that it happened in", () => {
  const { details } = failureOf("(call $outer)", "(func $inner unreachable) (func $outer (call $inner))");
  expect(details.frames.map(({ name }) => name)).toEqual(["inner", "outer", "action run"]);
});

describe("metering", () => {
  test("charges one unit an instruction, the same on every run", () => {
    const stepsFor = (turns) => {
      const body = `(local.set $start (i64.const ${turns}))
        (loop (br_if 0 (i64.ne (local.tee $start (i64.sub (local.get $start) (i64.const 1))) (i64.const 0))))`;
      const execution = executionOf();
      read(compile({ f: publicFunction(body) }), "f", execution);
      return execution.meter.steps;
    };
    expect((stepsFor(3000) - stepsFor(1000)) * FUEL_PER_STEP).toBe(2000 * 7);
  });

  test("keeps the meaning of every form of instruction", () => {
    const expectations = [
      ["(global.get $ready)", 7],
      [`(call_indirect (type $unary) ${i32(20, 0)})`, 40],
      [`${i32(3, 4)} (block (param i32 i32) (result i32) i32.add)`, 7],
      [`(block (result i32) (block (result i32) (br_table 0 1 ${i32(5, 1)})) drop ${i32(6)})`, 5],
      [`(if (result i32) ${i32(0)} (then ${i32(1)}) (else ${i32(2)}))`, 2],
      [`(select (result i32) ${i32(8, 9, 0)})`, 9],
      ["(i32.trunc_sat_f64_s (f64.add (f64.const 11.5) (f64.promote_f32 (f32.const 0.5))))", 12],
      ["(i32.wrap_i64 (i64.shr_u (i64.const 0x0b0b0b0b0b0b0b0b) (i64.const 56)))", 11],
      [`(memory.init $text ${i32(300, 0, 2)}) (data.drop $text) (i32.load8_u offset=301 ${i32(0)})`, 98],
      [`(memory.fill ${i32(0, 11, 4)}) (memory.copy ${i32(8, 0, 4)}) (i32.load8_u ${i32(11)})`, 11],
      [`(i32.add (memory.grow ${i32(2)}) (memory.size))`, 4],
      [`(i32.add (table.grow 0 (ref.func $double) ${i32(3)}) (table.size 0))`, 5],
      [`(table.copy ${i32(1, 0, 1)}) (ref.is_null (table.get 0 ${i32(1)}))`, 0],
      ["(i32x4.extract_lane 3 (i32x4.add (v128.const i32x4 11 11 11 11) (i32x4.splat (i32.const 2))))", 13],
      [`(i8x16.extract_lane_u 11 (v128.load8_lane offset=11 11 ${i32(0)} (v128.load32_zero ${i32(0)})))`, 11],
      [`(i8x16.extract_lane_u 0 (i8x16.shuffle ${"11 ".repeat(16)} (v128.load ${i32(0)}) (v128.load ${i32(0)})))`, 11],
    ];
    const fields = `(memory 1) (data $text "ab") (table 1 funcref) (elem ${i32(0)} $double)
      (type $unary (func (param i32) (result i32))) (func $double (type $unary) (i32.mul (local.get 0) ${i32(2)}))
      (global $ready (mut i32) ${i32(0)}) (func $prepare (global.set $ready ${i32(7)})) (start $prepare)`;
    const body = expectations.map(([code, value], at) => `${code} ${i32(value)} i32.eq (if (then ${logs(`${at}`)}))`);
    const execution = executionOf();
    read(compile({ f: publicFunction(body.join("\n")) }, { fields }), "f", execution);
    expect(execution.logs).toEqual(expectations.map((_, at) => BigInt(at)));
  });

  test("gives each execution a fresh instance", () => {
    const body = `(if (global.get $used) (then unreachable)) (global.set $used ${i32(1)}) ${returns(true)}`;
    const contract = compile({ f: publicFunction(body) }, { fields: `(global $used (mut i32) ${i32(0)})` });
    expect([read(contract, "f"), read(contract, "f")]).toEqual([true, true]);
  });
});
