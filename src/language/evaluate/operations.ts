import { bytesToText, textToBytes } from "../../protocol/text.js";
import { isList, type Value } from "../../protocol/value.js";
import { describe, wrongArgument } from "../library/arguments.js";
import { chargeText, chargeWalk, checkTextLength, reserveItems } from "../library/costs.js";
import { ImproperList, isMap, isProperList } from "../library/foreign-values.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";

export function isTruthy(value: Value): boolean {
  return value !== null && value !== false;
}

export function applySign(operator: "-" | "+", value: Value): Value {
  if (typeof value !== "bigint" && typeof value !== "number") {
    throw wrongArgument(`What follows the sign ${operator}`, "a number", value);
  }
  return operator === "-" ? -value : value;
}

export function joinLists(left: Value, right: Value, run: Run): Value {
  if (!isProperList(left)) {
    const hint = typeof left === "string" ? 'Join strings by interpolation: "#{a}#{b}".' : undefined;
    throw wrongArgument("The left side of ++", "a list", left, hint);
  }
  if (left.length === 0) return right;
  reserveItems(run, left.length + (isList(right) ? right.length : 0));
  if (isProperList(right)) return left.concat(right);
  const message = `The right side of ++ is ${describe(right)}. The result can be neither measured, looped over nor stored`;
  run.warn("append-non-list", message, "Put the item in brackets: list ++ [item].");
  return ImproperList.from(isList(right) ? left.concat(right) : left);
}

/** `map[key]`. On a variable, and only there, the real node lets nil pass. */
export function lookUp(target: Value, key: Value, onVariable: boolean, run: Run): Value {
  if (isMap(target)) {
    chargeWalk(run, key);
    return target.get(key) ?? null;
  }
  const isAtom = key === null || typeof key === "boolean";
  if (onVariable && (target === null || (isAtom && isList(target)))) return null;
  const hint = !isList(target)
    ? target === null
      ? "What comes before it is missing. Test for nil first."
      : undefined
    : "Read a list with List.at(list, index). [] is a list too; the empty map is Map.new().";
  throw new Raise(`Cannot read the key ${describe(key)} of ${describe(target)}, which is not a map`, hint);
}

/** Appends as bytes do: two halves of a character become that character again. */
export function appendText(text: string, more: string, run: Run): string {
  const length = text.length + more.length;
  checkTextLength(length);
  // JavaScript joins strings without copying them, so a long one that grows by a little costs little.
  if (length > 256) run.charge((Math.min(text.length, more.length) >>> 3) + (length >>> 8));
  const first = more.charCodeAt(0);
  if (!(first >= 0xdc80 && first <= 0xdcbf)) return text + more;
  chargeText(run, length * 16);
  return bytesToText(textToBytes(text + more));
}

/** One item of `<<…>>` that is not a string literal. */
export function byteOf(value: Value): string {
  if (typeof value !== "bigint") throw wrongArgument("An item of <<…>>", "an integer", value);
  return bytesToText(Uint8Array.of(Number(BigInt.asUintN(8, value))));
}
