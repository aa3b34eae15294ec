import type { Address } from "../protocol/address.js";
import { formatAmount } from "../protocol/amount.js";
import type { Balance, Output, TokenBalance, TokenId } from "../protocol/transaction/transaction.js";
import { ValueMap } from "../protocol/value/value.js";

/** Null for UCO, and for outputs that are not funds. */
export function tokenOf(output: Output): TokenId | null {
  return output.type === "token" ? { tokenAddress: output.tokenAddress, tokenId: output.tokenId } : null;
}

export type Funds = Extract<Output, { amount: bigint }>;

/** An output of a token, or of UCO. */
export function fundsOutput(from: Address, timestamp: number, amount: bigint, token: TokenId | null = null): Funds {
  if (!token) return { type: "UCO", from, timestamp, amount };
  return { type: "token", from, timestamp, amount, tokenAddress: token.tokenAddress, tokenId: token.tokenId };
}

export function stateIn(outputs: readonly Output[]): ValueMap {
  return outputs.find((output) => output.type === "state")?.state ?? ValueMap.EMPTY;
}

export function assetKey(token: TokenId | null): string {
  return token ? `${token.tokenAddress}/${token.tokenId}` : "UCO";
}

/** UCO first, then tokens by address and id. */
export function compareAssets(a: TokenId | null, b: TokenId | null): number {
  if (!a || !b) return Number(a !== null) - Number(b !== null);
  if (a.tokenAddress !== b.tokenAddress) return a.tokenAddress < b.tokenAddress ? -1 : 1;
  return a.tokenId === b.tokenId ? 0 : a.tokenId < b.tokenId ? -1 : 1;
}

export function describeFunds(amount: bigint, token: TokenId | null): string {
  if (!token) return `${formatAmount(amount)} UCO`;
  return `${formatAmount(amount)} of token ${token.tokenAddress}${token.tokenId === 0 ? "" : ` #${token.tokenId}`}`;
}

/** A token of which nothing is left goes from the list, unless an output of nothing was just gained. */
export function changedBalance(balance: Balance, gained: readonly Output[], lost: readonly Output[] = []): Balance {
  let { uco } = balance;
  let tokens: Map<string, TokenBalance> | undefined;
  const count = (output: Output, sign: bigint) => {
    if (output.type === "UCO") uco += sign * output.amount;
    if (output.type !== "token") return;
    tokens ??= new Map(balance.tokens.map((each) => [assetKey(each), each]));
    const { tokenAddress, tokenId } = output;
    const key = assetKey(output);
    const amount = (tokens.get(key)?.amount ?? 0n) + sign * output.amount;
    if (amount === 0n && sign < 0n) tokens.delete(key);
    else tokens.set(key, { tokenAddress, tokenId, amount });
  };
  for (const output of lost) count(output, -1n);
  for (const output of gained) count(output, 1n);
  return { uco, tokens: tokens ? [...tokens.values()] : balance.tokens };
}

export function balanceOf(outputs: readonly Output[]): Balance {
  return changedBalance({ uco: 0n, tokens: [] }, outputs);
}
