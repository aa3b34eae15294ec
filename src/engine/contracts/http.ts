import type { HttpOutcome, HttpRequest } from "../../protocol/contract/host.js";
import { MAX_RESPONSE_BYTES } from "../../protocol/contract/host.js";
import { bytesToText, textToBytes } from "../../protocol/value/text.js";
import { messageOf } from "../../support/errors.js";
import { after } from "../../support/timers.js";

const TIMEOUT_MS = 2000;
const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

export const TOO_LARGE: HttpOutcome = {
  fault: "too_large",
  message: `the response is over ${MAX_RESPONSE_BYTES} bytes`,
};

export interface HttpAnswer {
  readonly outcome: HttpOutcome;
  readonly mocked: boolean;
  /** If no mock answered: the one that came nearest, and why it did not. */
  readonly nearest?: string;
}

export function refusedScheme({ url }: HttpRequest): HttpOutcome | undefined {
  const target = URL.canParse(url) ? new URL(url) : undefined;
  if (target?.protocol === "https:" || (target?.protocol === "http:" && LOOPBACK.test(target.hostname)))
    return undefined;
  return { fault: "not_https", message: "only HTTPS, or HTTP to this machine, is allowed" };
}

export function withinTimeLimit(outcome: Promise<HttpOutcome>): Promise<HttpOutcome> {
  return new Promise((resolve) => {
    const limit = after(TIMEOUT_MS, () => resolve({ fault: "timeout", message: `no answer within ${TIMEOUT_MS} ms` }));
    void outcome.then(resolve).finally(() => limit.cancel());
  });
}

/** Makes the request on a connection of its own, without following a redirect. It never rejects. */
export async function answerFromNetwork({ url, method, headers, body }: HttpRequest): Promise<HttpOutcome> {
  const target = new URL(url);
  const { request } = target.protocol === "https:" ? await import("node:https") : await import("node:http");
  const abort = new AbortController();
  const asking = new Promise<HttpOutcome>((resolve, reject) => {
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
  const outcome = await withinTimeLimit(asking);
  abort.abort();
  return outcome;
}
