import { DevnodeError } from "../support/errors.js";

export const DECIMALS = 8;
/** One UCO, or one token, in the ledger's units. */
export const UNIT = 100_000_000n;
export const MAX_AMOUNT = 2n ** 64n - 1n;

const DECIMAL = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i;

/** A decimal's value in units, cut towards zero, and whether the cut lost anything. */
function cut(text: string): { units: bigint; exact: boolean } | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = BigInt(sign + whole + fraction);
  const shift = DECIMALS + Number(exponent) - fraction.length;
  if (shift >= 0) return { units: digits * 10n ** BigInt(shift), exact: true };
  const divisor = 10n ** BigInt(-shift);
  return { units: digits / divisor, exact: digits % divisor === 0n };
}

/** A contract's number in units: its shortest decimal spelling, floored to 8 places. */
export function toUnits(value: bigint | number): bigint {
  if (typeof value === "bigint") return value * UNIT;
  const scaled = Math.round(value * 1e8);
  // Up to 15 digits, a decimal that rounds to the float is its shortest spelling.
  if (Math.abs(scaled) < 1e15 && scaled / 1e8 === value) return BigInt(scaled);
  const result = cut(String(value));
  if (!result) throw new DevnodeError("invalid_amount", `${value} is not a finite number`);
  return value < 0 && !result.exact ? result.units - 1n : result.units;
}

/** Units as a contract's float. */
export function fromUnits(units: bigint): number {
  const near = Number(units);
  return Number.isSafeInteger(near) ? near / 1e8 : Number(`${units}e-${DECIMALS}`);
}

/** Units as a decimal without trailing zeros: `150000000n` is "1.5". */
export function formatAmount(units: bigint): string {
  const digits = (units < 0n ? -units : units).toString().padStart(DECIMALS + 1, "0");
  const fraction = digits.slice(-DECIMALS).replace(/0+$/, "");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -DECIMALS)}${fraction && `.${fraction}`}`;
}

/** Decimal UCO or tokens, as a person gives them, in units. Nothing is rounded. */
export function parseAmount(amount: string | number | bigint): bigint {
  const text = String(amount).trim();
  const result = cut(text.replaceAll("_", ""));
  const refuse = (reason: string) => new DevnodeError("invalid_amount", `The amount "${text.slice(0, 60)}" ${reason}`);
  if (!result) throw refuse("is not a decimal number such as 12 or 0.5");
  if (!result.exact) throw refuse(`has more than ${DECIMALS} decimal places`);
  if (result.units < 0n) throw refuse("is negative");
  if (result.units > MAX_AMOUNT) throw refuse(`is over the largest amount, ${formatAmount(MAX_AMOUNT)}`);
  return result.units;
}
