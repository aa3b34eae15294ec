import type { Address } from "../../protocol/address.js";
import type { Balance, Output, TokenId } from "../../protocol/transaction/transaction.js";
import { assetKey, compareAssets, tokenOf } from "../assets.js";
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

/** Outputs that an owner lost and gained. */
export interface Exchange {
  readonly owner: Address;
  readonly spent: readonly Output[];
  readonly given: readonly Output[];
}

/** The sums of unspent outputs, kept up as they change so that no read has to add many. */
export class Balances {
  constructor(private readonly sql: Connection) {}

  /** Of a token, or of UCO. */
  amount(owner: Address, token: TokenId | null = null): bigint {
    return BigInt(this.sql.value<string>(`SELECT amount FROM balances WHERE ${ONE}`, ...keyOf(owner, token)) ?? 0);
  }

  of(owner: Address): Balance {
    const select = `SELECT hex(token), token_id, max(amount) FROM (
        SELECT token, token_id, amount FROM balances WHERE owner = unhex(?) AND token != x''
        UNION ALL SELECT token, token_id, amount FROM outputs INDEXED BY outputs_empty
          WHERE owner = unhex(?) AND spent IS NULL AND amount = '0' AND token IS NOT NULL)
      GROUP BY token, token_id`;
    const tokens = this.sql
      .rows<[Address, IdColumn, string]>(select, owner, owner)
      .map(([tokenAddress, id, amount]) => ({ tokenAddress, tokenId: fromIdColumn(id), amount: BigInt(amount) }));
    return { uco: this.amount(owner), tokens: tokens.sort(compareAssets) };
  }

  /** The addresses that hold anything, in order. */
  owners(limit: number, after: Address = ""): Address[] {
    const select = "SELECT hex(owner) FROM balances WHERE owner > unhex(?) GROUP BY owner ORDER BY owner LIMIT +?";
    return this.sql.rows<[Address]>(select, after, limit).flat();
  }

  /** Brings the sums in line with outputs that have been written. */
  follow(exchanges: readonly Exchange[]): void {
    const changes = new Map<string, { owner: Address; token: TokenId | null; change: bigint }>();
    const count = (owner: Address, output: Output, sign: bigint) => {
      if (!("amount" in output)) return;
      const token = tokenOf(output);
      const key = token ? `${owner} ${assetKey(token)}` : owner;
      changes.set(key, { owner, token, change: (changes.get(key)?.change ?? 0n) + sign * output.amount });
    };
    for (const { owner, spent, given } of exchanges) {
      for (const output of given) count(owner, output, 1n);
      for (const output of spent) count(owner, output, -1n);
    }
    for (const { owner, token, change } of changes.values()) if (change !== 0n) this.add(owner, token, change);
  }

  private add(owner: Address, token: TokenId | null, change: bigint): void {
    const amount = this.amount(owner, token) + change;
    const key = keyOf(owner, token);
    if (amount === 0n) this.sql.write(`DELETE FROM balances WHERE ${ONE}`, ...key);
    else this.sql.write("REPLACE INTO balances VALUES (unhex(?), unhex(?), ?, ?)", ...key, String(amount));
  }
}
