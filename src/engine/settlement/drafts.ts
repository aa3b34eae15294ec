import { ownershipOf } from "../../protocol/encryption.js";
import {
  EMPTY_DATA,
  type TransactionData,
  type TransactionDraft,
  type TransactionType,
  type WasmCode,
} from "../../protocol/transaction.js";
import { ValueMap } from "../../protocol/value.js";
import { storageNonceKey } from "../keys/node-keys.js";

/** A draft in the version that its data needs: 4 for WebAssembly and named arguments, otherwise 3. */
export function draftOf(type: TransactionType, fields: Partial<TransactionData>): TransactionDraft {
  const data = { ...EMPTY_DATA, ...fields };
  return { type, data, version: data.contract || data.recipients.some(({ args }) => args instanceof ValueMap) ? 4 : 3 };
}

/** The transaction that deploys code on the chain of `seed`, and lets the node sign for that chain. */
export function deploymentOf(
  code: string | WasmCode,
  seed: Buffer,
  fields: Partial<TransactionData> = {},
): TransactionDraft {
  return draftOf("contract", {
    ...fields,
    ...(typeof code === "string" ? { code } : { contract: code }),
    ownerships: [ownershipOf(seed, storageNonceKey().publicKey), ...(fields.ownerships ?? [])],
  });
}
