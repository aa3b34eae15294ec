import type { HttpOutcome, HttpRequest } from "../../protocol/contract/host.js";
import { MAX_RESPONSE_BYTES } from "../../protocol/contract/host.js";
import { byteLength, bytesToText, textToBytes } from "../../protocol/text.js";
import { messageOf } from "../../support/errors.js";
import type { HttpMock, Settings } from "../workspace/settings.js";

const TIMEOUT_MS = 2000;
const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

const TOO_LARGE: HttpOutcome = { fault: "too_large", message: `the response is over ${MAX_RESPONSE_BYTES} bytes` };

export interface HttpAnswer {
  readonly outcome: HttpOutcome;
  readonly mocked: boolean;
}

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

function mockedOutcome({ fault, status = 200, body = "" }: HttpMock): HttpOutcome {
  if (fault) return { fault, message: "as the mock asks" };
  return byteLength(body) > MAX_RESPONSE_BYTES ? TOO_LARGE : { status, body };
}

/** The answer to a request that need not or may not reach the network. */
export function answerLocally({ url, method }: HttpRequest, settings: Settings): HttpAnswer | undefined {
  const target = URL.canParse(url) ? new URL(url) : undefined;
  if (target?.protocol !== "https:" && !(target?.protocol === "http:" && LOOPBACK.test(target.hostname))) {
    return {
      mocked: false,
      outcome: { fault: "not_https", message: "only HTTPS, or HTTP to this machine, is allowed" },
    };
  }
  const mock = settings.httpMocks.findLast((each) => (each.method ?? method) === method && matchesUrl(each.url, url));
  if (mock) return { mocked: true, outcome: mockedOutcome(mock) };
  if (settings.httpNetwork) return undefined;
  return {
    mocked: false,
    outcome: { fault: "forbidden", message: "no mock answers it, and the network is switched off" },
  };
}

/** Makes the request on a connection of its own, without following a redirect. It never rejects. */
export async function answerFromNetwork({ url, method, headers, body }: HttpRequest): Promise<HttpAnswer> {
  const target = new URL(url);
  const { request } = target.protocol === "https:" ? await import("node:https") : await import("node:http");
  const abort = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const outcome = await new Promise<HttpOutcome>((resolve, reject) => {
    timer = setTimeout(() => resolve({ fault: "timeout", message: `no answer within ${TIMEOUT_MS} ms` }), TIMEOUT_MS);
    const bytes = body === null ? undefined : textToBytes(body);
    const outgoing = request(target, { method, headers, agent: false, signal: abort.signal }, (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > MAX_RESPONSE_BYTES) resolve(TOO_LARGE);
        else chunks.push(chunk);
      });
      response.on("end", () => resolve({ status: response.statusCode ?? 0, body: bytesToText(Buffer.concat(chunks)) }));
      response.on("error", reject);
    });
    if (bytes) outgoing.setHeader("content-length", bytes.length);
    outgoing.on("error", reject).end(bytes);
  }).catch((error: unknown): HttpOutcome => ({ fault: "unreachable", message: messageOf(error) }));
  clearTimeout(timer);
  abort.abort();
  return { outcome, mocked: false };
}
