import { flowsOf } from "../../chain/ledger.js";
import type { Store } from "../../chain/store/store.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";

/** Reads all of a forked network that validation will, apart from contracts' own reads. Throws `NotFetched`. */
export function loadForked(store: Store, transaction: Transaction, sender?: Address): void {
  const { movements, minted } = flowsOf(transaction, transaction.address);
  const chains = [
    sender ?? addressOf(transaction.previousPublicKey),
    ...transaction.data.recipients.map(({ address }) => address),
  ];
  // A transaction may pay or call its own address.
  const others = (addresses: Address[]) => addresses.filter((address) => address !== transaction.address);
  for (const address of others(chains)) store.lastTransaction(address);
  for (const address of others(movements.map(({ to }) => to))) store.genesisOf(address);
  for (const address of others(minted.slice(0, 1).map(({ tokenAddress }) => tokenAddress)))
    store.transactions.byAddress(address);
}
