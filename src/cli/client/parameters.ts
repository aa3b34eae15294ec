import { parseAddress } from "../../protocol/address.js";
import { parseAmount } from "../../protocol/amount.js";
import { parseJson, tryParseJson } from "../../protocol/value/parse-json.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError, messageOf } from "../../support/errors.js";

export interface SenderOptions {
  readonly from?: string;
  readonly seed?: string;
  readonly impersonate?: boolean;
  readonly uco?: string;
  readonly token?: readonly string[];
  readonly content?: string;
}

const invalid = (message: string) => new DevnodeError("invalid_parameter", message);

function readToken(given: string) {
  const [token = "", amount, id, ...rest] = given.split(":");
  if (amount === undefined || rest.length > 0)
    throw invalid(`--token takes ADDRESS:AMOUNT or ADDRESS:AMOUNT:ID, not "${given}"`);
  return { token: parseAddress(token), amount: parseAmount(amount), token_id: id };
}

export function readSender({ from, seed, impersonate, uco = "0", token = [], content }: SenderOptions) {
  if (impersonate && from === undefined) throw invalid("--impersonate needs the address in --from");
  return {
    sender: { from: seed === undefined ? (from ?? 0) : undefined, seed, impersonate, content },
    amount: parseAmount(uco),
    tokens: token.map(readToken),
  };
}

function readJson(text: string, name: string): Value {
  try {
    return parseJson(text);
  } catch (error) {
    throw invalid(`${name}: ${messageOf(error)}. Text that starts with [, { or " must be written as a JSON string.`);
  }
}

/** A list or a map that a shell has stripped of its quotes must not pass for text. */
export function readArgument(word: string, name: string): Value {
  if (/^\s*["[{]/.test(word)) return readJson(word, name);
  const value = tryParseJson(word);
  return value === undefined ? word : value;
}

export function readArguments(words: readonly string[], all: string | undefined): List | ValueMap {
  if (all === undefined) return words.map((word, index) => readArgument(word, `Argument ${index + 1}`));
  if (words.length > 0) throw invalid("Give the arguments one by one or in --args, not both");
  const args = readJson(all, "--args");
  if (isList(args) || args instanceof ValueMap) return args;
  throw invalid("--args takes a JSON list, or an object by the arguments' names");
}
