import type { Address } from "../../protocol/address.js";
import type { Balance } from "../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { balanceOf } from "../assets.js";
import type { Fork } from "../fork/fork.js";
import { Holdings } from "../holdings.js";
import type { Connection } from "./connection.js";
import type { Store } from "./store.js";
import type { StoredTransaction } from "./transactions.js";

/**
 * A point between two writes. Setting a balance or a state closes no sequence number, so the outputs that were made
 * and spent under the open one are told apart by their ids. Mostly there are none, and the number will do.
 */
export type Point = readonly [seq: number, lastOutput?: number, ...spentUnderSeq: number[]];

/** What contracts read of a chain. The store gives it for the present. */
export interface ChainReads {
  readonly fork: Fork | undefined;
  genesisOf(address: Address): Address;
  lastTransaction(address: Address): StoredTransaction | undefined;
  readonly transactions: Pick<Store["transactions"], "byAddress" | "head" | "range">;
  readonly balances: { of(owner: Address): Balance };
  readonly outputs: { stateOf(owner: Address): ValueMap; heldBy(owner: Address): Holdings };
}

/** The chain as it was at earlier points. */
export class Past {
  /** Rises whenever writes are undone, after which a point or an entry's id may mean another. */
  revision = 0;

  constructor(
    private readonly sql: Connection,
    private readonly store: Store,
  ) {}

  mark(): Point {
    const { sql } = this;
    if (this.store.outputs.changedAt < sql.seq) return [sql.seq];
    const select = "SELECT (SELECT max(id) FROM outputs), (SELECT 1 FROM outputs WHERE spent = ?)";
    const [last, hasSpent] = sql.row(select, sql.seq) as [number | null, 1 | null];
    const spent = hasSpent ? sql.rows<[number]>("SELECT id FROM outputs WHERE spent = ?", sql.seq).flat() : [];
    return [sql.seq, Math.max(last ?? 0, 0), ...spent];
  }

  at([seq, marked, ...spentUnderSeq]: Point): ChainReads {
    const { sql, store } = this;
    const lastOutput = marked ?? Math.max(sql.lastIdAt("outputs", seq - 1), 0);
    const isEarlier = (transaction: StoredTransaction) => transaction.seq < seq;
    const isLater = (address: Address) =>
      sql.value("SELECT 1 FROM transactions WHERE address = unhex(?) AND seq >= ?", address, seq) !== undefined;
    const genesisOf = (address: Address) => (isLater(address) ? address : store.genesisOf(address));
    const head = remembering((genesis) => {
      const select = `SELECT hex(address) FROM transactions WHERE genesis = unhex(?) AND position > 0 AND +seq < ?
        ORDER BY position DESC LIMIT 1`;
      const address = sql.value<Address>(select, genesis, seq);
      return address ? store.transactions.byAddress(address) : sql.fork?.head(genesis);
    });
    const heldBy = remembering((owner) => {
      const gone = new Set(spentUnderSeq);
      const select = "SELECT id FROM outputs WHERE spent >= ? AND +id <= ? AND +owner = unhex(?)";
      const spentSince = sql.rows<[number]>(select, seq, lastOutput, owner).flat();
      const outputs = [
        ...store.outputs.unspent(owner).filter(({ id }) => id <= lastOutput),
        ...spentSince.filter((id) => !gone.has(id)).map((id) => store.outputs.byId(id)),
      ];
      return new Holdings(outputs.sort((a, b) => a.id - b.id));
    });
    return {
      fork: sql.fork,
      genesisOf,
      lastTransaction: (address) => head(genesisOf(address)),
      transactions: {
        head,
        byAddress: (address) => (isLater(address) ? undefined : store.transactions.byAddress(address)),
        range: (genesis, first, last) => store.transactions.range(genesis, first, last).filter(isEarlier),
      },
      balances: { of: remembering((owner) => balanceOf(heldBy(owner).outputs())) },
      outputs: { heldBy, stateOf: (owner) => heldBy(owner).state },
    };
  }
}

const MAX_REMEMBERED = 1000;

function remembering<T>(read: (address: Address) => T): (address: Address) => T {
  const known = new Map<Address, T>();
  return (address) => {
    if (known.size >= MAX_REMEMBERED) known.clear();
    if (!known.has(address)) known.set(address, read(address));
    return known.get(address) as T;
  };
}
