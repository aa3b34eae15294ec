import type { Numeric } from "../../language/arithmetic/decimal.js";
import { isAddress } from "../../protocol/address.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { toNumeric } from "../steps/numbers.js";

/** What the contracts' sources suggest trying. A module has no source, and so may use anything. */
export interface SourceClues {
  readonly numbers: readonly Numeric[];
  readonly texts: readonly string[];
  /** Those of the texts that are addresses. */
  readonly addresses: readonly string[];
  readonly words: ReadonlySet<string>;
  readonly usesTime: boolean;
  readonly usesTokens: boolean;
  readonly usesContent: boolean;
  readonly usesBalance: boolean;
}

const TOKEN = /"(?:[^"\\]|\\.)*"|#.*|0x[0-9A-Fa-f]+|[A-Za-z_]\w*|\d[\d_]*(?:\.\d[\d_]*)?(?:e[+-]?\d+)?/gi;
const LONGEST_TEXT = 200;

function numberIn(token: string): Numeric {
  const digits = token.replaceAll("_", "");
  return /^\d+$/.test(digits) ? BigInt(digits) : toNumeric(Number(digits));
}

function textIn(token: string): string {
  if (token.startsWith("0x")) return token.slice(2).toUpperCase();
  const text = tryParseJson(token);
  return typeof text === "string" ? text : token.slice(1, -1);
}

export function cluesIn(source: string): SourceClues {
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
  const isText = (token: string) => /^("|0x)/.test(token);
  // A message for people is no value to send.
  const literals = tokens.filter((token, at) => isText(token) && tokens[at - 1] !== "message");
  const numerals = tokens.filter((token, at) => /^\d/.test(token) && !isText(token) && tokens[at - 1] !== "code");
  const texts = [...new Set(literals.map(textIn))].filter((text) => text.length <= LONGEST_TEXT);
  const words = new Set(tokens.flatMap((token) => token.match(/[a-z_]+/gi) ?? []));
  const uses = (...names: string[]) => source === "" || names.some((name) => words.has(name));
  return {
    numbers: [...new Set(numerals.map(numberIn))],
    texts,
    addresses: texts.filter(isAddress).map((address) => address.toUpperCase()),
    words,
    usesTime: uses("Time", "timestamp", "interval", "datetime"),
    usesTokens: uses("token_transfers", "token_movements", "tokens", "get_token_balance", "get_tokens_balance"),
    usesContent: uses("content"),
    usesBalance: uses("balance", "get_balance", "get_uco_balance", "get_token_balance", "get_tokens_balance"),
  };
}

export function joinClues(all: readonly SourceClues[]): SourceClues {
  const joined = <Item>(of: (clues: SourceClues) => Iterable<Item>) => new Set(all.flatMap((each) => [...of(each)]));
  return {
    numbers: [...joined((each) => each.numbers)],
    texts: [...joined((each) => each.texts)],
    addresses: [...joined((each) => each.addresses)],
    words: joined((each) => each.words),
    usesTime: all.some((each) => each.usesTime),
    usesTokens: all.some((each) => each.usesTokens),
    usesContent: all.some((each) => each.usesContent),
    usesBalance: all.some((each) => each.usesBalance),
  };
}

/** The same for sources that differ only in numbers and addresses, as those do that one template fills in. */
export const patternOf = (source: string) => source.replace(/(?<=\W)\d\w*(?:\.\d\w*)?/g, "");
