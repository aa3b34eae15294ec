import { invalid, type Refusal } from "../../../chain/refusal.js";
import type { Diagnostic } from "../../../protocol/contract/diagnostic.js";
import type { Transaction } from "../../../protocol/transaction/transaction.js";
import { MAX_SORTED_KEYS } from "../../../protocol/value/hash-order.js";
import { isList, type Value, ValueMap } from "../../../protocol/value/value.js";
import type { TransactionEntry } from "../../trace/entry.js";
import type { SettlementContext } from "../context.js";

function hasUnsortedMap(value: Value): boolean {
  if (isList(value)) return value.some(hasUnsortedMap);
  return value instanceof ValueMap && (value.size > MAX_SORTED_KEYS || hasUnsortedMap(value.values));
}

/** What the real node refuses and earlier releases accepted: it is refused under `strict`, and otherwise warns. */
export function checkPortable({ options }: SettlementContext, { data }: Transaction, entry: TransactionEntry): void {
  const unportable = (refusal: Refusal, warning: Pick<Diagnostic, "code" | "hint">) => {
    if (options.strict) throw refusal;
    entry.warnings.push({ severity: "warning", message: `The real node refuses this. ${refusal.message}`, ...warning });
  };
  // The node signs what a contract generates in its own order.
  const isSignedByClient = entry.source !== "generated";
  const hasLargeArgument = data.recipients.some(({ args }) => hasUnsortedMap(args));
  if (isSignedByClient && (hasLargeArgument || hasUnsortedMap(data.contract?.manifest ?? null))) {
    const where = hasLargeArgument ? "an argument" : "the manifest";
    const reason = `${where} holds a map of over ${MAX_SORTED_KEYS} keys, which the SDK signs in one order and the node checks in another`;
    const hint = hasLargeArgument
      ? "Send a list of pairs, or the map as JSON text."
      : "Declare fewer names in one map.";
    unportable(invalid("Invalid previous signature", reason), { code: "large-map-signature", hint });
  }
  if (data.recipients.some(({ action, args }) => action === null && args !== null)) {
    unportable(invalid("Invalid recipient", "a call without an action has arguments, which no transaction can hold"), {
      code: "arguments-without-action",
      hint: "Give only the address, or nil for both `action` and `args`.",
    });
  }
}
