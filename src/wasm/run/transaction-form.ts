import { isAddress } from "../../protocol/address.js";
import { textToBytes } from "../../protocol/value/text.js";
import type { Value } from "../../protocol/value/value.js";
import { pathInCode, tryRead } from "../../support/fields/reading.js";
import { anything, kind, list, object, text } from "../../support/fields/shapes.js";
import { toHex } from "../../support/hex.js";

// The real node decodes nothing in the transaction that a module returns, and fills in no version and no contract.

/** It takes a string's own bytes for an address, and JSON can spell hardly any but the burn address. */
export function addressInBytes(given: unknown): string | undefined {
  const digits = typeof given === "string" ? toHex(textToBytes(given)) : "";
  return isAddress(digits) ? digits : undefined;
}

const bytes = anything.rule((given) => addressInBytes(given) !== undefined, "is hexadecimal, which it does not decode");
const exactly = (wanted: unknown, spelled: string) => kind(spelled, (given) => given === wanted);
const none = list(anything, 0, "is not empty").optional();
const unread = anything.optional();
const transfers = (fields: Parameters<typeof object>[0]) =>
  object({ transfers: list(object({ to: bytes, amount: anything, ...fields })).optional() }).optional();

const portable = object({
  version: exactly(4n, "4"),
  type: anything,
  data: object({
    contract: exactly(null, "null"),
    code: exactly("", "empty").optional(),
    content: text.optional(),
    ledger: object({ uco: transfers({}), token: transfers({ token_address: bytes, token_id: anything }) }).optional(),
    recipients: none,
    ownerships: none,
  }),
  address: unread,
  genesis: unread,
  previous_public_key: unread,
});

/** Why the real node cannot send a transaction that devnode has read; undefined if it can. */
export function transactionFault(json: Value | undefined): string | undefined {
  const { faults = [] } = tryRead(portable, json, { unknownFields: "refuse", mostFaults: 4 });
  const problems = faults.map(({ path, found, known, expected, message }) => {
    const problem = found === undefined ? "is missing" : known ? "is unknown" : (message ?? `is not ${expected}`);
    return `${pathInCode(path).slice(0, 80)} ${problem}`;
  });
  return problems.join("; ") || undefined;
}
