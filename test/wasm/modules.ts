import loadWabt from "wabt";
import { compileWasmContract } from "../../src/wasm/compile-wasm-contract.js";
import { packWasm } from "../../src/wasm/pack-wasm.js";

const wabt = await loadWabt();

export const IMPORTS = `
  (import "archethic/env" "alloc" (func $alloc (param i64) (result i64)))
  (import "archethic/env" "input_size" (func $input_size (result i64)))
  (import "archethic/env" "load_u8" (func $load_u8 (param i64) (result i32)))
  (import "archethic/env" "store_u8" (func $store_u8 (param i64 i32)))
  (import "archethic/env" "set_output" (func $set_output (param i64 i64)))
  (import "archethic/env" "set_error" (func $set_error (param i64 i64)))
  (import "archethic/env" "log" (func $log (param i64 i64)))
  (import "archethic/env" "jsonrpc" (func $jsonrpc (param i64 i64) (result i64)))`;

export function assemble(fields) {
  const features = { exceptions: true, threads: true, tail_call: true };
  const module = wabt.parseWat("test.wat", `(module ${fields})`, features);
  module.resolveNames();
  return Buffer.from(module.toBinary({ write_debug_names: true }).buffer);
}

/** Instructions that append text to the shared buffer, where allocations follow each other without a gap. */
const write = (text) => [...Buffer.from(text)].map((byte) => `(call $put (i32.const ${byte}))`).join(" ");
const END = "(call $alloc (i64.const 0))";
const send = (receiver, ...parts) =>
  `(local.set $start ${END}) ${parts.join(" ")} (call $${receiver} (local.get $start) (i64.sub ${END} (local.get $start)))`;
const json = (data) => (typeof data === "string" ? data : JSON.stringify(data));

const COPY_INPUT = "(call $copy (i64.const 0) (call $input_size))";
const COPY_ANSWER = `(call $copy (i64.shr_u (local.get $answer) (i64.const 32))
  (i64.and (local.get $answer) (i64.const 0xffffffff)))`;

// Function bodies. JSON may be given as data or as text.
export const returns = (output) => send("set_output", write(json(output)));
export const logs = (text) => send("log", write(text));
export const setsError = (error) => send("set_error", write(json(error)));
export const throws = (message) => `${setsError({ message })} unreachable`;
/** `$start` counts down to 0. */
export const repeat = (times, body) => `(local.set $start (i64.const ${times}))
  (loop (local.set $start (i64.sub (local.get $start) (i64.const 1))) ${body}
    (br_if 0 (i64.ne (local.get $start) (i64.const 0))))`;
export const logsInput = "(call $log (i64.const 0) (call $input_size))";
export const returnsInput = (before = '{"input":', after = "}") =>
  send("set_output", write(before), COPY_INPUT, write(after));
export const asks = (method, params, before = "", after = "") =>
  `${send("jsonrpc", write(json({ method, params })))} (local.set $answer)
   ${send("set_output", write(before), COPY_ANSWER, write(after))}`;

const HELPERS = `
  (func $put (param $byte i32) (call $store_u8 (call $alloc (i64.const 1)) (local.get $byte)))
  (func $copy (param $from i64) (param $left i64)
    (loop $next (if (i64.ne (local.get $left) (i64.const 0)) (then
      (call $put (call $load_u8 (local.get $from)))
      (local.set $from (i64.add (local.get $from) (i64.const 1)))
      (local.set $left (i64.sub (local.get $left) (i64.const 1)))
      (br $next)))))`;

export const action = (body, input?) => ({ body, type: "action", triggerType: "transaction", input });
export const triggered = (triggerType, triggerArgument, body) => ({
  body,
  type: "action",
  triggerType,
  triggerArgument,
});
export const publicFunction = (body, input?, output?) => ({ body, type: "publicFunction", input, output });

/** A module and its manifest. `exports` maps each name to one of the above, or to the bare body of a hook. */
export function build(exports, { fields = "", state = {}, upgradeFrom = undefined } = {}) {
  const entries = Object.entries<{ body: string } | string>(exports);
  const code = entries.map(([name, entry]) => {
    const body = typeof entry === "string" ? entry : entry.body;
    return `(func (export "${name}") (local $start i64) (local $answer i64) ${body})`;
  });
  const functions = Object.fromEntries(
    entries.flatMap(([name, entry]) => (typeof entry === "string" ? [] : [[name, { ...entry, body: undefined }]])),
  );
  return {
    bytecode: assemble([IMPORTS, HELPERS, fields, ...code].join("\n")),
    manifest: { abi: { state, functions }, upgradeOpts: upgradeFrom && { from: upgradeFrom } },
  };
}

/** As the testing library deploys it. */
export function source(exports, options?) {
  const { bytecode, manifest } = build(exports, options);
  return { wasm: bytecode, manifest: JSON.parse(JSON.stringify(manifest)) };
}

export function pack(exports, options?) {
  const { bytecode, manifest } = build(exports, options);
  return packWasm(bytecode, manifest);
}

export function compile(exports, options?) {
  return compileWasmContract(pack(exports, options));
}
