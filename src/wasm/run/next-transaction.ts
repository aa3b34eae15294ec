import { MAX_AMOUNT } from "../../protocol/amount.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import {
  EMPTY_DATA,
  isTransactionType,
  LATEST_TRANSACTION_VERSION,
  type Recipient,
  type TransactionDraft,
  type TransactionType,
} from "../../protocol/transaction/transaction.js";
import { anyMap, anyValue, callArguments, transactionData } from "../../protocol/transaction/transaction-fields.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import type { Shape } from "../../support/fields/shape.js";
import { integer, list, object, text } from "../../support/fields/shapes.js";
import { fromHex } from "../../support/hex.js";
import { address as addressInHex, hex } from "../fields.js";
import { addressInBytes } from "./transaction-form.js";

export const CODE_FIELDS = { bytecode: hex.map(fromHex), manifest: anyMap };

const address = anyValue.map((given, reading) => addressInBytes(given) ?? addressInHex.read(given, reading));
const amount = integer(0, MAX_AMOUNT);

const recipient = object({ address, action: text.default(null), args: anyValue.default(ValueMap.EMPTY) }).map(
  ({ address, action, args }, reading): Recipient => ({
    address,
    action,
    args: action === null ? null : reading.part("args", callArguments, args),
  }),
);

/** The SDK writes a map whose keys are themselves JSON; a module's input has a list. */
const keysAsList = anyValue.map((keys) =>
  keys instanceof ValueMap
    ? keys.entries().map(([key, encryptedSecretKey]) => {
        const json = tryParseJson(String(key));
        return { publicKey: json instanceof ValueMap ? json : key, encryptedSecretKey };
      })
    : keys,
);

const data = transactionData({
  hex,
  address,
  publicKey: hex.where(isPublicKey, "a public key"),
  ucoAmount: amount,
  tokenAmount: amount,
  tokenId: integer(0, 2 ** 32 - 1)
    .map(Number)
    .default(0),
  contract: object(CODE_FIELDS),
  recipient,
  list: (item) => list(item),
  authorizedKeys: (keys) => keysAsList.pipe(keys).default<never[]>([]),
});

const type = text.where(isTransactionType, "a type of transaction") as Shape<TransactionType>;

/** The transaction that an action returned. */
export const nextTransaction = object({ type: type.default("contract"), data: data.default(EMPTY_DATA) }).map(
  (fields): TransactionDraft => ({ version: LATEST_TRANSACTION_VERSION, ...fields }),
);
