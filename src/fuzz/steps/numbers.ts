import type { Numeric } from "../../language/arithmetic/decimal.js";

/** The least that a float in a call or an amount can change by. */
export const SMALLEST = 1e-8;

/** Adding 0 turns -0 into 0. */
export const toEightPlaces = (number: number): number =>
  Number.isInteger(number) ? number + 0 : Number(number.toFixed(8));

export const clamp = (number: number, least: number, most: number): number => Math.min(most, Math.max(least, number));

/** An integer if it is whole. */
export function toNumeric(number: number): Numeric {
  const rounded = toEightPlaces(clamp(number || 0, -1e40, 1e40));
  return Number.isInteger(rounded) ? BigInt(rounded) : rounded;
}

/** Exact for integers of any size. */
export function plus(value: Numeric, change: number): Numeric {
  const addend = toNumeric(change);
  return typeof value === "bigint" && typeof addend === "bigint" ? value + addend : toNumeric(Number(value) + change);
}

/** Zero only if the two are equal. */
export function difference(left: Numeric, right: Numeric): number {
  const gap =
    typeof left === "bigint" && typeof right === "bigint" ? Number(left - right) : Number(left) - Number(right);
  return clamp(gap || 0, -1e300, 1e300);
}
