import { formatAmount, parseAmount } from "../../../src/protocol/amount.js";
import type { Units } from "../api/types.js";

/** Exact, with thousands marked: `1,000.5`. */
export function formatUnits(units: Units | bigint): string {
  return formatAmount(BigInt(String(units))).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A typed decimal as a request's amount. A comma counts only between thousands, since `1,5` may mean 1.5. */
export function readUnits(typed: string): string {
  const text = typed.trim();
  return String(parseAmount(/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text) ? text.replaceAll(",", "") : text));
}

export const formatCount = (count: number) => count.toLocaleString("en-US");

export const countOf = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

export const formatPrice = (price: number) => price.toLocaleString("en-US", { maximumSignificantDigits: 15 });
