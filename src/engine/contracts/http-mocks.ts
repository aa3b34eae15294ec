import { type HttpOutcome, type HttpRequest, MAX_RESPONSE_BYTES } from "../../protocol/contract/host.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { byteLength } from "../../protocol/value/text.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { messageOf } from "../../support/errors.js";
import { changeSettings, type HttpMock } from "../workspace/settings.js";
import type { Workspace } from "../workspace/workspace.js";
import { answerFromNetwork, type HttpAnswer, refusedScheme, TOO_LARGE, withinTimeLimit } from "./http.js";

type Response = Pick<HttpMock, "status" | "body" | "fault">;
export type Responder = (request: HttpRequest) => Response | Promise<Response>;

/** An answer, or the way to one that must be waited for. */
export type PlannedAnswer = HttpAnswer | (() => Promise<HttpAnswer>);

function matchesUrl(pattern: string, url: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return pattern === url;
  let position = first.length;
  for (const part of rest) {
    const found = url.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return url.startsWith(first) && url.endsWith(last) && position <= url.length - last.length;
}

/** A map may have further keys, and a list further items at its end. */
function isPartOf(part: Value, whole: Value | undefined): boolean {
  if (isList(part)) return isList(whole) && part.every((item, at) => isPartOf(item, whole[at]));
  if (part instanceof ValueMap) {
    return whole instanceof ValueMap && part.entries().every(([key, field]) => isPartOf(field, whole.get(key)));
  }
  const areNumbers = [part, whole].every((each) => typeof each === "number" || typeof each === "bigint");
  return areNumbers ? !((part as number) < (whole as number) || (part as number) > (whole as number)) : part === whole;
}

function matchesBody(match: string, body: string): boolean {
  if (body.includes(match)) return true;
  const [part, whole] = [tryParseJson(match), tryParseJson(body)];
  if (!isList(part) && !(part instanceof ValueMap)) return false;
  // A JSON-RPC batch is a list of requests.
  return isPartOf(part, whole) || (isList(whole) && whole.some((item) => isPartOf(part, item)));
}

export const isForSameRequests = (a: HttpMock, b: HttpMock) =>
  a.url === b.url && a.method === b.method && a.match === b.match;

function outcomeOf({ fault, status = 200, body = "" }: Response): HttpOutcome {
  if (fault) return { fault, message: "as the mock asks" };
  return byteLength(body) > MAX_RESPONSE_BYTES ? TOO_LARGE : { status, body };
}

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Decides who answers a contract's request: a mock, the network, or nobody. */
export class HttpMocks {
  private readonly responders = new Map<number, Responder>();

  constructor(private readonly workspace: Workspace) {}

  /** Returns the number that a mock names it by. Call it within a turn. */
  addResponder(responder: Responder): number {
    const { store } = this.workspace;
    // A stored mock may still name one of an earlier process.
    const id = (store.meta<number>("responders") ?? 0) + 1;
    store.setMeta("responders", id);
    this.responders.set(id, responder);
    return id;
  }

  /** A dry run passes false for `counts`, and uses up no mock. */
  plan(request: HttpRequest, counts: boolean): PlannedAnswer {
    const refused = refusedScheme(request);
    if (refused) return { mocked: false, outcome: refused };
    const { httpMocks, httpNetwork } = this.workspace.settings;
    const matching = httpMocks.filter((mock) => this.objections(mock, request).length === 0);
    const last = matching.at(-1);
    const mock = last && (matching.find((each) => each.times && isForSameRequests(each, last)) ?? last);
    if (mock) return this.use(mock, request, counts);
    const nearest = this.nearest(request);
    if (httpNetwork) return async () => ({ mocked: false, outcome: await answerFromNetwork(request), nearest });
    const message = `no mock answers it, and the network is switched off${nearest ? `. The nearest mock is ${nearest}` : ""}`;
    return { mocked: false, outcome: { fault: "forbidden", message }, nearest };
  }

  private use(mock: HttpMock, request: HttpRequest, counts: boolean): PlannedAnswer {
    const { workspace } = this;
    const { times, responder } = mock;
    if (times && counts) {
      const httpMocks = workspace.settings.httpMocks.map((each) =>
        each === mock ? { ...mock, times: times - 1 } : each,
      );
      workspace.setSettings(changeSettings(workspace.settings, { httpMocks }));
    }
    const respond = responder === undefined ? undefined : this.responders.get(responder);
    if (!respond) return { mocked: true, outcome: outcomeOf(mock) };
    const ask = async (): Promise<HttpOutcome> => {
      try {
        return outcomeOf(await respond(request));
      } catch (error) {
        return { fault: "unreachable", message: `the mock's function threw: ${messageOf(error)}` };
      }
    };
    return async () => ({ mocked: true, outcome: await withinTimeLimit(ask()) });
  }

  /** Why a mock does not answer a request, the weightiest reason first. */
  private objections({ url, method, match, times, responder }: HttpMock, request: HttpRequest): string[] {
    if (!matchesUrl(url, request.url)) return ["its URL differs"];
    return [
      method !== undefined && method !== request.method && "its method differs",
      match !== undefined && !matchesBody(match, request.body ?? "") && "the request's body does not hold its match",
      times === 0 && "it is used up",
      responder !== undefined && !this.responders.has(responder) && "its function was in another process",
    ].filter((objection) => objection !== false);
  }

  private nearest(request: HttpRequest): string | undefined {
    const closeness = (mock: HttpMock) =>
      matchesUrl(mock.url, request.url)
        ? request.url.length + 10 - this.objections(mock, request).length
        : sharedStart(mock.url, request.url);
    const mock = this.workspace.settings.httpMocks.toSorted((a, b) => closeness(a) - closeness(b)).at(-1);
    if (!mock) return undefined;
    const name = [mock.method, mock.url, mock.match !== undefined && `matching ${mock.match.slice(0, 200)}`];
    return `${name.filter(Boolean).join(" ")}: ${this.objections(mock, request).join(", and ")}`;
  }
}
