import { randomBytes } from "node:crypto";
import { deflateRawSync, deflateSync, inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InvalidContract } from "../../src/protocol/contract/failure.js";
import { compileWasmContract } from "../../src/wasm/compile-wasm-contract.js";
import { packWasm } from "../../src/wasm/pack-wasm.js";
import { action, assemble, build, compile, IMPORTS, pack, publicFunction, triggered } from "./modules.js";
import { addressAt, errorOf, read, toValue } from "./setting.js";

const EMPTY = { abi: { state: {}, functions: {} } };
const withFunction = (entry) => ({ abi: { state: {}, functions: { f: entry } } });

function refusalOf(bytecode, manifest = EMPTY) {
  const error = errorOf(() => compileWasmContract({ bytecode, manifest: toValue(manifest) }));
  expect(error).toBeInstanceOf(InvalidContract);
  return error;
}

describe("bytecode", () => {
  const module = assemble(IMPORTS);

  test.each([
    ["not compressed", module, /was not compressed/],
    ["compressed with a zlib header", deflateSync(module), /cannot be inflated/],
    ["empty", Buffer.alloc(0), /cannot be inflated/],
    ["not a module", deflateRawSync("hello"), /not a valid WebAssembly module/],
    ["cut short", deflateRawSync(module.subarray(0, 40)), /not a valid WebAssembly module/],
    ["huge once inflated", deflateRawSync(Buffer.alloc(64 * 1024 * 1024)), /inflates to more than 4 MiB/],
  ])("is refused when %s", (_, bytecode, message) => {
    expect(refusalOf(bytecode).message).toMatch(message);
  });

  test.each([
    [`${IMPORTS} (import "wasi" "fd_write" (func))`, /imports "wasi::fd_write", which the node does not provide/],
    [`${IMPORTS} (import "archethic/env" "alloq" (func))`, /Did you mean "alloc"/],
    [`${IMPORTS} (import "env" "memory" (memory 1))`, /imports the memory "env::memory"/],
    [IMPORTS.replace(/.*set_error.*/, ""), /must import set_error/],
    [`${IMPORTS} (func (export "onInit") (param i32))`, /must take and return nothing/],
    [`${IMPORTS} (func (export "extra"))`, /exports extra, which the manifest does not list/],
    [`${IMPORTS} (memory 5000)`, /starts with 312.5 MiB of memory/],
    [`${IMPORTS} (table 1000000 funcref)`, /tables of 100000 entries/],
    [`${IMPORTS} (memory 1 1 shared)`, /shared or 64-bit memory/],
    [`${IMPORTS} (memory 1) (func (drop (i32.atomic.load (i32.const 0))))`, /atomic instructions/],
    [`${IMPORTS} (func try nop catch_all end)`, /exception handling/],
    [`${IMPORTS} (func (global.set 0 (i64.const 1)))`, /not a valid WebAssembly module/],
  ])("is refused for what it declares (%#)", (fields, message) => {
    expect(refusalOf(deflateRawSync(assemble(fields))).message).toMatch(message);
  });

  test("with an import of another signature deploys with a warning, and never runs", () => {
    const imports = IMPORTS.replace("$input_size (result i64)", "(result i32)");
    const bytecode = assemble(`${imports} (func (export "f"))`);
    const contract = compileWasmContract(packWasm(bytecode, withFunction({ type: "publicFunction" })), true);
    const [message, hint] = [expect.stringContaining("input_size as () -> (i32)"), "Import it as () -> (i64)."];
    expect(contract.warnings).toMatchObject([{ code: "import-signature", message, hint }]);
    expect(errorOf(() => read(contract, "f"))).toMatchObject({ message, details: { hint } });
  });

  test.each([
    ["locals", `(local ${"i64 ".repeat(4000)})`, ""],
    ["operands", "i32.const 0 ".repeat(4000), "drop ".repeat(4000)],
  ])("is refused if many branches among many %s would take too much to compile", (_, before, after) => {
    const branches = "i32.const 1 if end ".repeat(4000);
    const withBranches = assemble(`${IMPORTS} (func ${before} ${branches} ${after})`);
    expect(refusalOf(deflateRawSync(withBranches)).message).toMatch(/too many branches among too many local/);
    const apart = assemble(`${IMPORTS} (func ${before} ${after}) (func ${branches})`);
    expect(compileWasmContract(packWasm(apart, EMPTY)).warnings).toEqual([]);
  });

  test("may have a long function that keeps few values", () => {
    const step = `(if (i32.lt_u (call $load_u8 (i64.add (i64.const 1) (i64.const 2))) (i32.const 3))
      (then (i32.store (i32.const 0) (block (result i32) (call_indirect (param i32) (result i32) (i32.const 0) (i32.const 0))))))
      (call $store_u8 (i64.const 0) (select (i32.const 1) (i32.const 2) (i32.const 3)))`;
    const bytecode = assemble(`${IMPORTS} (memory 1) (table 1 funcref) (func ${step.repeat(10_000)})`);
    expect(compileWasmContract(packWasm(bytecode, EMPTY)).warnings).toEqual([]);
  });

  test("is refused if counting its instructions would swell it", () => {
    const growing = `(func i32.const 0 ${"(table.grow 0 (ref.null func) (i32.const 0)) drop ".repeat(50_000)} drop)`;
    const bytecode = assemble(`${IMPORTS} (table 1 funcref) ${growing.repeat(7)}`);
    expect(refusalOf(deflateRawSync(bytecode)).message).toMatch(/would add over 16 MiB/);
  });

  test("must export what the manifest lists", () => {
    const error = refusalOf(deflateRawSync(module), withFunction({ type: "publicFunction" }));
    expect(error.wireMessage).toBe("Contract doesn't have functions: f as mentioned in the spec");
  });

  test("needs neither log nor jsonrpc", () => {
    const bytecode = assemble(IMPORTS.replace(/.*("log"|jsonrpc).*/g, ""));
    expect(compileWasmContract(packWasm(bytecode, EMPTY)).triggers).toEqual([]);
  });
});

