import { setMaxListeners } from "node:events";
import type { IncomingMessage } from "node:http";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { bytesToText } from "../protocol/value/text.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { DevnodeError, messageOf } from "../support/errors.js";
import { after, sleep } from "../support/timers.js";

/** The real node allows 20 requests a second. */
const REQUESTS_PER_WINDOW = 18;
const WINDOW_MS = 1000;
const TIMEOUT_MS = 8000;
const QUICK_TIMEOUT_MS = 2000;
const FIRST_PAUSE_MS = 150;
const MAX_PAUSE_MS = 5000;
/** A request is given up when its failures weigh this much. */
const PATIENCE = 10;
const WEIGHTS = { refused: 1, broken: 2, silent: 4 };
const MAX_ANSWER_BYTES = 32 * 1024 * 1024;
const SHORTEST_SECRET = 4;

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

/** By origin, since all the forks of a process share its limit. */
const recentRequests = new Map<string, number>();

async function withinRate<T>(origin: string, request: () => Promise<T>): Promise<T> {
  const count = (change: number) => recentRequests.set(origin, (recentRequests.get(origin) ?? 0) + change);
  while ((recentRequests.get(origin) ?? 0) >= REQUESTS_PER_WINDOW) await sleep(20);
  count(1);
  // The window starts at the answer, since the request may have been slow to arrive.
  return request().finally(() => after(WINDOW_MS, () => count(-1)));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function readBody(response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) throw new ForkError(`its answer is over ${MAX_ANSWER_BYTES} bytes`);
    chunks.push(chunk);
  }
  return bytesToText(Buffer.concat(chunks));
}

/** The node that is forked. It is only ever read, and only its origin is ever shown: the rest of a URL may be a secret. */
export class Upstream {
  readonly origin: string;
  /** What tells it from other networks at its origin. */
  readonly path: string;
  readonly hasSecrets: boolean;
  readonly #url: URL;
  readonly #secrets: string[];
  #forbidden: string | undefined;
  readonly #closing = new AbortController();

  constructor(given: string) {
    const url = URL.canParse(given.trim()) ? new URL(given.trim()) : undefined;
    if (url?.protocol !== "http:" && url?.protocol !== "https:") {
      const message = "The network to fork must be a node's URL, such as https://testnet.archethic.net";
      throw new DevnodeError("invalid_url", message);
    }
    this.#url = url;
    // Each request under way listens.
    setMaxListeners(0, this.#closing.signal);
    this.origin = url.origin;
    this.path = url.pathname.replace(/(\/api)?\/*$/, "");
    const parts = [url.username, url.password, ...url.search.split(/[?&=]/), ...this.path.split("/")];
    const basic = url.username && btoa(unescape(`${url.username}:${url.password}`));
    this.#secrets = [basic, ...parts, ...parts.map(decoded)].filter((part) => part.length >= SHORTEST_SECRET);
    this.hasSecrets = Boolean(url.username || url.password || url.search || this.path);
  }

  /** `read` gets a GraphQL reply, and throws a `Setback` if that makes no sense. In a `hurry` there is one short try. */
  async query<T>(what: string, query: string, read: (reply: ValueMap) => T, hurry = false): Promise<T> {
    for (let weight = 0, pauseMs = FIRST_PAUSE_MS; ; pauseMs *= 2) {
      try {
        const reply = await this.send("/api", JSON.stringify({ query: `query { ${query} }` }), hurry);
        if (!(reply instanceof ValueMap)) throw new Setback("its answer is not that of a GraphQL server");
        return read(reply);
      } catch (error) {
        if (this.#closing.signal.aborted) throw new DevnodeError("closed", "The node is closed");
        if (!(error instanceof Setback || error instanceof ForkError)) throw error;
        weight += error instanceof Setback && !hurry ? WEIGHTS[error.kind] : PATIENCE;
        if (weight >= PATIENCE) {
          const cause = this.#secrets.reduce((text, secret) => text.replaceAll(secret, "…"), error.message);
          throw new ForkError(`Cannot read ${what} from the forked network at ${this.origin}: ${cause.slice(0, 300)}`);
        }
        await sleep(Math.min(Math.max(pauseMs, (error as Setback).pauseMs), MAX_PAUSE_MS));
      }
    }
  }

  /** In Unix seconds, if the upstream is a devnode, whose clock need not be the system's. */
  async ownClock(): Promise<{ time: number; isRunning: boolean } | undefined> {
    const info = await this.send("/info", undefined, true).catch(() => undefined);
    if (!(info instanceof ValueMap) || info.get("name") !== "archethic-devnode") return undefined;
    const chain = info.get("chain");
    const time = chain instanceof ValueMap ? chain.get("time") : undefined;
    return typeof time === "bigint" ? { time: Number(time), isRunning: info.get("clock") !== "manual" } : undefined;
  }

  /** Makes every request fail at once, for this reason. */
  forbid(reason: string): void {
    this.#forbidden = reason;
  }

  close(): void {
    this.#closing.abort();
  }

  private async send(route: string, body: string | undefined, hurry: boolean): Promise<Value | undefined> {
    if (this.#forbidden) throw new ForkError(this.#forbidden);
    const target = new URL(this.#url);
    target.pathname = this.path + route;
    const { request } = target.protocol === "https:" ? await import("node:https") : await import("node:http");
    return withinRate(this.origin, async () => {
      const timeoutMs = hurry ? QUICK_TIMEOUT_MS : TIMEOUT_MS;
      const ending = new AbortController();
      const end = () => ending.abort();
      const timer = after(timeoutMs, end);
      this.#closing.signal.addEventListener("abort", end);
      try {
        this.#closing.signal.throwIfAborted();
        const headers = { "content-type": "application/json", accept: "application/json" };
        const options = { method: body ? "POST" : "GET", headers, agent: false, signal: ending.signal };
        const response = await new Promise<IncomingMessage>((resolve, reject) => {
          request(target, options, resolve).on("error", reject).end(body);
        });
        const { statusCode: status = 0 } = response;
        if (status === 200) return tryParseJson(await readBody(response));
        const pauseMs = 1000 * Number(response.headers["retry-after"]) || 0;
        if (status === 429) throw new Setback("it keeps answering 429, too many requests", "refused", pauseMs);
        throw status >= 500 ? new Setback(`it answers HTTP ${status}`) : new ForkError(`it answers HTTP ${status}`);
      } catch (error) {
        if (error instanceof Setback || error instanceof ForkError) throw error;
        if (ending.signal.aborted) throw new Setback(`it gave no answer within ${timeoutMs / 1000} seconds`, "silent");
        throw new Setback(messageOf(error) || String((error as NodeJS.ErrnoException).code));
      } finally {
        timer.cancel();
        end();
        this.#closing.signal.removeEventListener("abort", end);
      }
    });
  }
}
