import { hasCode } from "../../../chain/store/codes.js";
import { MalformedTransaction, readTransaction, transactionToJson } from "../../../chain/transaction-json.js";
import { type ChainSeed, signAt } from "../../../engine/keys/keyring.js";
import { storageNonceKey } from "../../../engine/keys/node-keys.js";
import { draftOf } from "../../../engine/settlement/drafts.js";
import { BURN_ADDRESS } from "../../../protocol/address.js";
import { EncodingError } from "../../../protocol/bytes.js";
import { ownershipOf } from "../../../protocol/crypto/encryption.js";
import type { TransactionDraft } from "../../../protocol/transaction/transaction.js";
import { UNSIGNED } from "../../../protocol/transaction/transaction.js";
import { payloadSizeOf } from "../../../protocol/transaction/transaction-encoding.js";
import { parseJson } from "../../../protocol/value/parse-json.js";
import { printJson } from "../../../protocol/value/print-json.js";
import { counted } from "../../../support/count.js";
import { DevnodeError } from "../../../support/errors.js";
import { list, object } from "../../../support/fields/shapes.js";
import { warn } from "../../warn.js";
import { RANDOM_SEED, unsentType } from "../differences.js";
import { currentAccount, type Method, withPayload } from "../method.js";
import { type GivenTransaction, givenTransaction } from "../read-draft.js";
import { sendAndConfirm } from "../send-and-confirm.js";
import { describeDraft, describeSome } from "../summary.js";
import { describeService, MAX_ITEMS, serviceFields } from "./service-payload.js";

const unsignable = (reason: string) => new DevnodeError("unsignable_transaction", reason);

const UNPLACED = {
  address: BURN_ADDRESS,
  previousPublicKey: "00".repeat(34),
  signatures: UNSIGNED,
};

/** The real wallet sends through the node's API, so a draft must have the form that the API asks for. */
function signableDraft(given: GivenTransaction): TransactionDraft {
  const draft = draftOf(given.type, given.data, given.version);
  if (draft.version === 1 && draft.data.recipients.some(({ action }) => action)) {
    throw unsignable("Version 1 has no named actions");
  }
  try {
    const { version, type, data } = readTransaction(parseJson(printJson(transactionToJson({ ...draft, ...UNPLACED }))));
    // Throws if no transaction can hold it.
    payloadSizeOf({ version, type, data }, BURN_ADDRESS);
    return { version, type, data };
  } catch (error) {
    throw error instanceof EncodingError || error instanceof MalformedTransaction ? unsignable(error.message) : error;
  }
}

/** Lets the node sign the contract's next transactions. */
function withSeedOf({ seed }: ChainSeed, draft: TransactionDraft): TransactionDraft {
  if (!hasCode(draft.data)) throw unsignable("generateEncryptedSeedSC is for a transaction that carries a contract");
  const ownerships = [ownershipOf(seed, storageNonceKey().publicKey), ...draft.data.ownerships];
  return { ...draft, data: { ...draft.data, ownerships } };
}

export const transactionMethods: Record<string, Method> = {
  sendTransaction: withPayload(givenTransaction, ({ wallet, engine, keychain, signal, whenApproved }, given) => {
    const account = currentAccount(wallet);
    const chain = keychain.chainOf(account.serviceName);
    // The real wallet chooses the version itself, so dApps that still name an old one work with it.
    const plain = signableDraft(given.version && given.version < 3 ? { ...given, version: undefined } : given);
    const draft = given.generateEncryptedSeedSC ? withSeedOf(chain, plain) : plain;
    for (const difference of [unsentType(draft.type), given.generateEncryptedSeedSC && RANDOM_SEED]) {
      if (difference) warn(engine, difference, account.address);
    }
    return whenApproved(`Send from ${account.name}: ${describeDraft(draft)}`, () =>
      sendAndConfirm(engine, chain, draft, signal),
    );
  }),

  signTransactions: withPayload(
    object({ ...serviceFields, transactions: list(givenTransaction, MAX_ITEMS).default<GivenTransaction[]>([]) }),
    ({ engine, keychain, whenApproved }, payload) => {
      const chain = keychain.chainOf(payload.serviceName, payload.pathSuffix);
      const drafts = payload.transactions.map(signableDraft);
      const contents = describeSome(drafts, describeDraft).join("; ");
      return whenApproved(
        `Sign ${counted(drafts.length, "transaction")} as ${describeService(payload)}: ${contents}`,
        async () => {
          await engine.settled();
          const first = engine.nextIndex(chain);
          const signedTxs = drafts.map((draft, offset) => {
            const {
              address,
              previousPublicKey,
              signatures: { previousSignature, originSignature },
            } = signAt(chain, first + offset, draft);
            return { address, previousPublicKey, previousSignature, originSignature };
          });
          return { signedTxs };
        },
      );
    },
  ),
};
