import { DevnodeError } from "../support/errors.js";
import type { Float } from "./api/values.js";

const BRAND = Symbol.for("archethic-devnode float");

export class FloatValue implements Float {
  constructor(readonly float: number) {}

  get [BRAND](): boolean {
    return true;
  }

  /** The command has a copy of this class, beside that of the library which a set-up imports. */
  static [Symbol.hasInstance](given: unknown): boolean {
    return typeof given === "object" && given !== null && BRAND in given;
  }
}

/**
 * Sends a number as a float even if it is whole. Without it, 2 is the integer 2 and 2.5 the float 2.5.
 *
 * @example await alice.call(order, "set_price", [float(2)]);
 */
export function float(value: number): Float {
  if (Number.isFinite(value)) return new FloatValue(value);
  throw new DevnodeError("invalid_parameter", `float takes a finite number, not the ${typeof value} ${String(value)}`);
}
