import type { IncomingMessage, ServerResponse } from "node:http";
import { OperationTypeNode } from "graphql";
import { Exact } from "../../../protocol/value/print-json.js";
import { isList, type List, type Value, type ValueMap } from "../../../protocol/value/value.js";
import { DevnodeError } from "../../../support/errors.js";
import { sendJson } from "../../http-io.js";
import type { NodeApi } from "../node-api.js";
import { readParameters } from "../parameters.js";
import { type Answer, answerOf, Budget, readOperation, runQuery } from "./run.js";

const MAX_REQUEST_BYTES = 1024 * 1024;
const MAX_BATCH_SIZE = 100;

function answer(api: NodeApi, request: IncomingMessage, fields: Value, budget?: Budget): Answer {
  const operation = readOperation(api.engine, fields, "http");
  if (typeof operation === "string") throw new DevnodeError("bad_request", operation);
  if ("errors" in operation) return answerOf(operation);
  if (operation.definition.operation !== OperationTypeNode.SUBSCRIPTION)
    return runQuery(api, request, operation, budget);
  return { errors: [{ message: "A subscription needs the Phoenix socket at /socket/websocket" }] };
}

/** Each answer is the `payload` beside the other keys of its request, such as an `id`. */
function answerBatch(api: NodeApi, request: IncomingMessage, batch: List): object[] {
  if (batch.length === 0 || batch.length > MAX_BATCH_SIZE)
    throw new DevnodeError("bad_request", `A batch holds 1 to ${MAX_BATCH_SIZE} queries, not ${batch.length}`);
  const budget = new Budget();
  return batch.map((fields) => {
    const payload = answer(api, request, fields, budget);
    const others = (fields as ValueMap).delete("query").delete("variables").entries();
    return { ...Object.fromEntries(others.map(([key, value]) => [key, new Exact(value)])), payload };
  });
}

export async function handleGraphql(api: NodeApi, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const fields = await readParameters(request, MAX_REQUEST_BYTES);
  const read = () => (isList(fields) ? answerBatch(api, request, fields) : answer(api, request, fields));
  sendJson(response, 200, await api.engine.reading<object>(read));
}
