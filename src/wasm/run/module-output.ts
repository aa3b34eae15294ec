import type { ActionResult } from "../../protocol/contract/contract.js";
import type { Execution } from "../../protocol/contract/host.js";
import { stateHolding } from "../../protocol/contract/state.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import { anyValue } from "../../protocol/transaction/transaction-fields.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { object } from "../../support/fields/shapes.js";
import { transactionFails } from "../broken-features.js";
import { readFields } from "../fields.js";
import type { Manifest } from "../manifest/manifest.js";
import { Crash } from "../warn.js";
import { nextTransaction } from "./next-transaction.js";
import { transactionFault } from "./transaction-form.js";

const ACTION_KEYS = ["state", "transaction"];
const actionResult = object({
  state: anyValue.map(stateHolding).default(null),
  transaction: nextTransaction.default(null),
});

/** The real node tells an action's result from any other output by its keys alone. */
export function looksLikeActionResult(output: Value | undefined): output is ValueMap {
  return output instanceof ValueMap && ACTION_KEYS.some((key) => output.has(key));
}

export function readActionResult(
  name: string,
  output: Value | undefined,
  code: WasmCode,
  execution: Execution,
): ActionResult {
  if (!looksLikeActionResult(output)) {
    const found = output === undefined ? "nothing" : inspectValue(output, 80);
    throw new Crash("invalid_trigger_output", `${name} must return a state or a transaction, but returned ${found}`, {
      wireMessage: "Trigger must return either a new transaction or a new state",
    });
  }
  const fail = (problem: string) => new Crash("invalid_trigger_output", `In the result of ${name}, ${problem}`);
  const { state, transaction } = readFields(actionResult, output, "output", fail);
  const fault = transaction && transactionFault(output.get("transaction"));
  if (fault) execution.observer.warn(transactionFails(name, fault));
  if (state === null && execution.state.size > 0) {
    execution.observer.warn({
      severity: "warning",
      code: "wasm-state-erased",
      message: `${name} returned no state, which erases the contract's state`,
      hint: "Return the state even when it has not changed: setState(context.state).",
    });
  }
  return {
    state: state ?? ValueMap.EMPTY,
    // The code is carried on, unless the transaction names a contract of its own.
    next: transaction && { ...transaction, data: { ...transaction.data, contract: transaction.data.contract ?? code } },
  };
}

/** The state that a hook returned, bare or as an action's result; undefined if it returned none. */
export function readHookState(
  output: Value | undefined,
  manifest: Manifest,
): { state: ValueMap; bare: boolean } | undefined {
  if (!(output instanceof ValueMap)) return undefined;
  const isOwnField = (key: string) => output.has(key) && manifest.state.has(key);
  if (!looksLikeActionResult(output) || ACTION_KEYS.some(isOwnField)) return { state: output, bare: true };
  const state = output.get("state");
  return { state: state instanceof ValueMap ? state : ValueMap.EMPTY, bare: false };
}
