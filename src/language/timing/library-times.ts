import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { isHex } from "../../support/hex.js";
import { Range } from "../evaluate/range.js";
import { plainList } from "../library/grow-list.js";
import type { Run } from "../run.js";
import { ASSUMED, MEASURED } from "./prices.js";
import { digitPairs, endsSoon, itemsIn, spellingTime, type TimeOf } from "./value-times.js";

function lengthOf(value: Value): number {
  if (value instanceof Range) return value.length;
  if (value instanceof ValueMap) return value.size;
  return typeof value === "string" || isList(value) ? value.length : 0;
}

const SMALL_HEAP_ITEMS = 4_000;

/** The items of a list beyond those that can be built between two collections of garbage. */
const excess = (length: number) => Math.max(0, length - SMALL_HEAP_ITEMS);

/** Roughly the words that a new value adds to the heap. Its deeper parts are mostly shared. */
function wordsOf(value: Value): number {
  if (typeof value === "string") return Math.min(10, 1 + value.length / 8);
  return typeof value === "object" && value !== null ? Math.min(10, 1 + 2 * lengthOf(value)) : 0;
}

/** The words that a call adds to a list or a map, from its first two arguments and its result. */
type WordsAdded = (holder: Value, second: Value, result: Value) => number;

const GROWERS = new Map<string, WordsAdded>([
  ["List.append", (_, item) => wordsOf(item)],
  ["List.prepend", (_, item) => wordsOf(item)],
  [
    "++",
    (left, right) => {
      const added = lengthOf(left) < lengthOf(right) ? left : right;
      return isList(added) && added.length === 1 ? wordsOf(added[0] as Value) : 0;
    },
  ],
  [
    "Map.set",
    (map, key, changed) =>
      changed instanceof ValueMap && changed.size > lengthOf(map)
        ? wordsOf(key) + wordsOf(changed.get(key) ?? null)
        : 0,
  ],
]);

const SMALL_MAP_KEYS = 10_000;

/** The collector copies what a growing list or map holds again and again, and a large map ever more often. */
function keep(run: Run, holder: Value, words: number): void {
  const length = lengthOf(holder);
  const largeMap = holder instanceof ValueMap ? MEASURED.largeMapWord * Math.max(0, length - SMALL_MAP_KEYS) : 0;
  run.spend(words * (MEASURED.keptItem * Math.min(150, Math.sqrt(length)) + largeMap));
  run.hold(words);
}

/** A list is linked, so an index is reached by walking, and a negative one only after the whole list is counted. */
function walk(price: "walkedItem" | "rebuiltItem"): TimeOf {
  return (list, index) => {
    if (list instanceof Range) return 0;
    const length = lengthOf(list);
    const position = Number(index);
    const walked = position >= 0 ? Math.min(position, length) : Math.max(0, length + position);
    const counting = position >= 0 ? 0 : MEASURED.countedItem * length;
    return counting + MEASURED[price] * walked + (price === "rebuiltItem" ? MEASURED.largeItem * excess(walked) : 0);
  };
}

const rangeTime = (list: Value) => (list instanceof Range ? MEASURED.rangeItem * list.length : 0);

const searchTime: TimeOf = (list, item, _, steps) => {
  if (list instanceof Range) return 0;
  if (typeof item === "object" && item !== null) return MEASURED.soughtValue * steps;
  return (typeof item === "string" ? MEASURED.soughtText : MEASURED.soughtNumber) * steps;
};

const joinTime: TimeOf = (list, _, text) => {
  const spelling = isList(list) ? plainList(list).reduce<number>((total, item) => total + spellingTime(item), 0) : 0;
  const length = lengthOf(list);
  return MEASURED.joinedItem * length + 4 * MEASURED.largeItem * excess(length) + spelling + spellingTime(text);
};

/** Erlang hashes the whole key, once a map is no longer small. */
const keyTime: TimeOf = (map, key) => (lengthOf(map) > 32 ? MEASURED.keyItem * itemsIn(key) : 0);

/** The last list is shared, not copied. */
const concatTime: TimeOf = (lists, _, joined) => {
  const copied = Math.max(0, lengthOf(joined) - (isList(lists) ? lengthOf(lists.at(-1) ?? null) : 0));
  return MEASURED.copiedItem * copied + MEASURED.largeItem * excess(copied);
};

const sortTime: TimeOf = (list, _, sorted, steps) =>
  rangeTime(list) +
  steps * (isList(sorted) && typeof sorted[0] === "string" ? MEASURED.sortTextStep : MEASURED.sortStep);

