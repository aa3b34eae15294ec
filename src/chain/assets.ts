import type { Address } from "../protocol/address.js";
import { formatAmount } from "../protocol/amount.js";
import type { Balance, Output, TokenBalance, TokenId } from "../protocol/transaction.js";
import { ValueMap } from "../protocol/value.js";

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

export function describeFunds(amount: bigint, token: TokenId | null): string {
  if (!token) return `${formatAmount(amount)} UCO`;
  return `${formatAmount(amount)} of token ${token.tokenAddress}${token.tokenId === 0 ? "" : ` #${token.tokenId}`}`;
}

export function balanceOf(outputs: readonly Output[]): Balance {
  let uco = 0n;
  const tokens = new Map<string, TokenBalance>();
  for (const output of outputs) {
    if (output.type === "UCO") uco += output.amount;
    if (output.type !== "token") continue;
    const { tokenAddress, tokenId } = output;
    const key = assetKey(output);
    tokens.set(key, { tokenAddress, tokenId, amount: (tokens.get(key)?.amount ?? 0n) + output.amount });
  }
  return { uco, tokens: [...tokens.values()] };
}
