import { toHex } from "../../src/support/hex.js";
import { action, source } from "../support/engine.js";
import { build } from "../wasm/modules.js";

export const UCO = 100_000_000;

export const COUNTER = source(
  action(
    "add(step, note)",
    "if step < 0 do",
    '  throw code: 7, message: "negative step"',
    "end",
    "log(note)",
    'State.set("count", State.get("count", 0) + step)',
    'State.set("caller", Chain.get_genesis_address(Chain.get_previous_address(transaction)))',
  ),
  `export fun get(key) do
  State.get(key)
end
export fun divide(a, b) do
  a / b
end`,
);

export const ticker = (cron) =>
  source(`actions triggered_by: interval, at: "${cron}" do
  State.set("ticks", State.get("ticks", 0) + 1)
end`);

export const WATCHER = source(`condition triggered_by: oracle, as: []
actions triggered_by: oracle do
  State.set("seen", transaction.content)
end`);

/** Its action always breaks its own inherit condition. */
export const STUBBORN = source(
  'condition inherit: [content: "same"]',
  action("change()", 'Contract.set_content("other")'),
);

export function wasmOf(exports, options?) {
  const { bytecode, manifest } = build(exports, options);
  return { wasm: toHex(bytecode), manifest };
}

export async function deploy(server, code, more = {}) {
  const reply = await server.post("/deploy", { source: code, amount: 100 * UCO, ...more });
  if (reply.error) throw new Error(reply.error.text ?? reply.error.message);
  return reply.contract;
}
