import type { Diagnostic } from "../contract/diagnostic.js";

/** Erlang keeps a larger map in the order of its keys' hashes, and so does every list that the real node makes of one. */
export const MAX_SORTED_KEYS = 32;

/** `list` opens the message: "A balance of 40 tokens". */
export function hashOrderWarning(list: string): Diagnostic & { readonly hint: string } {
  return {
    severity: "warning",
    code: "list-order",
    message: `${list} comes in another order from the real node, where a list of over ${MAX_SORTED_KEYS} follows Erlang's hash`,
    hint: "Sort it, or find an item by its fields and not by its position.",
  };
}
