import { bytesToText } from "../../protocol/value/text.js";
import { isList, type Value } from "../../protocol/value/value.js";
import { describe, wrongArgument } from "../library/arguments.js";
import { chargeWalk, checkTextLength, fromBytes, toBytes } from "../library/costs.js";
import { ImproperList, isMap, isProperList } from "../library/foreign-values.js";
import { joinTwo } from "../library/grow-list.js";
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

const IMPROPER_STEPS = 100;

export function joinLists(left: Value, right: Value, run: Run): Value {
  if (!isProperList(left)) {
    const hint = typeof left === "string" ? 'Join strings by interpolation: "#{a}#{b}".' : undefined;
    throw wrongArgument("The left side of ++", "a list", left, hint);
  }
  if (left.length === 0) return right;
  if (isProperList(right)) return joinTwo(run, left, right);
  run.charge(IMPROPER_STEPS + 8 * (left.length + (isList(right) ? right.length : 0)));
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
  const nilHint = target === null ? "What comes before it is missing. Test for nil first." : undefined;
  const hint = isList(target) ? "Read a list with List.at(list, index). The empty map is Map.new(), not []." : nilHint;
  throw new Raise(`Cannot read the key ${describe(key)} of ${describe(target)}, which is not a map`, hint);
}

function isStrayByte(text: string, position: number): boolean {
  const code = text.charCodeAt(position);
  return code >= 0xdc80 && code <= 0xdcff;
}

/** Appends as bytes do: two halves of a character become that character again. */
export function appendText(text: string, more: string, run: Run): string {
  if (text === "") return more;
  const length = text.length + more.length;
  checkTextLength(length);
  // JavaScript copies a joined string only when it is read, and whatever reads it pays by its length.
  run.charge(Math.min(text.length, more.length) >>> 3);
  const mayJoinHalves = text.length < more.length ? isStrayByte(text, text.length - 1) : isStrayByte(more, 0);
  return mayJoinHalves ? fromBytes(run, toBytes(run, text + more)) : text + more;
}

/** One item of `<<…>>` that is not a string literal. */
export function byteOf(value: Value): string {
  if (typeof value !== "bigint") throw wrongArgument("An item of <<…>>", "an integer", value);
  return bytesToText(Uint8Array.of(Number(BigInt.asUintN(8, value))));
}
