import type { IncomingMessage, ServerResponse } from "node:http";
import { Exact } from "../../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { readBody } from "../http-io.js";
import { crashOn, RealNodeCrash, warn } from "../warn.js";
import type { WireError } from "../wire-errors.js";
import { InvalidForm } from "./form.js";
import type { NodeApi } from "./node-api.js";
import { jsonIn } from "./parameters.js";
import { sendSorted, statusOf } from "./respond.js";
import { invalidParams, METHODS, RpcError } from "./rpc-methods.js";

export const MAX_BATCH_SIZE = 20;

const PARSE_ERROR = { code: -32700, message: "Parse error" };

const NO_OBJECT = crashOn("a JSON-RPC request that is not an object", "Send an object, or a list of objects.");
const EMPTY_BATCH = crashOn("an empty JSON-RPC batch", "Send nothing when there is nothing to ask.");
const NOT_JSON = {
  code: "rpc-content-type",
  message: "The real node reads a JSON-RPC body only if its content type is JSON",
  hint: "Send the header Content-Type: application/json.",
};
/** The others find no transaction in a list, and say so. */
const CRASH_ON_LISTS = new Set(["contract_fun", "add_origin_key"]);

const invalidRequest = (reason: string): WireError => ({ code: -32600, message: "Invalid request", data: [reason] });
const failure = (error: WireError) => ({ jsonrpc: "2.0", id: null, error });

function faultOf(request: ValueMap): string | undefined {
  const id = request.get("id");
  const params = request.get("params");
  if (request.get("jsonrpc") !== "2.0") return '"jsonrpc" must be "2.0"';
  if (typeof request.get("method") !== "string") return '"method" must be a string';
  if (typeof id === "boolean" || (typeof id === "object" && id !== null)) return '"id" must be a string or a number';
  if (params !== undefined && (typeof params !== "object" || params === null))
    return '"params" must be an object or an array';
  return undefined;
}

async function outcomeOf(api: NodeApi, request: ValueMap, response: ServerResponse) {
  const fault = faultOf(request);
  if (fault) return { error: request.size === 0 ? PARSE_ERROR : invalidRequest(fault) };
  const name = request.get("method") as string;
  const method = METHODS.get(name);
  if (!method) return { error: { code: -32601, message: `Method ${name} not found` } };
  const params = request.get("params");
  if (isList(params) && CRASH_ON_LISTS.has(name))
    warn(api.engine, crashOn(`${name} with a list as params`, "Give the parameters as an object, by name."));
  try {
    const named = params instanceof ValueMap ? params : ValueMap.EMPTY;
    return { result: await api.engine.reading(() => method(api, named, response)) };
  } catch (error) {
    if (error instanceof RealNodeCrash) throw error;
    if (error instanceof RpcError) return { error: error.wire };
    if (error instanceof InvalidForm) return { error: invalidParams(error.errors).wire };
    if (!(error instanceof DevnodeError)) api.engine.events.emit("error", error);
    return { error: { code: -32603, message: messageOf(error) } };
  }
}

/** As on the real node, a request without an id is answered too, and its `jsonrpc` comes back as it was sent. */
async function answer(api: NodeApi, request: Value, response: ServerResponse) {
  if (!(request instanceof ValueMap)) {
    warn(api.engine, NO_OBJECT);
    return failure(invalidRequest("A request must be an object"));
  }
  const outcome = await outcomeOf(api, request, response);
  const jsonrpc = request.get("jsonrpc");
  if (jsonrpc === undefined) return { jsonrpc: "2.0", id: null, ...outcome };
  return { jsonrpc: new Exact(jsonrpc), id: new Exact(request.get("id") ?? null), ...outcome };
}

function answerAll(api: NodeApi, body: Value, response: ServerResponse): unknown {
  if (!isList(body)) return answer(api, body, response);
  if (body.length === 0) {
    warn(api.engine, EMPTY_BATCH);
    return failure(invalidRequest("A batch must hold at least one request"));
  }
  // The spelling is the real node's.
  if (body.length > MAX_BATCH_SIZE)
    return failure({ code: -32603, message: `Batch size excedeed limit of ${MAX_BATCH_SIZE}` });
  return Promise.all(body.map((request) => answer(api, request, response)));
}

export async function handleRpc(api: NodeApi, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (request.method !== "POST") {
    response.setHeader("allow", "POST");
    return sendSorted(response, 405, failure(invalidRequest("JSON-RPC requests are sent with POST")));
  }
  let body: Value;
  try {
    body = jsonIn(await readBody(request));
  } catch (error) {
    return sendSorted(response, statusOf(api.engine, error), failure({ ...PARSE_ERROR, data: messageOf(error) }));
  }
  if (!/json/i.test(request.headers["content-type"] ?? "")) {
    if (api.engine.options.strict)
      return sendSorted(response, 200, failure({ ...PARSE_ERROR, data: NOT_JSON.message }));
    warn(api.engine, NOT_JSON);
  }
  sendSorted(response, 200, await answerAll(api, body, response));
}
