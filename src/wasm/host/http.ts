import type { HttpFault, HttpRequest } from "../../protocol/contract/host.js";
import { MAX_HTTP_REQUESTS, MAX_RESPONSE_BYTES } from "../../protocol/contract/host.js";
import { anyValue } from "../../protocol/transaction/transaction-fields.js";
import { byteLength } from "../../protocol/value/text.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { type OutputOf, Shape } from "../../support/fields/shape.js";
import { list, object, oneOf } from "../../support/fields/shapes.js";
import { inspectElixir } from "../run/inspect-elixir.js";
import { answerText, type HostContext, HostError, type HostFunction } from "./host-function.js";

/** In the order of the numbers that the SDK sends. */
const METHODS = ["GET", "PUT", "POST", "PATCH", "DELETE"] as const;
const TOO_LARGE = "Http response is bigger than threshold";

const method = new Shape((given) => (typeof given === "bigint" && METHODS[Number(given)]) || given).pipe(
  oneOf(METHODS),
);

const field = anyValue.default(null);
const request = object({
  method: method.default("GET"),
  headers: list(object({ key: field, value: field })).default([]),
  uri: field,
  body: field,
});
const requests = new Shape((given) => given ?? []).pipe(list(request));

export const HTTP_FUNCTIONS: Record<string, HostFunction> = {
  request: (params, context) => send([params(request)], context)[0],
  requestMany: (params, context) => send(params(requests), context),
};

/** The real node answers a field of the wrong type with an error. */
function toHttp({ uri: url, method, headers: pairs, body }: OutputOf<typeof request>): HttpRequest {
  const invalid = (words: string, given: Value) => new HostError(`Http module ${words}, got ${inspectElixir(given)}`);
  const headers = ValueMap.from(pairs.map(({ key, value }) => [key, value]));
  if (typeof url !== "string") throw invalid("received invalid url", url);
  if ([...headers.keys, ...headers.values].some((each) => typeof each !== "string"))
    throw invalid("was called with invalid headers", headers);
  if (body !== null && typeof body !== "string") throw invalid("was called with invalid body", body);
  return { url, method, headers: Object.fromEntries(headers.entries()), body };
}

function send(asked: readonly OutputOf<typeof request>[], { execution: { host, meter } }: HostContext): object[] {
  if (meter.httpCalls++ > 0) throw new HostError("Http module got called more than once");
  if (asked.length > MAX_HTTP_REQUESTS) throw new HostError("Http.request_many was called with too many requests");
  const requests = asked.map(toHttp);
  let totalBytes = 0;
  return host.http(requests).map((outcome, position) => {
    if ("fault" in outcome) throw new HostError(describeFault(outcome.fault, JSON.stringify(requests[position]?.url)));
    totalBytes += byteLength(outcome.body);
    if (totalBytes > MAX_RESPONSE_BYTES) throw new HostError(TOO_LARGE);
    return { body: answerText(outcome.body), status: outcome.status };
  });
}

function describeFault(fault: HttpFault, url: string): string {
  if (fault === "too_large") return TOO_LARGE;
  if (fault === "timeout") return `Http request timed out for url ${url}`;
  if (fault === "not_https")
    return `Http request was called with an invalid scheme for ${url}, supported scheme are https`;
  return `Http request failed for url ${url}`;
}
