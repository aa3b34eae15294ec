import type { Address } from "../protocol/address.js";
import { UNIT } from "../protocol/amount.js";
import {
  isNetworkType,
  type Movement,
  type TokenBalance,
  type TransactionDraft,
  type TransactionType,
} from "../protocol/transaction/transaction.js";
import { assetKey, compareAssets } from "./assets.js";
import { readIssue } from "./token.js";

export const FLAT_FEE = UNIT;

/** A transaction that a call generates is free whatever its type. */
export function feeFor(type: TransactionType): bigint {
  return type === "keychain" || type === "keychain_access" || isNetworkType(type) ? 0n : FLAT_FEE;
}

/** What a transaction sends and mints. Addresses are as it wrote them. */
export interface Flows {
  readonly movements: readonly Movement[];
  readonly minted: readonly TokenBalance[];
}

export function flowsOf({ type, data }: TransactionDraft, address: Address): Flows {
  const issue = type === "token" ? readIssue(data.content, address) : undefined;
  return {
    movements: [
      ...data.ucoTransfers.map(({ to, amount }) => ({ to, amount, token: null })),
      ...data.tokenTransfers.map(({ to, amount, ...token }) => ({ to, amount, token })),
      ...(issue?.movements ?? []),
    ],
    minted: issue?.minted ?? [],
  };
}

/** One movement for each chain and asset, in the real node's order. */
export function resolveMovements(movements: readonly Movement[], genesisOf: (address: Address) => Address): Movement[] {
  const merged = new Map<string, Movement>();
  for (const { to: written, amount, token } of movements) {
    const to = genesisOf(written);
    const key = `${to} ${assetKey(token)}`;
    merged.set(key, { to, token, amount: amount + (merged.get(key)?.amount ?? 0n) });
  }
  return [...merged.values()].sort((a, b) => (a.to === b.to ? compareAssets(a.token, b.token) : a.to < b.to ? -1 : 1));
}
