import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Execution } from "../../protocol/contract/host.js";
import { isPrintable, textToBytes } from "../../protocol/value/text.js";
import { Shape } from "../../support/fields/shape.js";
import { type Hex, isHex, toHex } from "../../support/hex.js";
import { unwrapHex } from "../fields.js";
import type { FuelTank } from "../run/fuel-tank.js";

export interface HostContext {
  readonly execution: Execution;
  readonly tank: FuelTank;
}

/** Reads the parameters as a shape. If they do not fit, the execution ends. */
export type Params = <T>(shape: Shape<T>) => T;

/** Returns plain data, which the module gets as `{"ok": {"value": ...}}`. */
export type HostFunction = (params: Params, context: HostContext) => unknown;

/** An answer of `{"error": message}`, which the module may handle. */
export class HostError extends Error {}

/** For a request that the real node answers with an error: under `strict` the module gets that error too. */
export function denyIfStrict({ meter, observer }: Execution, warning: Diagnostic, error: string): void {
  observer.warn(warning);
  if (meter.strict) throw new HostError(error);
}

/** For the methods that answer anything but the hexadecimal that they want with an error, and let the run go on. */
export function hexOrError(params: Params, complaint: string, isWanted: (digits: string) => boolean = () => true): Hex {
  const digits = params(new Shape(unwrapHex));
  if (typeof digits !== "string" || !isHex(digits) || !isWanted(digits)) throw new HostError(complaint);
  return digits.toUpperCase();
}

/** In an answer, the real node spells a string that is not printable as hexadecimal. */
export function answerText(text: string): string {
  return isPrintable(text) ? text : toHex(textToBytes(text));
}
