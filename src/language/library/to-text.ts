import { formatFloat } from "../../protocol/value/float.js";
import { isValidUtf8 } from "../../protocol/value/text.js";
import type { List, Value } from "../../protocol/value/value.js";
import { type Budget, UNMETERED } from "../arithmetic/budget.js";
import { integerToText } from "../arithmetic/decimal.js";
import { Raise } from "../raise.js";
import { describe } from "./arguments.js";
import { checkTextLength, fromBytes, reserveText, toBytes } from "./costs.js";
import { isProperList } from "./foreign-values.js";
import { plainList } from "./grow-list.js";

const HINT = "Json.to_string spells any list or map, and List.join joins a list.";

function isCodePoint(item: Value): item is bigint {
  return typeof item === "bigint" && item >= 0n && item <= 0x10ffffn && (item < 0xd800n || item > 0xdfffn);
}

/** Elixir reads a list as text: strings, code points and further such lists. */
function charactersToText(list: List, budget: Budget): string {
  budget.charge(1 + list.length * 2);
  let text = "";
  for (const item of plainList(list)) {
    if (isProperList(item)) text += charactersToText(item, budget);
    else if (isCodePoint(item)) text += String.fromCodePoint(Number(item));
    else if (typeof item === "string" && isValidUtf8(item)) text += item;
    else throw new Raise(`A list that holds ${describe(item)} cannot be turned into text`, HINT);
    checkTextLength(text.length);
  }
  return text;
}

/** Elixir's `to_string`, which interpolation and `List.join` use. */
export function toText(value: Value, budget = UNMETERED): string {
  switch (typeof value) {
    case "string":
      return value;
    case "bigint":
      return integerToText(value, budget);
    case "number":
      budget.charge(30);
      return formatFloat(value);
    case "boolean":
      return String(value);
  }
  if (value === null) return "";
  if (isProperList(value)) return charactersToText(value, budget);
  throw new Raise(`Cannot turn ${describe(value)} into text`, HINT);
}

/** Joins as bytes do: two halves of a character become that character again. */
export function joinText(parts: readonly string[], separator: string, budget: Budget): string {
  let length = separator.length * Math.max(0, parts.length - 1);
  for (const part of parts) length += part.length;
  reserveText(budget, length);
  const text = parts.join(separator);
  return isValidUtf8(text) ? text : fromBytes(budget, toBytes(budget, text));
}
