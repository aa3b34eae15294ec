import { setMaxListeners } from "node:events";
import type { IncomingMessage } from "node:http";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { bytesToText } from "../protocol/value/text.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { DevnodeError, messageOf } from "../support/errors.js";
import { after, sleep } from "../support/timers.js";
import { Endpoint, type Headers } from "./endpoint.js";
import { withinRate } from "./rate-limit.js";

const TIMEOUT_MS = 8000;
const QUICK_TIMEOUT_MS = 2000;
const FIRST_PAUSE_MS = 150;
const MAX_PAUSE_MS = 5000;
/** A request is given up when its failures weigh this much. */
const PATIENCE = 10;
const WEIGHTS = { refused: 1, broken: 2, silent: 4 };
const MAX_ANSWER_BYTES = 32 * 1024 * 1024;

export class ForkError extends DevnodeError {
  constructor(message: string) {
    super("fork_failed", message);
  }
}

/** A failure that may pass. */
export class Setback extends Error {
  constructor(
    message: string,
    readonly kind: keyof typeof WEIGHTS = "broken",
    readonly pauseMs = 0,
  ) {
    super(message);
  }
}

export interface Asking<T> {
  /** For errors: "the chain 0000…". */
  readonly what: string;
  /** Gets the reply's JSON, and throws a `Setback` if that makes no sense. */
  read(reply: ValueMap): T;
  /** Gives the result for an HTTP status that is an answer here, and undefined for any other. */
  readonly onStatus?: ((status: number) => T | undefined) | undefined;
  /** Makes it one short try. */
  readonly hurry?: boolean;
}

async function readBody(response: IncomingMessage): Promise<Value | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) throw new ForkError(`its answer is over ${MAX_ANSWER_BYTES} bytes`);
    chunks.push(chunk);
  }
  return tryParseJson(bytesToText(Buffer.concat(chunks)));
}

/** The one client of a real node. It keeps the node's rate, tries again what may pass, and names no secret. */
export class Upstream {
  readonly endpoint: Endpoint;
  #forbidden: string | undefined;
  readonly #closing = new AbortController();

  constructor(url: string, headers?: Headers) {
    this.endpoint = new Endpoint(url, headers);
    // Each request under way listens.
    setMaxListeners(0, this.#closing.signal);
  }

  /** Sends GraphQL fields. */
  query<T>(fields: string, asking: Asking<T>): Promise<T> {
    return this.request("/api", JSON.stringify({ query: `query { ${fields} }` }), asking);
  }

  /** Without a body it is a GET. It may be sent more than once. Throws `ForkError`. */
  async request<T>(route: string, body: string | undefined, asking: Asking<T>): Promise<T> {
    const { endpoint } = this;
    for (let weight = 0, pauseMs = FIRST_PAUSE_MS; ; pauseMs *= 2) {
      try {
        if (this.#forbidden) throw new ForkError(this.#forbidden);
        return await withinRate(endpoint.origin, () => this.send(route, body, asking));
      } catch (error) {
        if (this.#closing.signal.aborted) throw new DevnodeError("closed", "The node is closed");
        if (!(error instanceof Setback || error instanceof ForkError)) throw error;
        weight += error instanceof Setback && !asking.hurry ? WEIGHTS[error.kind] : PATIENCE;
        if (weight >= PATIENCE) {
          const cause = endpoint.withoutSecrets(error.message).slice(0, 300);
          throw new ForkError(`Cannot read ${asking.what} from the forked network at ${endpoint.origin}: ${cause}`);
        }
        await sleep(Math.min(Math.max(pauseMs, (error as Setback).pauseMs), MAX_PAUSE_MS));
      }
    }
  }

  /** Makes every request fail at once, for this reason. */
  forbid(reason: string): void {
    this.#forbidden = reason;
  }

  close(): void {
    this.#closing.abort();
  }

  private async send<T>(route: string, body: string | undefined, { read, onStatus, hurry }: Asking<T>): Promise<T> {
    const { status, pauseMs, reply } = await this.exchange(route, body, hurry ? QUICK_TIMEOUT_MS : TIMEOUT_MS);
    if (reply instanceof ValueMap) return read(reply);
    if (status === 200) throw new Setback("its answer is not that of a GraphQL server");
    const answer = onStatus?.(status);
    if (answer !== undefined) return answer;
    if (status === 429) throw new Setback("it keeps answering 429, too many requests", "refused", pauseMs);
    if (status === 401 || status === 403)
      throw new ForkError(`it answers HTTP ${status}. Does it want a password or a header?`);
    throw status >= 500 ? new Setback(`it answers HTTP ${status}`) : new ForkError(`it answers HTTP ${status}`);
  }

  private async exchange(route: string, body: string | undefined, timeoutMs: number) {
    const ending = new AbortController();
    const end = () => ending.abort();
    const timer = after(timeoutMs, end);
    this.#closing.signal.addEventListener("abort", end);
    try {
      this.#closing.signal.throwIfAborted();
      const response = await this.endpoint.request(route, body, ending.signal);
      const { statusCode: status = 0 } = response;
      const pauseMs = 1000 * Number(response.headers["retry-after"]) || 0;
      return { status, pauseMs, reply: status === 200 ? await readBody(response) : undefined };
    } catch (error) {
      if (error instanceof DevnodeError) throw error;
      if (ending.signal.aborted) throw new Setback(`it gave no answer within ${timeoutMs / 1000} seconds`, "silent");
      throw new Setback(messageOf(error) || String((error as NodeJS.ErrnoException).code));
    } finally {
      timer.cancel();
      end();
      this.#closing.signal.removeEventListener("abort", end);
    }
  }
}
