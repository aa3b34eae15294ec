/** An account, a contract, a token or a receipt. */
export interface HasAddress {
  readonly address: string;
}

/** An address, or anything that has one. */
export type Addressable = string | HasAddress;

/** An account or any other chain; a number is a prefunded account's index. */
export type AccountReference = Addressable | number;

/** Decimal UCO or tokens. One that comes back is a number, unless only a decimal string can hold all its digits. */
export type Amount = number | string;

/** Decimal UCO or tokens. A bigint counts whole ones. */
export type AmountInput = Amount | bigint;

/** Unix seconds, ISO 8601 or a `Date`. */
export type Time = number | string | Date;

/** Seconds, or text such as "90s", "1h30m" or "2 weeks". */
export type Duration = number | string;

/** A contract's value. An integer is a bigint only if a number cannot hold it. */
export type Value = null | boolean | number | bigint | string | Value[] | { [key: string]: Value };

/** What `float` makes. */
export interface Float {
  readonly float: number;
}

/** What may be given where a contract's interface says `T`. */
export type Sendable<T> = T extends string
  ? T | HasAddress | Uint8Array
  : T extends number
    ? T | Float | Date
    : T extends object
      ? { readonly [Key in keyof T]: Sendable<T[Key]> }
      : T;

/** A call's arguments, in their order or by their names. */
export type Arguments = readonly unknown[] | { readonly [name: string]: unknown };

export interface TokenAmount {
  readonly token: Addressable;
  /** The item of a non-fungible token. */
  readonly tokenId?: number;
  readonly amount: AmountInput;
}

export interface TokenBalance {
  readonly token: string;
  readonly tokenId: number;
  readonly amount: Amount;
  readonly name?: string;
  readonly symbol?: string;
}

export interface Transfer {
  readonly to: string;
  readonly amount: Amount;
  /** Both are absent for UCO. */
  readonly token?: string;
  readonly tokenId?: number;
}

export interface PageOptions<Cursor = number> {
  /** 50 if absent, and at most 1000. */
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly cursor?: Cursor;
}

export interface Page<Item, Cursor = number> {
  readonly items: Item[];
  /** Null on the last page. */
  readonly next: Cursor | null;
}
