import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import type { Balance, TokenId } from "../../protocol/transaction.js";
import type { Connection } from "./connection.js";

const ONE = "owner = unhex(?) AND token = unhex(?) AND token_id = ?";

/** An item's id past 2^53 is stored as text, marked so that SQLite does not round it to a number. */
export type IdColumn = number | string;
export const toIdColumn = (id: TokenId["tokenId"]): IdColumn => (typeof id === "bigint" ? `#${id}` : id);
export const fromIdColumn = (column: IdColumn) => (typeof column === "string" ? BigInt(column.slice(1)) : column);

const keyOf = (owner: Address, token: TokenId | null) => [
  owner,
  token?.tokenAddress ?? "",
  toIdColumn(token?.tokenId ?? 0),
];

/** The sums of unspent outputs, kept up as they change so that no read has to add them. */
export class Balances {
  private readonly uco = new LRUCache<Address, bigint>({ max: 1000 });

  constructor(private readonly sql: Connection) {}

  /** Of a token, or of UCO. */
  amount(owner: Address, token: TokenId | null = null): bigint {
    const { fork } = this.sql;
    if (token || !fork?.isPrefunded(owner)) fork?.load(owner);
    return this.stored(owner, token);
  }

  private stored(owner: Address, token: TokenId | null): bigint {
    const known = token ? undefined : this.uco.get(owner);
    return (
      known ?? BigInt(this.sql.value<string>(`SELECT amount FROM balances WHERE ${ONE}`, ...keyOf(owner, token)) ?? 0)
    );
  }

  /** `owner` is a genesis address. As on the real node, a token is listed even if its outputs hold nothing. */
  of(owner: Address): Balance {
    this.sql.fork?.load(owner);
    const select = `SELECT hex(token), token_id, max(amount) FROM (
        SELECT token, token_id, amount FROM balances WHERE owner = unhex(?) AND token != x''
        UNION ALL SELECT token, token_id, amount FROM outputs INDEXED BY outputs_empty
          WHERE owner = unhex(?) AND spent IS NULL AND amount = '0' AND token IS NOT NULL)
      GROUP BY token, token_id`;
    const tokens = this.sql
      .rows<[Address, IdColumn, string]>(select, owner, owner)
      .map(([tokenAddress, id, amount]) => ({ tokenAddress, tokenId: fromIdColumn(id), amount: BigInt(amount) }));
    return { uco: this.amount(owner), tokens };
  }

  /** The addresses that hold anything, in order. */
  owners(limit: number, after: Address = ""): Address[] {
    const select = "SELECT hex(owner) FROM balances WHERE owner > unhex(?) GROUP BY owner ORDER BY owner LIMIT +?";
    return this.sql.rows<[Address]>(select, after, limit).flat();
  }

  add(owner: Address, token: TokenId | null, change: bigint): void {
    if (change === 0n) return;
    const amount = this.stored(owner, token) + change;
    const key = keyOf(owner, token);
    if (amount === 0n) this.sql.write(`DELETE FROM balances WHERE ${ONE}`, ...key);
    else this.sql.write("REPLACE INTO balances VALUES (unhex(?), unhex(?), ?, ?)", ...key, String(amount));
    if (!token) this.uco.set(owner, amount);
  }

  forgetCaches(): void {
    this.uco.clear();
  }
}
