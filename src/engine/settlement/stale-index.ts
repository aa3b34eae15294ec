import type { ChainReader } from "../../chain/reader.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import { fromHex } from "../../support/hex.js";
import type { PrefundedAccount } from "../keys/accounts.js";
import { addressAt } from "../keys/keyring.js";

/** Each step ahead costs the derivation of a key. */
const ACCOUNTS_SEARCHED = 20;
const INDEXES_SEARCHED = 100;

interface Place {
  readonly genesis: Address;
  readonly position: number;
}

/** Recognises a transaction that was signed at an index which its chain has not reached, as after a reset. */
export class StaleIndexes {
  private readonly ahead = new Map<Address, Place>();
  private readonly searchedUpTo = new Map<Address, number>();

  constructor(
    private readonly store: Store,
    private readonly chains: ChainReader,
    private readonly accounts: readonly PrefundedAccount[],
  ) {}

  /** `previous` is the address that it continues, which no transaction has. `search` also tries the accounts' keys. */
  explain(previous: Address, search: boolean): { message: string; hint: string } | undefined {
    const place = this.store.transactions.undone.get(previous) ?? (search ? this.findAhead(previous) : undefined);
    if (!place) return undefined;
    const { genesis, position } = place;
    const account = this.accounts.findIndex(({ address }) => address === genesis);
    const owner = account < 0 ? `the chain ${genesis}` : `account ${account}`;
    return {
      message: `It was signed at index ${position} of ${owner}, whose next index is ${this.chains.length(genesis)}, so it counts as the start of another chain`,
      hint: "After a reset, a revert or a drop, a client's own index is ahead: ask getTransactionIndex again before signing.",
    };
  }

  private findAhead(address: Address): Place | undefined {
    for (const { address: genesis, seed } of this.accounts.slice(0, ACCOUNTS_SEARCHED)) {
      if (this.ahead.has(address)) break;
      if (seed === undefined) continue;
      const chain = { seed: fromHex(seed) };
      const length = this.store.transactions.head(genesis)?.position ?? 0;
      const known = this.searchedUpTo.get(genesis) ?? 0;
      for (let position = Math.max(length, known) + 1; position <= length + INDEXES_SEARCHED; position++) {
        this.ahead.set(addressAt(chain, position), { genesis, position });
        this.searchedUpTo.set(genesis, position);
      }
    }
    return this.ahead.get(address);
  }
}
