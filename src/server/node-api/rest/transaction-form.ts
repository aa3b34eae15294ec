import { MAX_CODE_BYTES, MAX_DATA_BYTES } from "../../../chain/rules.js";
import { CLIENT_TYPES, ownershipOf, recipientsFault } from "../../../chain/transaction-json.js";
import { isAddress } from "../../../protocol/address.js";
import { byteLength, bytesToText } from "../../../protocol/text.js";
import {
  LATEST_TRANSACTION_VERSION,
  type Ownership,
  type Recipient,
  type Transaction,
  type TransactionData,
  type TransactionType,
} from "../../../protocol/transaction.js";
import { isList, type Value, ValueMap } from "../../../protocol/value.js";
import { fromHex } from "../../../support/hex.js";
import {
  asAddress,
  asHex,
  asInteger,
  asPublicKey,
  asText,
  type Cast,
  Form,
  type FormErrors,
  Invalid,
  where,
} from "../form.js";

// A transaction as the REST routes carry it: with its content in hexadecimal, and without WebAssembly.

const atLeast = (least: bigint, message: string) => where(asInteger, (value) => value >= least, message);
const between = (least: number, most: number) => where(asInteger, (value) => value >= least && value <= most);

const asType = where(asText, (text) => CLIENT_TYPES.some((type) => type === text)) as Cast<TransactionType>;
const asCode = where(asText, (code) => byteLength(code) < MAX_CODE_BYTES, "Invalid transaction, code exceed max size");
const asContent = where(
  asHex,
  ({ length }) => length <= MAX_DATA_BYTES * 2,
  "content size must be less than content_max_size",
);
const asCalledAddress = where(asHex, isAddress, "invalid hash");

function asRecipient(value: Value): Recipient | Invalid {
  const fields = value instanceof ValueMap ? value : ValueMap.of({ address: value });
  const written = fields.get("address");
  const action = fields.get("action") ?? null;
  const args = fields.get("args") ?? null;
  const malformed = new Invalid("invalid recipient format");
  const address = typeof written === "string" ? asCalledAddress(written) : malformed;
  if (address instanceof Invalid) return address;
  if (action === null && args === null) return { address, action, args };
  return typeof action === "string" && action && typeof args === "object" && args
    ? { address, action, args }
    : malformed;
}

const asRecipients: Cast<Recipient[]> = (value) => {
  if (!isList(value)) return new Invalid("must be an array");
  if (value.length > 255) return new Invalid("maximum number of recipients can be 255");
  const recipients = value.map(asRecipient);
  return recipients.find((each) => each instanceof Invalid) ?? (recipients as Recipient[]);
};

function readOwnership(form: Form): Ownership {
  const authorizedKeys = form.objects(
    "authorizedKeys",
    [255, "maximum number of authorized keys can be 255"],
    (key) => ({
      publicKey: key.required("publicKey", asPublicKey),
      encryptedSecretKey: key.required("encryptedSecretKey", asHex),
    }),
  );
  if (authorizedKeys.length === 0 && form.isValid) form.refuse("authorizedKeys", "can't be blank");
  return ownershipOf({ secret: form.required("secret", asHex), authorizedKeys });
}

function readTransfers<T>(ledger: Form, asset: string, read: (transfer: Form) => T): T[] | undefined {
  const limit = [256, `maximum ${asset} transfers in a transaction can be 256`] as const;
  return ledger.object(asset, (form) => form.objects("transfers", limit, read));
}

function readData(form: Form): TransactionData {
  const ledger = form.object("ledger", (assets) => ({
    uco: readTransfers(assets, "uco", (transfer) => ({
      to: transfer.required("to", asAddress),
      amount: transfer.required("amount", atLeast(0n, "must be greater than or equal to 0")),
    })),
    token: readTransfers(assets, "token", (transfer) => ({
      to: transfer.required("to", asAddress),
      amount: transfer.required("amount", atLeast(1n, "must be greater than 0")),
      tokenAddress: transfer.required("tokenAddress", asAddress),
      tokenId: Number(transfer.required("tokenId", between(0, 255))),
    })),
  }));
  return {
    code: form.optional("code", asCode) ?? "",
    contract: null,
    content: bytesToText(fromHex(form.optional("content", asContent) ?? "")),
    ownerships: form.objects("ownerships", [255, "ownerships can not be more that 255"], readOwnership),
    ucoTransfers: ledger?.uco ?? [],
    tokenTransfers: ledger?.token ?? [],
    recipients: form.optional("recipients", asRecipients) ?? [],
  };
}

export function readRestTransaction(json: ValueMap): { transaction: Transaction; errors?: FormErrors } {
  const form = new Form(json);
  const transaction = {
    version: Number(form.required("version", between(1, LATEST_TRANSACTION_VERSION))),
    address: form.required("address", asAddress),
    type: form.required("type", asType),
    data: form.required("data", form.nested("data", readData)),
    previousPublicKey: form.required("previousPublicKey", asPublicKey),
    previousSignature: form.required("previousSignature", asHex),
    originSignature: form.required("originSignature", asHex),
  };
  const dataErrors = form.errors.data;
  if (!dataErrors) {
    const fault = recipientsFault(transaction.version, json);
    // The real node spells the field so.
    if (fault) form.refuse("recipents", fault);
    if (transaction.version >= 4 && transaction.data.code !== "") form.refuse("code", "From v4, code is deprecated");
  } else if (!Array.isArray(dataErrors)) {
    // It also repeats the faults of the data's own fields at the top.
    for (const [name, errors] of Object.entries(dataErrors)) {
      if (Array.isArray(errors) && typeof errors[0] === "string") form.errors[name] = errors;
    }
  }
  return { transaction, errors: form.isValid ? undefined : form.errors };
}
