import type { ChainReader } from "../../chain/reader.js";
import { encodable } from "../../chain/rules.js";
import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import type { Transaction, TransactionDraft } from "../../protocol/transaction/transaction.js";
import { firstFree } from "../../support/first-free.js";
import { addressAt, type ChainSeed, signAt } from "../keys/keyring.js";
import { networkSeed } from "../keys/node-keys.js";
import type { Pool } from "./pool.js";

/** Who a transaction is from: a chain whose seed is known, or any address at all. */
export type Sender = ChainSeed | { readonly impersonate: Address };

/** Signs for senders, at their chains' next index. */
export class Signer {
  /** How many each chain has had. */
  private readonly impersonations: Facts<number>;

  constructor(
    private readonly store: Store,
    private readonly chains: ChainReader,
    private readonly pool: Pool,
  ) {
    this.impersonations = store.facts("impersonations");
  }

  /** Counts what waits in the pool too. */
  nextIndex(chain: ChainSeed): number {
    const length = this.chains.length(addressAt(chain, 0));
    if (this.pool.isEmpty()) return length;
    return firstFree(length, (index) => this.pool.get(addressAt(chain, index + 1)) !== undefined);
  }

  sign(sender: Sender, draft: TransactionDraft): Transaction {
    if ("seed" in sender) return encodable(() => signAt(sender, this.nextIndex(sender), draft));
    // A key made for this one transaction stands for the chain, whose own keys and index stay as they are.
    const genesis = this.chains.genesisOf(sender.impersonate);
    const keysFor = (count: number) => ({ seed: networkSeed(`impersonation ${count} of ${genesis}`) });
    const aliasFor = (count: number) => addressAt(keysFor(count), 0);
    const count = this.impersonations.get(genesis) ?? 0;
    this.impersonations.set(genesis, count + 1);
    this.store.aliases.set(aliasFor(count), genesis);
    return encodable(() => signAt(keysFor(count), 0, draft));
  }
}
