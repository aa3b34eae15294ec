import { fromHex, type Hex } from "../support/hex.js";
import { lazy } from "../support/lazy.js";
import { addressOf } from "./address.js";
import { type KeyPair, keyPairFrom } from "./keys.js";
import type { Transaction, TransactionDraft } from "./transaction.js";
import { type EncodedTransaction, finishTransaction, writePayload, writeSignature } from "./transaction-encoding.js";

/** The origin key that every Archethic network starts with, whose private half the official SDKs publish. */
export const SDK_ORIGIN_PUBLIC_KEY: Hex =
  "010104AB41291F847A601055AEDD1AF24FF76FA970D6441E2DCA3818A8319B004C96B27B8FEB1DA31A044BA0A4800B4353359735719EBB3A05F98393A9CC599C3FAFD6";

export const sdkOriginKey = lazy(() =>
  keyPairFrom(fromHex("9280BDB84B8F8AEDBA205FE3552689964A5626EE2C60AA10E3BF22A91A036009"), "P256"),
);

export interface SigningKeys {
  /** The key at the chain's current index. */
  readonly previous: Pick<KeyPair, "publicKey" | "sign">;
  /** The key at the next index, which gives the transaction its address. */
  readonly nextPublicKey: Hex;
  readonly origin: Pick<KeyPair, "sign">;
}

export function signTransaction(draft: TransactionDraft, keys: SigningKeys): Transaction {
  return signAndEncode(draft, keys).transaction;
}

export function signAndEncode(
  draft: TransactionDraft,
  { previous, nextPublicKey, origin }: SigningKeys,
): { transaction: Transaction; encoded: EncodedTransaction } {
  const address = addressOf(nextPublicKey);
  const writer = writePayload(draft, address);
  const signedByPreviousKey = writer.finish();
  const previousSignature = previous.sign(signedByPreviousKey);
  const signedByOriginKey = writeSignature(writer.hex(previous.publicKey), previousSignature).finish();
  const originSignature = origin.sign(signedByOriginKey);
  const { version, type, data } = draft;
  return {
    transaction: {
      version,
      type,
      data,
      address,
      previousPublicKey: previous.publicKey,
      previousSignature,
      originSignature,
    },
    encoded: { signedByPreviousKey, signedByOriginKey, bytes: finishTransaction(writer, originSignature) },
  };
}
