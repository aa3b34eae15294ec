import type { StoredTransaction } from "../../chain/reader.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Watcher } from "../../protocol/contract/watcher.js";
import { ownershipOf } from "../../protocol/crypto/encryption.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import { standInSeed } from "../keys/keyring.js";
import { storageNonceKey } from "../keys/node-keys.js";

// What differs for a contract of a forked network, whose own seed only that network can decrypt.

const isForked = (transaction: Transaction): transaction is StoredTransaction => "storageKey" in transaction;

const swapped = new WeakMap<Transaction, Transaction>();

/** A contract's transaction as its code sees it. A forked one holds a stand-in seed where it held its own. */
export function withStandInSeed(transaction: Transaction): Transaction {
  if (!isForked(transaction)) return transaction;
  const known = swapped.get(transaction);
  if (known) return known;
  const { data, genesis, storageKey } = transaction;
  const at = data.ownerships.findIndex(({ authorizedKeys }) =>
    authorizedKeys.some(({ publicKey }) => publicKey === storageKey),
  );
  const ownerships =
    at < 0 ? data.ownerships : data.ownerships.with(at, ownershipOf(standInSeed(genesis), storageNonceKey().publicKey));
  const result: Transaction = Object.create(transaction, {
    data: { value: { ...data, ownerships }, enumerable: true },
  });
  swapped.set(transaction, result);
  return result;
}

export function secretDiffers(what: string): Diagnostic {
  return {
    severity: "warning",
    code: "fork-secret-differs",
    message: `On a fork, ${what} gives another result than on the network, which alone can read the secret behind it`,
    hint: "Compare no signature, keyless hmac or decrypted value with those of the network, or mock the function that gives it.",
  };
}

/** The network's API writes every key of a state as text. This warns where code asks for one by its true type. */
export function lostKeyWatcher(warn: (warning: Diagnostic) => void): Watcher {
  return {
    compared({ location }, { relation, left: key, right, holds }) {
      if (holds || typeof key === "string" || (relation !== "key" && relation !== "in")) return;
      const spelled = valueToJson(key);
      if (!(right instanceof ValueMap ? right.has(spelled) : isList(right) && right.includes(spelled))) return;
      warn({
        severity: "warning",
        code: "fork-key-was-not-text",
        message: `The key ${spelled} is not found, but the text "${spelled}" is. A forked state has every key as text, so the network may find it`,
        hint: "Use text for the keys of a state, as String.from_number gives it.",
        location,
      });
    },
  };
}
