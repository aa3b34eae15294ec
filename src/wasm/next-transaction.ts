import { MAX_AMOUNT } from "../protocol/amount.js";
import { isPublicKey } from "../protocol/keys.js";
import { tryParseJson } from "../protocol/parse-json.js";
import {
  isTransactionType,
  LATEST_TRANSACTION_VERSION,
  type Ownership,
  type Recipient,
  type TransactionDraft,
  type WasmCode,
} from "../protocol/transaction.js";
import { isList, ValueMap } from "../protocol/value.js";
import { fromHex } from "../support/hex.js";
import { Field } from "./field.js";

/** Reads the transaction that an action returned. It carries `code` on unless it names a contract of its own. */
export function readNextTransaction(transaction: Field, code: WasmCode): TransactionDraft {
  const type = transaction.get("type").optional((field) => field.text()) ?? "contract";
  if (!isTransactionType(type)) throw transaction.get("type").mismatch("a type of transaction");
  const data = transaction.get("data");
  const textAt = (name: string) => data.get(name).optional((field) => field.text()) ?? "";
  const transfersOf = (asset: string) => data.get("ledger").get(asset).get("transfers").items();
  return {
    version: LATEST_TRANSACTION_VERSION,
    type,
    data: {
      code: textAt("code"),
      contract: data.get("contract").optional(readWasmCode) ?? code,
      content: textAt("content"),
      ownerships: data.get("ownerships").items().map(readOwnership),
      ucoTransfers: transfersOf("uco").map(readTransfer),
      tokenTransfers: transfersOf("token").map((transfer) => ({
        ...readTransfer(transfer),
        tokenAddress: transfer.get("token_address", "tokenAddress").address(),
        tokenId: Number(transfer.get("token_id", "tokenId").optional((id) => id.integer(0n, 2n ** 32n - 1n))),
      })),
      recipients: data.get("recipients").items().map(readRecipient),
    },
  };
}

export function readWasmCode(contract: Field): WasmCode {
  return { bytecode: fromHex(contract.get("bytecode").hex()), manifest: contract.get("manifest").map() };
}

function readTransfer(transfer: Field) {
  return { to: transfer.get("to").address(), amount: transfer.get("amount").integer(0n, MAX_AMOUNT) };
}

function readRecipient(recipient: Field): Recipient {
  const address = recipient.get("address").address();
  const action = recipient.get("action").optional((field) => field.text());
  if (action === null) return { address, action, args: null };
  const args = recipient.get("args").value ?? ValueMap.EMPTY;
  if (!isList(args) && !(args instanceof ValueMap)) throw recipient.get("args").mismatch("a map or a list");
  return { address, action, args };
}

function readOwnership(ownership: Field): Ownership {
  const keys = ownership.get("authorized_keys", "authorizedKeys");
  // The SDK writes a map whose keys are themselves JSON; a module's input has a list.
  const pairs =
    keys.value instanceof ValueMap
      ? keys.entries().map(([key, secret]) => {
          const name = tryParseJson(key);
          return [
            new Field(name instanceof ValueMap ? name : key, `a key of ${keys.path}`, keys.fail),
            secret,
          ] as const;
        })
      : keys
          .items()
          .map(
            (key) =>
              [key.get("public_key", "publicKey"), key.get("encrypted_secret_key", "encryptedSecretKey")] as const,
          );
  return {
    secret: ownership.get("secret").hex(),
    authorizedKeys: pairs.map(([key, secret]) => {
      if (!isPublicKey(key.hex())) throw key.mismatch("a public key");
      return { publicKey: key.hex(), encryptedSecretKey: secret.hex() };
    }),
  };
}
