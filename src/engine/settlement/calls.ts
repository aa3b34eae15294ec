import type { StoredOutput } from "../../chain/holdings.js";
import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import type { Contract } from "../../protocol/contract/contract.js";
import type { Recipient } from "../../protocol/transaction/transaction.js";

export interface Call {
  readonly output: StoredOutput;
  readonly transaction: StoredTransaction;
  readonly recipient: Recipient;
}

/** A call without an action waits for `Contract.get_calls()` if the contract has nothing else to do with it. */
export function isQueued(contract: Contract, { action }: Recipient): boolean {
  const hasUnnamedAction = () => contract.triggers.some((each) => each.kind === "transaction" && each.action === null);
  return contract.readsQueuedCalls && action === null && !hasUnnamedAction();
}

/** The calls that contracts hold unspent. */
export class Calls {
  /** Calls that a stopped cascade left, by output id. They never run. */
  private readonly abandoned: Facts<true>;

  constructor(
    store: Store,
    private readonly chains: ChainReader,
  ) {
    this.abandoned = store.facts("abandoned call");
  }

  readonly isWaiting = ({ type, id }: StoredOutput): boolean => type === "call" && !this.abandoned.get(String(id));

  load(contract: Address, output: StoredOutput, known?: StoredTransaction): Call {
    const transaction = known ?? (this.chains.transaction(output.from) as StoredTransaction);
    const recipient = transaction.data.recipients[transaction.stamp.recipients.indexOf(contract)] as Recipient;
    return { output, transaction, recipient };
  }

  abandon({ id }: StoredOutput): void {
    this.abandoned.set(String(id), true);
  }
}
