import { randomBytes } from "node:crypto";
import { transactionToJson } from "../chain/transaction-json.js";
import { signAt } from "../engine/keys/keyring.js";
import { storageNonceKey } from "../engine/keys/node-keys.js";
import type { LiveNetwork } from "../network/live-network.js";
import type { Ownership, TransactionDraft } from "../protocol/transaction/transaction.js";
import { printJson } from "../protocol/value/print-json.js";

const blank = (digits: string) => "0".repeat(digits.length);

/**
 * What the network would charge for a transaction of this type and size. It is shown a likeness, signed by nobody and
 * with no secret in it, since it could submit the real one. Its calls are left out: their contracts may not exist yet.
 */
export function estimateFee(network: LiveNetwork, { type, version, data }: TransactionDraft): Promise<bigint> {
  const ownerships: Ownership[] = data.ownerships.map(({ secret, authorizedKeys }) => ({
    secret: blank(secret),
    authorizedKeys: authorizedKeys.map((key) => ({ ...key, encryptedSecretKey: blank(key.encryptedSecretKey) })),
  }));
  if (data.recipients.length > 0) {
    const secret = "00".repeat(Buffer.byteLength(printJson(data.recipients)));
    ownerships.push({
      secret,
      authorizedKeys: [{ publicKey: storageNonceKey().publicKey, encryptedSecretKey: "00".repeat(80) }],
    });
  }
  const likeness = { type, version, data: { ...data, ownerships, recipients: [] } };
  return network.estimateFee(transactionToJson(signAt({ seed: randomBytes(32) }, 0, likeness)));
}
