import { assetKey, tokenOf } from "../../../chain/assets.js";
import type { Engine } from "../../../engine/engine.js";
import type { Output } from "../../../protocol/transaction/transaction.js";
import { hashOrderWarning, MAX_SORTED_KEYS } from "../../../protocol/value/hash-order.js";
import { warn } from "../../warn.js";

/** For a list that the real node takes from a map of so many keys. `field` is its name in the schema. */
export function checkOrder(engine: Engine, field: string, keys: number): void {
  if (keys > MAX_SORTED_KEYS) warn(engine, hashOrderWarning(`The list ${field} in this GraphQL answer`));
}

/** The real node groups outputs in a map: one key for each asset, one for calls and one for the state. */
export function countKinds(outputs: readonly Output[]): number {
  return new Set(outputs.map((output) => `${output.type} ${assetKey(tokenOf(output))}`)).size;
}
