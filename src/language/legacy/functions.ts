import { formatFloat } from "../../protocol/value/float.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { asAddress, asBytes, asInteger, asList, asText, describe, wrongArgument } from "../library/arguments.js";
import { firstTransactionAddress, genesisAddress, genesisPublicKey } from "../library/chain.js";
import { hashHex } from "../library/crypto.js";
import { isMap, Tuple } from "../library/foreign-values.js";
import { extractPath } from "../library/json.js";
import { contains } from "../library/list.js";
import {
  addOwnership,
  addRecipient,
  addTokenTransfer,
  addUcoTransfer,
  setType,
  writeData,
} from "../library/next-transaction.js";
import { extract, matches } from "../library/regex.js";
import { toText } from "../library/to-text.js";
import { tokenId } from "../library/token.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";

export interface LegacyFunction {
  /** `hash` alone may take one argument more. */
  readonly arity: number;
  call(run: Run, ...args: Value[]): Value;
}

function size(run: Run, value: Value): bigint {
  if (isList(value)) return BigInt(value.length);
  if (isMap(value)) return BigInt(value.size);
  if (typeof value !== "string") throw wrongArgument("The argument of size", "a string, a list or a map", value);
  return BigInt(asBytes(value, "The argument of size", run).length);
}

function isIn(run: Run, value: Value, choices: Value): boolean {
  const items = asList(choices, "The argument of in?");
  return (isList(value) ? value : [value]).every((item) => contains(run, items, item));
}

/** Where version 1 gives nil, version 0 raises. */
function orRaise(name: string, find: (run: Run, value: Value) => Value): LegacyFunction {
  return {
    arity: 1,
    call(run, value) {
      const found = find(run, value);
      if (found === null) throw new Raise(`${name} found no chain for ${describe(value)}`);
      return found;
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, LegacyFunction> = new Map(
  Object.entries<LegacyFunction>({
    size: { arity: 1, call: size },
    "in?": { arity: 2, call: isIn },
    hash: { arity: 1, call: (run, data, algorithm = "sha256") => hashHex(run, "hash", data, algorithm) },
    "regex_match?": { arity: 2, call: (run, text, pattern) => matches(run, "regex_match?", text, pattern) },
    regex_extract: { arity: 2, call: (run, text, pattern) => extract(run, "regex_extract", text, pattern) },
    json_path_extract: { arity: 2, call: (run, json, path) => extractPath(run, "json_path_extract", json, path) },
    "json_path_match?": {
      arity: 2,
      call: (run, json, path) => extractPath(run, "json_path_match?", json, path) !== "",
    },
    get_genesis_address: {
      arity: 1,
      call: (run, address) => genesisAddress(run, address, "The argument of get_genesis_address"),
    },
    get_first_transaction_address: orRaise("get_first_transaction_address", firstTransactionAddress),
    get_genesis_public_key: orRaise("get_genesis_public_key", genesisPublicKey),
    get_token_id: { arity: 1, call: (run, address) => tokenId(run, "get_token_id", address) },
    timestamp: { arity: 0, call: (run) => BigInt(run.execution.now) },
  }),
);

/** Writes its one argument to `run.next`. */
export type Statement = (run: Run, name: string, value: Value) => void;

/** Keywords are a list of pairs in version 0, where a map would not do. */
function keywordsToMap(value: Value, role: string): ValueMap {
  const pairs = isList(value) ? value.filter((item) => item instanceof Tuple) : [];
  if (!isList(value) || pairs.length < value.length) throw wrongArgument(role, "keywords, as in [key: value]", value);
  return ValueMap.from(pairs.map(({ values: [key = null, item = null] }) => [key, item]));
}

function adders(name: string, add: Statement): [string, Statement][] {
  const addEach: Statement = (run, plural, items) => {
    for (const item of asList(items, `The argument of ${plural}`)) add(run, plural, item);
  };
  return [
    [name, add],
    [`${name}s`, addEach],
  ];
}

function setContent(run: Run, name: string, value: Value): void {
  if (typeof value === "number") writeData(run, { content: formatFloat(value) });
  else if (typeof value === "string" || typeof value === "bigint") writeData(run, { content: toText(value, run) });
  else throw wrongArgument(`The argument of ${name}`, "a string or a number", value);
}

function addKeywordOwnership(run: Run, name: string, value: Value): void {
  const fields = keywordsToMap(value, `An ownership of ${name}`);
  const keys = fields.get("authorized_keys") ?? null;
  const role = `The authorized_keys of ${name}`;
  addOwnership(run, name, isList(keys) ? fields.set("authorized_keys", keywordsToMap(keys, role)) : fields);
}

function transferAdder(add: typeof addUcoTransfer): Statement {
  return (run, name, value) => add(run, name, keywordsToMap(value, `A transfer of ${name}`), asInteger);
}

export const STATEMENTS: ReadonlyMap<string, Statement> = new Map<string, Statement>([
  ["set_type", setType],
  ["set_content", setContent],
  ["set_code", (run, name, code) => writeData(run, { code: asText(code, `The argument of ${name}`) })],
  ...adders("add_uco_transfer", transferAdder(addUcoTransfer)),
  ...adders("add_token_transfer", transferAdder(addTokenTransfer)),
  ...adders("add_ownership", addKeywordOwnership),
  ...adders("add_recipient", (run, name, value) =>
    addRecipient(run, { address: asAddress(value, `A recipient of ${name}`), action: null, args: null }),
  ),
]);
