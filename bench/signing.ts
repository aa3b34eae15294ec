import { transactionToJson } from "../src/chain/transaction-json.js";
import { type ChainSeed, keyAt } from "../src/engine/keys/keyring.js";
import { sdkOriginKey, signTransaction } from "../src/protocol/transaction/sign-transaction.js";
import type { TransactionDraft } from "../src/protocol/transaction/transaction.js";
import { printJson } from "../src/protocol/value/print-json.js";

export interface Signed {
  readonly address: string;
  /** Of `send_transaction`, as JSON text. */
  readonly params: string;
}

/** Signs as the official SDK does: Ed25519, and P-256 for the origin. */
export function signAsSdk(chain: ChainSeed, index: number, draft: TransactionDraft): Signed {
  const keys = {
    previous: keyAt(chain, index),
    nextPublicKey: keyAt(chain, index + 1).publicKey,
    origin: sdkOriginKey(),
  };
  const transaction = signTransaction(draft, keys);
  return { address: transaction.address, params: printJson({ transaction: transactionToJson(transaction) }) };
}

/** Signs a chain's next transactions beforehand, and hands them out in order. */
export function signedRun(chain: ChainSeed, firstIndex: number, count: number, draft: TransactionDraft): () => Signed {
  const signed = Array.from({ length: count }, (_, offset) => signAsSdk(chain, firstIndex + offset, draft)).reverse();
  return () => signed.pop() as Signed;
}
