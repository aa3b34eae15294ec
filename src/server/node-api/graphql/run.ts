import type { IncomingMessage } from "node:http";
import {
  defaultFieldResolver,
  type ExecutionResult,
  executeSync,
  GraphQLError,
  type GraphQLFieldResolver,
} from "graphql";
import type { Engine } from "../../../engine/engine.js";
import { tryParseJson } from "../../../protocol/parse-json.js";
import { isList, type Value, ValueMap } from "../../../protocol/value.js";
import { DevnodeError } from "../../../support/errors.js";
import type { NodeApi } from "../node-api.js";
import { chainQueries } from "./chain-queries.js";
import { type Operation, prepare, type Refused } from "./documents.js";
import { networkQueries } from "./network-queries.js";
import { schema } from "./schema.js";

export const MAX_ANSWER_FIELDS = 1_000_000;
export const MAX_ANSWER_CHARACTERS = 128 * 1024 * 1024;

/** Ready for `printJson`. */
export interface Answer {
  readonly data?: unknown;
  readonly errors?: readonly object[];
}

/** What an answer may still take. A small document can ask for the same large thing many times. */
export class Budget {
  fields = MAX_ANSWER_FIELDS;
  characters = MAX_ANSWER_CHARACTERS;

  get isSpent(): boolean {
    return this.fields < 0 || this.characters < 0;
  }
}

/** About how long a text or a contract's value is when printed. */
function lengthOf(value: unknown): number {
  if (typeof value === "string") return value.length + 4;
  if (value instanceof ValueMap) return lengthOf(value.keys) + lengthOf(value.values);
  return isList(value) ? value.reduce((sum: number, item) => sum + lengthOf(item), 4) : 4;
}

const resolveWithin: GraphQLFieldResolver<unknown, Budget> = (source, args, budget, info) => {
  if (budget.isSpent) return null;
  const value = defaultFieldResolver(source, args, budget, info);
  budget.fields--;
  budget.characters -= lengthOf(value) + String(info.path.key).length;
  return budget.isSpent ? null : value;
};

export function answerOf({ data, errors }: ExecutionResult): Answer {
  return { data, errors: errors?.map((error) => error.toJSON()) };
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
  for (const { originalError: cause } of result.errors ?? []) {
    if (cause && !(cause instanceof GraphQLError || cause instanceof DevnodeError)) engine.events.emit("error", cause);
  }
  if (!budget.isSpent) return answerOf(result);
  const message = `The answer would hold over ${MAX_ANSWER_FIELDS} fields or ${MAX_ANSWER_CHARACTERS} characters`;
  return { errors: [{ message }] };
}

export function runQuery(api: NodeApi, request: IncomingMessage, operation: Operation, budget?: Budget): Answer {
  const root = { ...chainQueries(api.engine.store), ...networkQueries(api, request) };
  return execute(api.engine, operation, root, budget);
}

function variablesIn(given: Value): ValueMap | undefined {
  const json = typeof given === "string" ? tryParseJson(given.trim() || "null") : given;
  if (json === null) return ValueMap.EMPTY;
  return json instanceof ValueMap ? json : undefined;
}

/** Reads `query`, `variables` and `operationName`. A string says why there is nothing to check. */
export function readOperation(fields: Value): Operation | Refused | string {
  const field = (name: string) => (fields instanceof ValueMap ? fields.get(name) : undefined) ?? null;
  const [query, name, variables] = [field("query"), field("operationName"), variablesIn(field("variables"))];
  if (typeof query !== "string" || query === "") return "No query document supplied";
  if (!variables) return "The variable values could not be decoded";
  return prepare(query, Object.fromEntries(variables.entries()), (typeof name === "string" && name) || undefined);
}
