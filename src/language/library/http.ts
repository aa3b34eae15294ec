import type { HttpFault, HttpOutcome, HttpRequest } from "../../protocol/contract/host.js";
import { MAX_HTTP_REQUESTS, MAX_RESPONSE_BYTES } from "../../protocol/contract/host.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { byteLength } from "../../protocol/value/text.js";
import { type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import { asList, asMap, wrongArgument } from "./arguments.js";
import type { LibraryModule } from "./definition.js";
import { isMap } from "./foreign-values.js";
import { list, map, parameter, record, text, withOptional } from "./signature.js";

const METHODS: List = ["GET", "POST", "PUT", "DELETE", "PATCH"];
/** The characters that RFC 3986 allows. */
const URI = /^[\w\-.~:/?#[\]@!$&'()*+,;=%]*$/;

/** `status` is for a contract that asked not to be stopped; `message` is the real node's, and goes on the wire. */
class Refusal {
  constructor(
    readonly status: bigint,
    readonly message: string,
    readonly hint?: string,
  ) {}
}

type Answer = Extract<HttpOutcome, { status: number }> | Refusal;

const FAILED = -4000n;
const TOO_LARGE = new Refusal(-4002n, "Http response is bigger than threshold", "Responses share 256 KiB.");
const TOO_MANY = new Refusal(
  -4003n,
  "Http.request_many was called with too many requests",
  `One call makes at most ${MAX_HTTP_REQUESTS} requests.`,
);
const SECOND_CALL = new Refusal(
  -4005n,
  "Http module got called more than once",
  `An execution gets one call. Http.request_many makes up to ${MAX_HTTP_REQUESTS} requests in it.`,
);

function refusalFor(fault: HttpFault, url: Value, detail: string): Refusal {
  const target = inspectValue(url);
  if (fault === "too_large") return TOO_LARGE;
  if (fault === "timeout") return new Refusal(-4001n, `Http request timed out for url ${target}`, detail);
  if (fault !== "not_https") return new Refusal(FAILED, `Http request failed for url ${target}`, detail);
  const message = `Http request was called with an invalid scheme for ${target}, supported scheme are https`;
  return new Refusal(-4004n, message, detail);
}

function readRequest(value: Value): HttpRequest | Refusal {
  const fields = asMap(value, "Each request of Http.request_many");
  const [url = null, method = "GET", headers = ValueMap.EMPTY, body = null] = ["url", "method", "headers", "body"].map(
    (name) => fields.get(name),
  );
  const invalid = (wording: string, given: Value, hint: string) =>
    new Refusal(FAILED, `Http module ${wording}, got ${inspectValue(given)}`, hint);
  if (typeof url !== "string" || !URI.test(url)) {
    return invalid("received invalid url", url, "A URL is a string, with spaces and accents percent-encoded.");
  }
  if (typeof method !== "string" || !METHODS.includes(method)) {
    return invalid("received invalid method", method, `The methods are ${METHODS.join(", ")}.`);
  }
  if (!isMap(headers)) return refusalFor("unreachable", url, "The headers must be a map; Map.new() is the empty one.");
  if (![...headers.keys, ...headers.values].every((part) => typeof part === "string")) {
    return invalid("was called with invalid headers", headers, "The name and the value of a header are strings.");
  }
  if (body !== null && typeof body !== "string") {
    return invalid("was called with invalid body", body, "The body is a string or nil; Json.to_string spells a map.");
  }
  if (!/^https?:/i.test(url)) return refusalFor("not_https", url, "A URL starts with https://.");
  return { url, method, headers: Object.fromEntries(headers.entries()), body };
}

const LOCAL_URL = /^https?:\/\/([^/?#@]*@)?(([^/?#]*\.)?localhost|127(\.\d+){3}|\[::1\])([:/?#]|$)/i;

function warnIfLocal(run: Run, url: string): void {
  if (!LOCAL_URL.test(url)) return;
  run.warn(
    "local-http",
    `The request goes to this machine (${inspectValue(url, 80)}). The real network's nodes cannot reach it, and they use HTTPS only.`,
    "Write the service's public https:// URL, and let a mock answer it in tests.",
  );
}

function send(run: Run, values: List): Answer[] {
  const requests = values.map(readRequest);
  const valid = requests.filter((request): request is HttpRequest => !(request instanceof Refusal));
  for (const { url } of valid) warnIfLocal(run, url);
  const outcomes = valid.length > 0 ? run.once(() => run.execution.host.http(valid)) : [];
  return requests.map((request) => {
    if (request instanceof Refusal) return request;
    const outcome = outcomes[valid.indexOf(request)] as HttpOutcome;
    return "fault" in outcome ? refusalFor(outcome.fault, request.url, outcome.message) : outcome;
  });
}

function isFirstCall(run: Run): boolean {
  return run.execution.meter.httpCalls++ === 0;
}

function sizeOf(answer: Answer): number {
  return answer instanceof Refusal ? 0 : byteLength(answer.body);
}

function stop({ message, hint }: Refusal): never {
  throw new Raise(message, hint);
}

function sendOrRaise(run: Run, requests: List): Answer[] {
  if (!isFirstCall(run)) stop(SECOND_CALL);
  if (requests.length > MAX_HTTP_REQUESTS) stop(TOO_MANY);
  const answers = send(run, requests);
  let bytes = 0;
  for (const answer of answers) {
    if (answer instanceof Refusal) stop(answer);
    bytes += sizeOf(answer);
    if (bytes > MAX_RESPONSE_BYTES) stop(TOO_LARGE);
  }
  return answers;
}

function sendLeniently(run: Run, requests: List): Answer[] {
  if (!isFirstCall(run)) return requests.map(() => SECOND_CALL);
  const answers = send(run, requests.slice(0, MAX_HTTP_REQUESTS));
  const fits = answers.reduce((bytes, answer) => bytes + sizeOf(answer), 0) <= MAX_RESPONSE_BYTES;
  return requests.map((_, position) =>
    position >= MAX_HTTP_REQUESTS ? TOO_MANY : fits ? (answers[position] as Answer) : TOO_LARGE,
  );
}

function toResponse(answer: Answer): ValueMap {
  if (answer instanceof Refusal) return ValueMap.of({ status: answer.status });
  return ValueMap.of({ status: BigInt(answer.status), body: answer.body });
}

function requestMany(run: Run, value: Value, throwOnError: Value = true): ValueMap[] {
  const requests = asList(value, "The first argument of Http.request_many");
  if (typeof throwOnError !== "boolean") throw wrongArgument("Http's throw_on_error", "true or false", throwOnError);
  run.charge(20 * requests.length);
  return (throwOnError ? sendOrRaise : sendLeniently)(run, requests).map(toResponse);
}

/** The documented form: GET only, and a failure is a negative status with an empty body. */
function fetchMany(run: Run, urls: List): ValueMap[] {
  if (run.execution.meter.httpCalls > 0) stop(SECOND_CALL);
  run.charge(20 * urls.length);
  const fits = urls.length <= MAX_HTTP_REQUESTS;
  const answers = sendLeniently(run, fits ? urls.map((url) => ValueMap.of({ url })) : []);
  return (fits ? answers : urls.map(() => TOO_MANY))
    .map(toResponse)
    .map((response) => (response.has("body") ? response : response.set("body", "")));
}

const HEADERS = { map: "string" } as const;
const THROW_ON_ERROR = parameter("throw_on_error", "boolean", "boolean");
const RESPONSE = record({ body: "string", status: "integer" });
const REQUEST = record({
  url: "string",
  method: { optional: "string" },
  headers: { optional: HEADERS },
  body: { optional: "string" },
});

export const HTTP: LibraryModule = [
  ...withOptional(1, {
    name: "request",
    parameters: [
      text("url"),
      text("method"),
      map("headers", HEADERS),
      text("body", { optional: "string" }),
      THROW_ON_ERROR,
    ],
    returns: RESPONSE,
    effect: "io",
    call: (run, url, method = "GET", headers = ValueMap.EMPTY, body = null, throwOnError = true) =>
      requestMany(run, [ValueMap.of({ url, method, headers, body })], throwOnError)[0] as ValueMap,
  }),
  ...withOptional(1, {
    name: "request_many",
    parameters: [list("requests", { list: REQUEST }), THROW_ON_ERROR],
    returns: { list: RESPONSE },
    effect: "io",
    call: requestMany,
  }),
  {
    name: "fetch",
    parameters: [text("url")],
    returns: RESPONSE,
    effect: "io",
    portableSpelling: 'Http.request(url, "GET", Map.new(), "", false)',
    call: (run, url) => fetchMany(run, [url])[0] as ValueMap,
  },
  {
    name: "fetch_many",
    parameters: [list("urls", { list: "string" })],
    returns: { list: RESPONSE },
    effect: "io",
    portableSpelling: "Http.request_many([[url: first], [url: second]], false)",
    call: (run, urls) => fetchMany(run, asList(urls, "The argument of Http.fetch_many")),
  },
];
