import { assertScalarType, buildSchema, GraphQLSchema, Kind, type ValueNode } from "graphql";
import { isAddress } from "../../../protocol/address.js";
import { isTransactionType } from "../../../protocol/transaction/transaction.js";
import { Exact } from "../../../protocol/value/print-json.js";
import { isPrintable, textToBytes } from "../../../protocol/value/text.js";
import type { Value } from "../../../protocol/value/value.js";
import { toHex } from "../../../support/hex.js";
import { lazy } from "../../../support/lazy.js";
import { TYPE_DEFINITIONS } from "./type-definitions.js";

/** The end of the year 9999, past which the real node has no dates. */
const LAST_SECOND = 253_402_300_799n;

/** Takes a string or a bigint, and gives undefined for a value that it refuses. */
type Parser = (input: unknown) => unknown;

const countFrom = (least: bigint): Parser => {
  return (input) => (typeof input === "bigint" && input >= least ? Math.min(Number(input), 2 ** 40) : undefined);
};

const PARSERS: Record<string, Parser> = {
  Address: (input) => (typeof input === "string" && isAddress(input) ? input.toUpperCase() : undefined),
  Sha256Hash: (input) => (typeof input === "string" && /^[0-9a-f]{64}$/i.test(input) ? input.toUpperCase() : undefined),
  TransactionType: (input) => (typeof input === "string" && isTransactionType(input) ? input : undefined),
  PosInteger: countFrom(1n),
  NonNegInteger: countFrom(0n),
  Timestamp: (input) => {
    const seconds = typeof input === "string" && /^[+-]?\d{1,20}$/.test(input) ? BigInt(input) : input;
    return typeof seconds === "bigint" && seconds <= LAST_SECOND && seconds >= -LAST_SECOND
      ? Number(seconds)
      : undefined;
  },
};

const EXACT_SCALARS = ["ExactFloat", "Json", "State", "RecipientArgs", "TokenProperties", "ErrorData"];

function inputOf(literal: ValueNode): unknown {
  if (literal.kind === Kind.INT) return literal.value.length <= 40 ? BigInt(literal.value) : undefined;
  return literal.kind === Kind.STRING ? literal.value : undefined;
}

export const schema = lazy(() => {
  const draft = buildSchema(TYPE_DEFINITIONS, { assumeValid: true, noLocation: true });
  const scalar = (name: string) => assertScalarType(draft.getType(name));
  for (const [name, parse] of Object.entries(PARSERS)) {
    scalar(name).parseValue = parse;
    scalar(name).parseLiteral = (literal) => parse(inputOf(literal));
  }
  for (const name of EXACT_SCALARS) scalar(name).serialize = (value) => new Exact(value as Value);
  scalar("Content").serialize = (text) => (isPrintable(text as string) ? text : toHex(textToBytes(text as string)));
  scalar("ExactInt").name = "Int";
  scalar("ExactFloat").name = "Float";
  // A schema indexes its types by name when it is made.
  return new GraphQLSchema(draft.toConfig());
});