const uniqueTime: TimeOf = (list, _, unique, steps) =>
  (isList(unique) && typeof unique[0] === "string" ? MEASURED.uniqueText : MEASURED.uniqueItem) * lengthOf(list) +
  MEASURED.largeUniqueItem * excess(lengthOf(unique)) +
  MEASURED.uniqueStep * steps;

const NOT_ASCII = /[^\0-\x7f]/;

function perCharacter(plain: "sizedByte" | "casedByte", accented: "sizedAccent" | "casedAccent"): TimeOf {
  return (text) => MEASURED[typeof text === "string" && NOT_ASCII.test(text) ? accented : plain] * lengthOf(text);
}

const hashTime: TimeOf = (data) =>
  MEASURED.hash + (typeof data === "string" && isHex(data) ? MEASURED.hexByte : MEASURED.hashedByte) * lengthOf(data);

/** The real node compiles the pattern at each call, as the steps here do, and tries one that is not anchored at each byte. */
const regexTime: TimeOf = (text, pattern, found, steps) =>
  (found || String(pattern).startsWith("^") ? 0 : MEASURED.missedByte * lengthOf(text)) +
  MEASURED.regexStep * steps +
  (isList(found) ? MEASURED.regexMatch * found.length : 0);

function jsonTime(
  json: Value,
  perToken: number,
  perFloat: number,
  perByte: number,
  perLargeToken = MEASURED.largeToken,
): number {
  if (typeof json !== "string") return MEASURED.json + perToken * lengthOf(json);
  let time = MEASURED.json + perByte * json.length;
  let tokens = 0;
  let isInString = false;
  for (let position = 0; position < json.length; position++) {
    const character = json[position];
    if (character === '"') isInString = !isInString;
    else if (character === "\\") position++;
    else if (isInString) continue;
    else if (character === ".") time += perFloat;
    else if (character === "," || character === ":" || character === "[" || character === "{") tokens++;
  }
  return time + perToken * tokens + perLargeToken * excess(4 * tokens);
}

const parseTime: TimeOf = (json) => jsonTime(json, MEASURED.parsedToken, MEASURED.parsedFloat, MEASURED.parsedByte);

/** The parsed document is dropped at once, so the collector has little of it to copy. Only `..` visits all of it. */
const pathTime: TimeOf = (json, path) => {
  const { parsedToken, pathToken, parsedFloat, parsedByte, largePathToken } = MEASURED;
  const perToken = parsedToken + (typeof path === "string" && path.includes("..") ? pathToken : 0);
  const parsing = jsonTime(json, perToken, parsedFloat, parsedByte, largePathToken);
  return parsing + MEASURED.path + MEASURED.pathByte * lengthOf(path);
};

const powerTime: TimeOf = (_, exponent, result) => {
  const products = Math.min(1024, Math.log2(Math.abs(Number(exponent)) + 1));
  const long = endsSoon(result) && digitPairs(result) === 0 ? 0 : Math.max(0, products - 3);
  return (
    products * MEASURED.powerBit + long * MEASURED.longPowerBit + (typeof result === "number" ? MEASURED.floatSum : 0)
  );
};

const chainReads = (count: number): TimeOf => {
  return () => count * MEASURED.chainRead;
};
const transfersTime: TimeOf = (transfers) => MEASURED.transfer * lengthOf(transfers);
const each = (names: string, timeOf: TimeOf) => names.split(" ").map((name) => [name, timeOf] as const);