describe("a manifest", () => {
  const timed = (triggerType, triggerArgument) => withFunction({ type: "action", triggerType, triggerArgument });

  test.each([
    [{}, /manifest.abi must be a map, but is missing/],
    [{ abi: { functions: {} } }, /manifest.abi.state must be a map/],
    [{ ...EMPTY, upgradeOpt: {} }, /no field "upgradeOpt". Did you mean "upgradeOpts"/],
    [{ ...EMPTY, upgradeOpts: { from: "00" } }, /upgradeOpts.from must be an address/],
    [withFunction({ type: "view" }), /f.type must be one of action, publicFunction, but is "view"/],
    [withFunction({ type: "action" }), /f.triggerType must be one of/],
    [withFunction({ type: "publicFunction", output: ["u8"] }), /f.output must be the name of a type or a map/],
    [timed("interval", undefined), /triggerArgument must be a string, but is missing/],
  ])("is refused with the path of its fault (%#)", (manifest, message) => {
    expect(refusalOf(deflateRawSync(assemble(IMPORTS)), manifest).message).toMatch(message);
  });

  test.each(["61 * * * *", "0 0 30 2 *"])("with the cron %s warns, and is refused under strict", (cron) => {
    const code = pack({ f: triggered("interval", cron, "") });
    const { warnings } = compileWasmContract(code);
    expect(warnings).toMatchObject([{ code: "malformed-cron", message: expect.stringMatching(/^f: /) }]);
    const { message, hint } = warnings[0];
    expect(errorOf(() => compileWasmContract(code, true)).diagnostics).toMatchObject([{ message, hint }]);
  });

  test.each(["2099-01-01T00:00:00Z", "4070908800000", undefined])("may have the datetime %s, and warns", (at) => {
    const { warnings, triggers } = compileWasmContract(pack({ f: triggered("datetime", at, "") }), true);
    expect(warnings).toMatchObject([{ message: expect.stringMatching(/never fires it. Nor does devnode/) }]);
    expect(triggers).toEqual([{ kind: "datetime", at: 0 }]);
  });

  test("declares the interface, with arguments in the order of their names", () => {
    const contract = compile(
      {
        pay: action("", { to: "Address", amount: "u64", Memo: "string", tags: ["Hex"], extra: "Custom" }),
        tick: triggered("interval", "0 * * * *", ""),
        owners: publicFunction("", { all: "boolean" }, { u32: "Address" }),
      },
      { state: { total: "u64" }, upgradeFrom: addressAt("alice") },
    );
    expect(contract.declaredInterface).toEqual({
      kind: "wasm",
      actions: [
        {
          name: "pay",
          arguments: [
            { name: "Memo", type: "string" },
            { name: "amount", type: "integer" },
            { name: "extra", type: "any" },
            { name: "tags", type: { list: "hex" } },
            { name: "to", type: "address" },
          ],
        },
        {
          name: "upgrade",
          arguments: [
            { name: "bytecode", type: "hex" },
            { name: "manifest", type: { map: "any" } },
          ],
        },
      ],
      triggers: [{ kind: "interval", cron: "0 * * * *" }],
      functions: [
        {
          name: "owners",
          arguments: [{ name: "all", type: "boolean" }],
          returns: { map: { record: [{ name: "hex", type: "address" }] } },
        },
      ],
      state: [{ name: "total", type: "integer" }],
    });
  });

  test("gets a warning for each action that cannot run", () => {
    const oracle = triggered("oracle", undefined, "");
    const contract = compile({ a: oracle, b: oracle, upgrade: action("") });
    expect(contract.triggers.filter(({ kind }) => kind === "oracle")).toHaveLength(1);
    expect(contract.warnings.map(({ message }) => message)).toEqual([
      "a never runs: b has the same trigger",
      "The module's own upgrade never runs: the node answers that action itself",
    ]);
  });
});

describe("packWasm", () => {
  const { bytecode, manifest } = build({ f: publicFunction("") });

  test("deflates the module and takes the manifest as text or as an object", () => {
    const packed = packWasm(bytecode, manifest);
    expect(inflateRawSync(packed.bytecode)).toEqual(bytecode);
    expect(packWasm(bytecode, JSON.stringify(manifest, null, 2))).toEqual(packed);
  });

  test("names what is wrong with its input", () => {
    expect(() => packWasm(Buffer.from("(module)"), manifest)).toThrow(/not a WebAssembly module/);
    expect(() => packWasm(bytecode, "{abi")).toThrow(/Invalid manifest: .*unexpected "a"/);
    expect(() => packWasm(bytecode, "[]")).toThrow(/manifest must be a map/);
    expect(() => packWasm(Buffer.concat([bytecode, randomBytes(300_000)]), manifest)).toThrow(/fewer than 262144/);
  });
});
