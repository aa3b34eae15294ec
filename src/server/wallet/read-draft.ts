import { CLIENT_TYPES } from "../../chain/transaction-json.js";
import { isAddress } from "../../protocol/address.js";
import { MAX_AMOUNT } from "../../protocol/amount.js";
import { LATEST_TRANSACTION_VERSION } from "../../protocol/transaction/transaction.js";
import {
  anyMap,
  anyValue,
  callArguments,
  countOf,
  orBareAddress,
  transactionData,
} from "../../protocol/transaction/transaction-fields.js";
import { ValueMap } from "../../protocol/value/value.js";
import type { OutputOf } from "../../support/fields/shape.js";
import { boolean, hex, list, object, oneOf, text, textThat } from "../../support/fields/shapes.js";
import { fromHex, isHex } from "../../support/hex.js";
import { wholeNumber } from "./fields.js";

// A transaction as the JavaScript SDKs and the Dart client hand it to a wallet.

/** Hexadecimal, or what `JSON.stringify` makes of an array, a `Buffer` or a `Uint8Array`. */
function bytesOf(value: unknown): Buffer | undefined {
  if (typeof value === "string") return isHex(value) ? fromHex(value) : undefined;
  const items =
    value instanceof ValueMap ? (value.get("data") ?? value.keys.map((_, at) => value.get(`${at}`))) : value;
  const isByte = (item: unknown) => typeof item === "bigint" && item >= 0n && item < 256n;
  return Array.isArray(items) && items.every(isByte) ? Buffer.from(items.map(Number)) : undefined;
}

const bytecode = anyValue.map(
  (found, reading) => bytesOf(found) ?? reading.refuse({ found, expected: "hexadecimal or a list of bytes" }),
);
const address = textThat("an address of 68 hexadecimal digits", isAddress).map((digits) => digits.toUpperCase());
const amount = wholeNumber(0, MAX_AMOUNT);

const call = object({ address, action: text.optional(), args: callArguments.default(null) })
  .rule(({ action, args }) => !!action || !args || countOf(args) === 0, "arguments need an action")
  .map(({ address, action, args }) => (action ? { address, action, args } : { address, action: null, args: null }));

export const givenTransaction = object({
  type: oneOf(CLIENT_TYPES),
  version: wholeNumber(1, LATEST_TRANSACTION_VERSION).map(Number).optional(),
  data: transactionData({
    hex,
    address,
    publicKey: hex,
    ucoAmount: amount,
    tokenAmount: amount,
    tokenId: wholeNumber(0, Number.MAX_SAFE_INTEGER).map(Number).default(0),
    contract: object({ bytecode, manifest: anyMap }),
    recipient: orBareAddress(call, address),
    list: (item) => list(item),
  }),
  generateEncryptedSeedSC: boolean.default(false),
});

export type GivenTransaction = OutputOf<typeof givenTransaction>;