/** By the name of a function of either version. One that is absent takes no longer than any call does. */
const LIBRARY_TIMES: ReadonlyMap<string, TimeOf> = new Map<string, TimeOf>([
  ["List.size", (list) => MEASURED.countedItem * lengthOf(list)],
  ["List.at", walk("walkedItem")],
  ...each("List.set_at List.delete_at", walk("rebuiltItem")),
  ...each("List.append ++", (list) => MEASURED.copiedItem * lengthOf(list)),
  ["List.in?", searchTime],
  ["List.reverse", (list) => MEASURED.reversedItem * lengthOf(list) + rangeTime(list)],
  ["List.concat", concatTime],
  ["List.join", joinTime],
  ["List.sort", sortTime],
  ["List.sort_by", (list, _, __, steps) => MEASURED.sortByStep * steps + MEASURED.sortByItem * lengthOf(list)],
  ["List.uniq", uniqueTime],
  ...each("Map.keys Map.values", (map) => MEASURED.mapItem * lengthOf(map)),
  ...each("Map.get Map.set Map.delete", keyTime),
  ...each("State.get State.set State.delete Time.now", () => MEASURED.stateAccess),
  ["String.size", perCharacter("sizedByte", "sizedAccent")],
  ...each("String.to_uppercase String.to_lowercase", perCharacter("casedByte", "casedAccent")),
  ["String.in?", (text, part) => MEASURED.searchedByte * lengthOf(text) * (isList(part) ? part.length : 1)],
  ["String.to_hex", (text) => MEASURED.hash + MEASURED.hexByte * lengthOf(text)],
  ["String.from_number", spellingTime],
  ...each("String.to_number String.to_int", (_, __, number) =>
    typeof number === "bigint" ? spellingTime(number) : MEASURED.floatParse,
  ),
  [
    "Math.rem",
    (a, _, rest) => (typeof rest === "bigint" ? MEASURED.remainder + spellingTime(a) : MEASURED.floatRemainder),
  ],
  ["Math.pow", powerTime],
  ["Math.sqrt", (_, __, root) => (endsSoon(root) ? MEASURED.exactRoot : MEASURED.root)],
  ["Math.bigint", () => MEASURED.scaling],
  ...each("Crypto.hash Crypto.hmac hash", hashTime),
  ["Crypto.sign_with_recovery", () => 3 * ASSUMED.curveOperation],
  ["Crypto.decrypt_with_storage_nonce", () => ASSUMED.curveOperation],
  ...each("Regex.match? Regex.extract Regex.scan regex_match? regex_extract", regexTime),
  [
    "Json.to_string",
    (_, __, json) => jsonTime(json, MEASURED.writtenToken, MEASURED.writtenFloat, MEASURED.writtenByte),
  ],
  ...each("Json.parse Json.is_valid?", parseTime),
  ...each("Json.path_extract Json.path_match? json_path_extract json_path_match?", pathTime),
  [
    "Evm.abi_encode",
    (signature, _, data) => MEASURED.signatureByte * lengthOf(signature) + MEASURED.encodedByte * lengthOf(data),
  ],
  [
    "Evm.abi_decode",
    (signature, data) => MEASURED.signatureByte * lengthOf(signature) + MEASURED.decodedByte * lengthOf(data),
  ],
  ["Code.is_valid?", (code) => MEASURED.codeByte * lengthOf(code)],
  ["Code.is_same?", (a, b) => MEASURED.tokenizedByte * (lengthOf(a) + lengthOf(b))],
  ...each(
    "Contract.add_uco_transfer Contract.add_token_transfer Contract.add_recipient Contract.add_ownership",
    () => MEASURED.transfer,
  ),
  ...each(
    "Contract.add_uco_transfers Contract.add_token_transfers Contract.add_recipients Contract.add_ownerships",
    transfersTime,
  ),
  ["Contract.call_function", chainReads(3)],
  ["Token.fetch_id_from_address", chainReads(2)],
  ...each("Chain.get_genesis_address Chain.get_first_transaction_address Chain.get_genesis_public_key", chainReads(1)),
  ...each("get_genesis_address get_first_transaction_address get_genesis_public_key get_token_id", chainReads(1)),
  ...each("Chain.get_last_address Chain.get_transaction", chainReads(1)),
  ...each("Chain.get_last_transaction Chain.get_balance Chain.get_uco_balance", chainReads(2)),
  ...each("Chain.get_token_balance Chain.get_tokens_balance", chainReads(2)),
]);

/** Their price follows their steps, which must leave out those of putting a long list together. */
const SEARCHES: ReadonlySet<string> = new Set(["List.in?", "List.sort", "List.sort_by", "List.uniq"]);

type Call = (run: Run, ...args: Value[]) => Value;

/** Makes a function of either version spend what it takes on the real node. */
export function timed(name: string, call: Call): Call {
  const timeOf = LIBRARY_TIMES.get(name);
  const wordsAdded = GROWERS.get(name);
  if (!timeOf && !wordsAdded) return call;
  const isSearch = SEARCHES.has(name);
  return (run, ...args) => {
    const [first = null, second = null] = args;
    if (isSearch && isList(first)) plainList(first);
    const { meter } = run.execution;
    const { steps } = meter;
    const result = call(run, ...args);
    if (timeOf) run.spend(timeOf(first, second, result, meter.steps - steps));
    if (wordsAdded) keep(run, result, wordsAdded(first, second, result));
    return result;
  };
}
