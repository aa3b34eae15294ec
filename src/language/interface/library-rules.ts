import type { ValueType } from "../../protocol/contract/interface.js";
import type { ExpressionOf } from "../check/expression.js";
import { type Facts, literalOf, type Term } from "./facts.js";
import { calculate, elementOf, NIL_TERM, narrowElements, readKey, verdict } from "./operations.js";
import {
  ABSENT,
  ANY,
  fieldOf,
  itemOf,
  join,
  Kind,
  keyOf,
  listOf,
  mapFields,
  mapOf,
  may,
  NEVER,
  NIL,
  NUMBER,
  ofKinds,
  restOf,
  type Shape,
  STRING,
  without,
} from "./shape.js";
import { shapeOfType } from "./shape-types.js";

/** Where a function lets more through than its signature says: the type of each parameter, from the first. */
const TOLERATED: Readonly<Record<string, readonly (ValueType | undefined)[]>> = {
  "Chain.get_first_transaction_address": ["any"],
  "Chain.get_genesis_address": ["string"],
  "Chain.get_genesis_public_key": ["any"],
  "Chain.get_token_balance": [undefined, undefined, "any"],
  "Chain.get_tokens_balance": [undefined, { list: { map: "any" } }],
  "Crypto.decrypt_with_storage_nonce": ["string"],
  "Evm.abi_decode": [undefined, "string"],
  "Http.fetch_many": ["any"],
  "Http.request": ["any", "any", "any", "any", "any"],
  "Http.request_many": ["any", "any"],
  "Json.is_valid?": ["any"],
  "Json.parse": ["any"],
  "List.at": [undefined, "number"],
  "List.concat": [{ list: "any" }],
  "List.prepend": ["any"],
  "List.sort_by": [{ list: { optional: { map: "any" } } }, "any"],
  "Math.bigint": ["any"],
  "String.in?": [undefined, "any"],
  "String.to_number": ["any"],
};

/** The functions that take nothing but a list where they ask for one. The others take what `for` does. */
const LIST_ONLY = new Set(["List.size", "List.append", "List.set_at", "List.delete_at", "Contract.call_function"]);

type Rule = (facts: Facts, ...args: Term[]) => Term;

const reordered: Rule = (facts, source) => ({ shape: listOf(elementOf(facts.of(source))) });
const withItem = (facts: Facts, source: Term, item: Term): Term => ({
  shape: listOf(join(itemOf(facts.of(source)), facts.of(item))),
});

/** Without a literal key, any field may be the one that changes. */
function withField(facts: Facts, target: Term, key: Term, value: Shape): Term {
  const [map, name] = [facts.of(target), literalOf(key)];
  if (name !== undefined) return { shape: mapOf(restOf(map), new Map(map.fields).set(name, value), keyOf(map)) };
  const fields = mapFields(map.fields, (field) => join(field, value));
  const keys = value === ABSENT ? keyOf(map) : join(keyOf(map), ofKinds(facts.of(key).kinds));
  return { shape: mapOf(join(restOf(map), without(value, Kind.absent)), fields, keys) };
}

/** A request that fails without raising has no body. */
function responseOf(mayHaveFailed: boolean): Shape {
  const body = ofKinds(STRING | (mayHaveFailed ? Kind.absent : 0));
  return mapOf(NEVER, new Map([["body", body]]).set("status", ofKinds(Kind.integer)));
}

/** Results that depend on the arguments, or that a signature states too narrowly. */
const RULES: Readonly<Record<string, Rule>> = {
  "Chain.get_genesis_address": (facts, address) => ({
    shape: shapeOfType(facts.of(address).kinds === Kind.address ? "address" : "hex"),
  }),
  "Http.request": (facts, url, ...others) => {
    const mayGoOn = others[3] !== undefined && may(facts.of(others[3]), Kind.false);
    if (!mayGoOn) facts.narrow(url, ofKinds(STRING));
    return { shape: responseOf(mayGoOn) };
  },
  "Http.request_many": (facts, _, throwsOnError) => ({
    shape: listOf(responseOf(throwsOnError !== undefined && may(facts.of(throwsOnError), Kind.false))),
  }),
  "List.append": withItem,
  "List.at": (facts, source) => ({
    shape: join(elementOf(facts.of(source)), NIL),
    implies(shape, later) {
      if (!may(shape, Kind.tuple | Kind.nil)) later.narrow(source, ofKinds(Kind.list | Kind.range));
    },
  }),
  "List.concat": (facts, lists) => ({ shape: listOf(elementOf(elementOf(facts.of(lists)))) }),
  "List.delete_at": reordered,
  "List.in?": (_, source, item) =>
    verdict((isIn, facts) => {
      if (isIn) facts.narrow(item, elementOf(facts.of(source)));
    }),
  "List.join": (facts, source) => {
    narrowElements(source, without(ANY, Kind.tuple), facts);
    return { shape: ofKinds(STRING) };
  },
  "List.prepend": withItem,
  "List.reverse": reordered,
  "List.set_at": (facts, source, _, item) => withItem(facts, source, item),
  "List.sort": reordered,
  "List.sort_by": reordered,
  "List.uniq": reordered,
  "Map.delete": (facts, map, key) => withField(facts, map, key, ABSENT),
  "Map.get": (facts, map, key, fallback = NIL_TERM) => readKey(map, key, fallback, 0, facts),
  "Map.new": () => ({ shape: mapOf(NEVER) }),
  "Map.set": (facts, map, key, value) => withField(facts, map, key, facts.of(value)),
  "Map.values": (facts, map) => ({ shape: listOf(without(fieldOf(facts.of(map)), Kind.absent)) }),
  "Math.rem": (facts, ...operands) => calculate(operands, true, facts),
  "Contract.set_content": (facts, content) => {
    facts.narrow(content, ofKinds(STRING | NUMBER));
    return { shape: ofKinds(STRING) };
  },
  "Token.fetch_id_from_address": () => ({ shape: join(shapeOfType("hex"), ofKinds(Kind.tuple)) }),
};

/** Goes on only where the arguments suit a library function, and returns its result. */
export function callLibrary({ name, definition }: ExpressionOf<"library">, args: readonly Term[], facts: Facts): Term {
  for (const [position, argument] of args.entries()) {
    const wanted = shapeOfType(TOLERATED[name]?.[position] ?? definition.parameters[position]?.type ?? "any");
    if (wanted.kinds === Kind.list && !LIST_ONLY.has(name)) narrowElements(argument, itemOf(wanted), facts);
    else facts.narrow(argument, wanted);
  }
  return RULES[name]?.(facts, ...args) ?? { shape: shapeOfType(definition.returns) };
}
