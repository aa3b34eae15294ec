import type { IncomingMessage } from "node:http";
import {
  defaultFieldResolver,
  type ExecutionResult,
  executeSync,
  GraphQLError,
  type GraphQLFieldResolver,
  Kind,
} from "graphql";
import { NotFetched } from "../../../chain/not-fetched.js";
import type { Engine } from "../../../engine/engine.js";
import { tryParseJson } from "../../../protocol/value/parse-json.js";
import { isValidUtf8 } from "../../../protocol/value/text.js";
import { isList, type Value, ValueMap } from "../../../protocol/value/value.js";
import { DevnodeError } from "../../../support/errors.js";
import { crashOn, RealNodeCrash, warn, warnOrCrash } from "../../warn.js";
import type { NodeApi } from "../node-api.js";
import { withSortedFields } from "../respond.js";
import { chainQueries } from "./chain-queries.js";
import { type Operation, prepare, type Refused } from "./documents.js";
import { networkQueries } from "./network-queries.js";
import { type Objection, refusedThere } from "./objections.js";
import { schema } from "./schema.js";

export const MAX_ANSWER_FIELDS = 1_000_000;
export const MAX_ANSWER_CHARACTERS = 64 * 1024 * 1024;
/** A part of a contract's value takes more room in memory than in print. */
const CHARACTERS_PER_VALUE = 16;

const BYTES_IN_ANSWER = crashOn(
  "a GraphQL answer that has a state or arguments with bytes that are not UTF-8",
  "Keep such bytes as hexadecimal, with String.to_hex.",
);

/** Ready for `printJson`. */
export interface Answer {
  readonly data?: unknown;
  readonly errors?: readonly object[];
}

/** What an answer may still take. A small document can ask for the same large thing many times. */
export class Budget {
  fields = MAX_ANSWER_FIELDS;
  characters = MAX_ANSWER_CHARACTERS;
  holdsBytes = false;
  /** What a field lacked of a forked network. GraphQL would turn it into an error of that field. */
  missing: NotFetched | undefined;

  get isSpent(): boolean {
    return this.fields < 0 || this.characters < 0;
  }

  /** For a contract's value, or a list of anything. */
  spendOn(value: unknown): void {
    this.characters -= CHARACTERS_PER_VALUE;
    if (typeof value === "string") {
      this.characters -= value.length;
      this.holdsBytes ||= !isValidUtf8(value);
    } else if (value instanceof ValueMap) this.spendOn([value.keys, value.values]);
    else if (isList(value)) for (const item of value) this.spendOn(item);
  }
}

const resolveWithin: GraphQLFieldResolver<unknown, Budget> = (source, args, budget, info) => {
  if (budget.isSpent || budget.missing) return null;
  let value: unknown;
  try {
    value = defaultFieldResolver(source, args, budget, info);
  } catch (error) {
    if (!(error instanceof NotFetched)) throw error;
    budget.missing = error;
    return null;
  }
  budget.fields--;
  budget.characters -= String(info.path.key).length;
  if (typeof value === "string") budget.characters -= value.length;
  else budget.spendOn(value);
  return budget.isSpent ? null : value;
};

export function answerOf({ data, errors }: ExecutionResult): Answer {
  return { data: withSortedFields(data), errors: errors?.map((error) => withSortedFields(error.toJSON()) as object) };
}

/** Executes against a root value whose functions resolve the top-level fields. */
export function execute(engine: Engine, operation: Operation, rootValue: object, budget = new Budget()): Answer {
  const result = executeSync({
    schema: schema(),
    document: operation.document,
    operationName: operation.definition.name?.value,
    variableValues: operation.variables,
    rootValue,
    contextValue: budget,
    fieldResolver: resolveWithin,
  });
  if (budget.missing) throw budget.missing;
  for (const { originalError: cause } of result.errors ?? []) {
    if (cause instanceof RealNodeCrash) throw cause;
    if (cause && !(cause instanceof GraphQLError || cause instanceof DevnodeError)) engine.events.emit("error", cause);
  }
  if (budget.holdsBytes) warnOrCrash(engine, BYTES_IN_ANSWER);
  if (!budget.isSpent) return answerOf(result);
  const message = `The answer would hold over ${MAX_ANSWER_FIELDS} fields or ${MAX_ANSWER_CHARACTERS} characters`;
  return { errors: [{ message }] };
}

export function runQuery(api: NodeApi, request: IncomingMessage, operation: Operation, budget?: Budget): Answer {
  api.outcomes.noteRead();
  const root = { ...chainQueries(api.engine), ...networkQueries(api, request) };
  return execute(api.engine, operation, root, budget);
}

function variablesIn(given: Value): ValueMap | undefined {
  const json = typeof given === "string" ? tryParseJson(given.trim() || "null") : given;
  if (json === null) return ValueMap.EMPTY;
  return json instanceof ValueMap ? json : undefined;
}

/** The real node's socket reads less of a request than its HTTP route does. */
function socketObjections(variables: Value, { document }: Operation): Objection[] {
  const objections: Objection[] = [];
  if (typeof variables === "string")
    objections.push(refusedThere("Could not parse variables as map", "On the socket, send variables as an object."));
  if (document.definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION).length > 1)
    objections.push(refusedThere("The socket ignores operationName", "Send a document with one operation."));
  return objections;
}

/** Reads `query`, `variables` and `operationName`. A string says why there is nothing to check. */
export function readOperation(engine: Engine, fields: Value, via: "http" | "socket"): Operation | Refused | string {
  const field = (name: string) => (fields instanceof ValueMap ? fields.get(name) : undefined) ?? null;
  const [query, name, variables] = [field("query"), field("operationName"), variablesIn(field("variables"))];
  if (typeof query !== "string" || query === "") return "No query document supplied";
  if (!variables) return "The variable values could not be decoded";
  const given = Object.fromEntries(variables.entries());
  const operation = prepare(query, given, (typeof name === "string" && name) || undefined);
  if ("errors" in operation) return operation;
  const objections = operation.objections.concat(
    via === "socket" ? socketObjections(field("variables"), operation) : [],
  );
  const errors = engine.options.strict ? objections.flatMap(({ refusal }) => refusal ?? []) : [];
  if (errors.length > 0) return { errors };
  for (const objection of objections) warn(engine, objection);
  return operation;
}
