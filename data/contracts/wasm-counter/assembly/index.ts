// A counter that anyone can raise, and that goes back to zero at midnight UTC.
import { input, log, output } from "./runtime";

const LARGEST_STEP: u64 = 100;
/** 1 UCO. */
const FEE: u64 = 100_000_000;

export function onInit(): void {
  output('{"count":0,"lastCaller":null}');
}

export function increment(): void {
  const context = input();
  const by = context.get("arguments").get("by").toU64();
  assert(by >= 1 && by <= LARGEST_STEP, `by must be from 1 to ${LARGEST_STEP}`);

  const total = context.get("state").get("count").toU64() + by;
  const caller = context.get("transaction").get("genesis").get("hex");
  log(`count is now ${total}`);
  output(`{"state":{"count":${total},"lastCaller":${caller.text}}}`);
}

export function reset(): void {
  const context = input();
  // An unchanged state makes no transaction. One that the contract could not pay for would stall it on the real node.
  const canPay = context.get("balance").get("uco").toU64() >= FEE;
  const state = canPay ? '{"count":0,"lastCaller":null}' : context.get("state").text;
  output(`{"state":${state}}`);
}

export function count(): void {
  output(input().get("state").get("count").text);
}
