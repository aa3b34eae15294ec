import type { TransactionType } from "../../protocol/transaction/transaction.js";
import type { Difference } from "../warn.js";

// What the dev wallet does for a dApp and the real wallet does not.

const refused = (what: string, hint: string): Difference => ({
  code: "real-wallet-refuses",
  message: `The real wallet refuses ${what}`,
  hint,
});

export const misspelledMethod = (spelling: string, name: string) => refused(`the method ${spelling}`, `Write ${name}.`);

export const misspelledService = (spelling: string, name: string) =>
  refused(`the service name ${JSON.stringify(spelling)}`, `Write "${name}".`);

export const NO_SERVICE_NAME = refused(
  'subscribeAccount without "serviceName", which the JavaScript SDK 1.21.6 does not send',
  'Send "serviceName" in the payload.',
);

const SENT_TYPES: readonly TransactionType[] = ["transfer", "token", "contract"];

/** Undefined for a type that the real wallet sends from an account. */
export function unsentType(type: TransactionType): Difference | undefined {
  if (SENT_TYPES.includes(type)) return undefined;
  return refused(`to send a ${type} transaction from an account`, "Use signTransactions, and send it to the node.");
}

export const RANDOM_SEED: Difference = {
  code: "real-wallet-random-seed",
  message:
    "For generateEncryptedSeedSC the real wallet encrypts a random seed, so the contract could never sign a transaction",
  hint: "Deploy from a seed of your own, with an ownership that holds that seed.",
};
