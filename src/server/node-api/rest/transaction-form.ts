import { MAX_CODE_BYTES, MAX_DATA_BYTES } from "../../../chain/rules.js";
import { distinctKeys, recipientsFault, signedTransaction } from "../../../chain/transaction-json.js";
import { isAddress } from "../../../protocol/address.js";
import {
  LATEST_TRANSACTION_VERSION,
  type Recipient,
  type Transaction,
} from "../../../protocol/transaction/transaction.js";
import { anyValue, type ListName } from "../../../protocol/transaction/transaction-fields.js";
import { byteLength, bytesToText } from "../../../protocol/value/text.js";
import { isList, ValueMap } from "../../../protocol/value/value.js";
import { tryRead } from "../../../support/fields/reading.js";
import type { Shape } from "../../../support/fields/shape.js";
import { anything, kind, list, object, text } from "../../../support/fields/shapes.js";
import { fromHex } from "../../../support/hex.js";
import { address, BLANK, errorsOf, FORM, type FormErrors, hex, integer, publicKey } from "../form.js";

// A transaction as the REST routes carry it: with its content in hexadecimal, and without WebAssembly.

const LIMITS: Record<ListName, [most: number, tooMany: string]> = {
  ownerships: [255, "ownerships can not be more that 255"],
  authorizedKeys: [255, "maximum number of authorized keys can be 255"],
  uco: [256, "maximum uco transfers in a transaction can be 256"],
  token: [256, "maximum token transfers in a transaction can be 256"],
  recipients: [255, "maximum number of recipients can be 255"],
};

const between = (least: number, most: number) => integer.where((value) => value >= least && value <= most, "in range");
const version = between(1, LATEST_TRANSACTION_VERSION);
const calledAddress = hex.rule(isAddress, "invalid hash");

const recipient = anyValue.map((found, reading): Recipient => {
  const fields = found instanceof ValueMap ? found : ValueMap.of({ address: found });
  const [written, action = null, args = null] = ["address", "action", "args"].map((name) => fields.get(name));
  const malformed = () => reading.refuse({ found, message: "invalid recipient format" });
  const address = typeof written === "string" ? calledAddress.read(written, reading) : malformed();
  if (action === null && args === null) return { address, action, args };
  return typeof action === "string" && action && typeof args === "object" && args
    ? { address, action, args }
    : malformed();
});

const objects = kind("a list of objects", (given) => isList(given) && given.every((item) => item instanceof ValueMap));

function listOf<T>(item: Shape<T>, name: ListName): Shape<T[]> {
  const items = list(item, ...LIMITS[name]);
  return name === "recipients" ? anything.rule(isList, "must be an array").map(items.read) : objects.pipe(items);
}

const transaction = signedTransaction(
  {
    hex,
    address,
    publicKey,
    ucoAmount: integer.rule((amount) => amount >= 0n, "must be greater than or equal to 0"),
    tokenAmount: integer.rule((amount) => amount > 0n, "must be greater than 0"),
    tokenId: between(0, 255).map(Number),
    code: text.rule((code) => byteLength(code) < MAX_CODE_BYTES, "Invalid transaction, code exceed max size"),
    content: hex
      .rule(({ length }) => length <= MAX_DATA_BYTES * 2, "content size must be less than content_max_size")
      .map((digits) => bytesToText(fromHex(digits))),
    contract: anything.map(() => null),
    recipient,
    list: listOf,
    authorizedKeys: (keys) => distinctKeys(keys).rule(({ length }) => length > 0, BLANK),
  },
  version,
);

/** What the version rules out is reported even beside the faults of other fields. */
const versioned = object({ version: version.map(Number), data: object({ code: text.optional() }) });

export function readRestTransaction(
  json: ValueMap,
): { transaction: Transaction; errors?: undefined } | { transaction?: undefined; errors: FormErrors } {
  const { value, faults = [] } = tryRead(transaction, json, FORM);
  const errors = errorsOf(faults, json);
  const given = errors.data ? undefined : tryRead(versioned, json, FORM).value;
  if (given) {
    const fault = recipientsFault(given.version, json);
    // The real node spells the field so.
    if (fault) errors.recipents = [fault];
    if (given.version >= 4 && given.data.code) errors.code = ["From v4, code is deprecated"];
  }
  // It also repeats the faults of the data's own fields at the top.
  for (const [name, inner] of Object.entries(errors.data ?? {})) {
    if (Array.isArray(inner) && typeof inner[0] === "string") errors[name] = inner;
  }
  return value && Object.keys(errors).length === 0 ? { transaction: value } : { errors };
}
