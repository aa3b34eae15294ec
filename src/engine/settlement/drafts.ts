import { ownershipOf } from "../../protocol/crypto/encryption.js";
import type {
  Movement,
  TransactionData,
  TransactionDraft,
  TransactionType,
  WasmCode,
} from "../../protocol/transaction/transaction.js";
import { ValueMap } from "../../protocol/value/value.js";
import { storageNonceKey } from "../keys/node-keys.js";

/** A transaction's data, in which UCO and tokens may also come as one list of `transfers`. */
export interface DraftFields extends Partial<TransactionData> {
  readonly transfers?: readonly Movement[];
}

/**
 * Without a `version` it gets the one that its data needs: 4 for WebAssembly and named arguments, otherwise 3. An action
 * without arguments gets none, in that version's form.
 */
export function draftOf(type: TransactionType, fields: DraftFields, version?: number): TransactionDraft {
  const { code = "", contract = null, content = "", ownerships = [], recipients: calls = [] } = fields;
  const [ucoTransfers, tokenTransfers] = [[...(fields.ucoTransfers ?? [])], [...(fields.tokenTransfers ?? [])]];
  for (const { to, amount, token } of fields.transfers ?? []) {
    if (token) tokenTransfers.push({ to, amount, tokenAddress: token.tokenAddress, tokenId: token.tokenId });
    else ucoTransfers.push({ to, amount });
  }
  version ??= contract || calls.some(({ args }) => args instanceof ValueMap) ? 4 : 3;
  const none = version >= 4 ? ValueMap.EMPTY : [];
  const recipients = calls.map((call) => (call.action && !call.args ? { ...call, args: none } : call));
  return { type, version, data: { code, contract, content, ownerships, ucoTransfers, tokenTransfers, recipients } };
}

/** The transaction that deploys code on the chain of `seed`, and lets the node sign for that chain. */
export function deploymentOf(code: string | WasmCode, seed: Buffer, fields: DraftFields = {}): TransactionDraft {
  return draftOf("contract", {
    ...fields,
    ...(typeof code === "string" ? { code } : { contract: code }),
    ownerships: [ownershipOf(seed, storageNonceKey().publicKey), ...(fields.ownerships ?? [])],
  });
}
