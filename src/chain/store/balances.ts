import type { Address } from "../../protocol/address.js";
import type { Balance, TokenId } from "../../protocol/transaction.js";
import type { Connection } from "./connection.js";

const ONE = "owner = unhex(?) AND token = unhex(?) AND token_id = ?";

/** The sums of unspent outputs, kept up as they change so that no read has to add them. */
export class Balances {
  constructor(private readonly sql: Connection) {}

  /** Of a token, or of UCO. */
  amount(owner: Address, token: TokenId | null = null): bigint {
    const select = `SELECT amount FROM balances WHERE ${ONE}`;
    return BigInt(this.sql.value<string>(select, owner, token?.tokenAddress ?? "", token?.tokenId ?? 0) ?? 0);
  }

  /** `owner` is a genesis address. */
  of(owner: Address): Balance {
    const select = "SELECT hex(token), token_id, amount FROM balances WHERE owner = unhex(?)";
    const held = this.sql
      .rows<[Address, number, string]>(select, owner)
      .map(([tokenAddress, tokenId, amount]) => ({ tokenAddress, tokenId, amount: BigInt(amount) }));
    return {
      uco: held.find(({ tokenAddress }) => tokenAddress === "")?.amount ?? 0n,
      tokens: held.filter(({ tokenAddress }) => tokenAddress !== ""),
    };
  }

  /** The addresses that hold anything, in order. */
  owners(limit: number, after: Address = ""): Address[] {
    const select = "SELECT hex(owner) FROM balances WHERE owner > unhex(?) GROUP BY owner ORDER BY owner LIMIT +?";
    return this.sql.rows<[Address]>(select, after, limit).flat();
  }

  add(owner: Address, token: TokenId | null, change: bigint): void {
    if (change === 0n) return;
    const amount = this.amount(owner, token) + change;
    const key = [owner, token?.tokenAddress ?? "", token?.tokenId ?? 0];
    if (amount === 0n) this.sql.write(`DELETE FROM balances WHERE ${ONE}`, ...key);
    else this.sql.write("REPLACE INTO balances VALUES (unhex(?), unhex(?), ?, ?)", ...key, String(amount));
  }
}
