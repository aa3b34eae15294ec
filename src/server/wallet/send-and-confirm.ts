import type { Engine } from "../../engine/engine.js";
import type { ChainSeed } from "../../engine/keys/keyring.js";
import type { Address } from "../../protocol/address.js";
import type { Transaction, TransactionDraft } from "../../protocol/transaction/transaction.js";
import { DevnodeError } from "../../support/errors.js";

export interface Confirmation {
  readonly transactionAddress: Address;
  readonly nbConfirmations: number;
  readonly maxConfirmations: number;
}

/** Sends, and resolves when the transaction and all that it set off have settled. With auto-emit off, that is its emit. */
export async function sendAndConfirm(
  engine: Engine,
  chain: ChainSeed,
  draft: TransactionDraft | (() => TransactionDraft),
  signal: AbortSignal,
): Promise<Confirmation> {
  const { address, status, refusal } = await engine.send(chain, draft);
  if (refusal) throw refusal;
  if (status === "pending") {
    await emitted(engine, address, signal);
    await engine.settled();
  }
  return { transactionAddress: address, nbConfirmations: 1, maxConfirmations: 1 };
}

/** Call it before the engine's next turn, while the transaction is sure to be in the pool. */
function emitted({ events, pool }: Engine, address: Address, signal: AbortSignal): Promise<void> {
  // After a revert the same address can hold other data, so the signature is what names a transaction.
  const signature = pool.get(address)?.transaction.signatures.previousSignature;
  const isOurs = (transaction: Transaction) => transaction.signatures.previousSignature === signature;
  signal.throwIfAborted();

  const stops: (() => void)[] = [];
  return new Promise<void>((resolve, reject) => {
    const abandon = () => reject(signal.reason);
    signal.addEventListener("abort", abandon);
    stops.push(
      () => signal.removeEventListener("abort", abandon),
      events.on("transaction", (transaction) => isOurs(transaction) && resolve()),
      events.on("refusal", ({ transaction, refusal }) => isOurs(transaction) && reject(refusal)),
      events.on("dropped", ({ transaction, reason }) => {
        const cause = reason === "drop" ? "A request" : `A ${reason} of the chain`;
        const message = `${cause} dropped transaction ${address} before its emit`;
        if (isOurs(transaction)) reject(new DevnodeError("reverted", message));
      }),
    );
  }).finally(() => {
    for (const stop of stops) stop();
  });
}
