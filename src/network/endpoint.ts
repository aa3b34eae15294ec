import type { Agent, IncomingMessage } from "node:http";
import { unescape as decoded } from "node:querystring";
import type { WebSocket } from "ws";
import { sha256Hex } from "../protocol/crypto/hash.js";
import { DevnodeError } from "../support/errors.js";
import { lazyRequire } from "../support/lazy.js";

export type Headers = Readonly<Record<string, string>>;

const ws = lazyRequire<typeof import("ws")>("ws");

const MAX_FRAME_BYTES = 1024 * 1024;
const SHORTEST_SECRET = 4;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~\x80-\xff]*$/;
/** Such a header says who asks, and not which network answers. */
const CREDENTIAL = /auth|cookie|key|password|secret|token/;

const shortHash = (text: string) => sha256Hex(text).slice(0, 8);

/** A mistyped header is likely to hold its secret in the wrong place, so no part of it is quoted. */
function checkedHeaders(given: Headers): [string, string][] {
  return Object.entries(given).map(([name, value], at) => {
    if (HEADER_NAME.test(name) && typeof value === "string" && HEADER_VALUE.test(value))
      return [name.toLowerCase(), value.trim()];
    const message = `Header ${at + 1} for the network must have a name without spaces, and one line of text as its value`;
    throw new DevnodeError("invalid_parameter", message);
  });
}

/** As curl chooses it: by HTTPS_PROXY or HTTP_PROXY, unless NO_PROXY names the host. */
async function proxyFor(target: URL): Promise<Agent | false> {
  const proxy = (await import("proxy-from-env")).getProxyForUrl(target.origin);
  if (proxy === "") return false;
  if (!/^https?:/.test(proxy) || !URL.canParse(proxy))
    throw new DevnodeError("invalid_url", "HTTPS_PROXY, HTTP_PROXY or ALL_PROXY must be an http or https URL");
  if (target.protocol === "https:") return new (await import("https-proxy-agent")).HttpsProxyAgent(proxy);
  return new (await import("http-proxy-agent")).HttpProxyAgent(proxy);
}

/** Where a node is, and how to be let in. Only its origin is ever shown: the rest may be a secret. */
export class Endpoint {
  readonly origin: string;
  /** Hashes of what tells it from other networks at its origin: its path, and its query and headers. Empty for none. */
  readonly pathHash: string;
  readonly queryHash: string;
  readonly hasSecrets: boolean;
  readonly #url: URL;
  readonly #headers: Headers;
  readonly #secrets: string[];

  constructor(given: string, headers: Headers = {}) {
    const url = URL.canParse(given.trim()) ? new URL(given.trim()) : undefined;
    if (url?.protocol !== "http:" && url?.protocol !== "https:") {
      const message = "The network must be a node's URL, such as https://testnet.archethic.net";
      throw new DevnodeError("invalid_url", `${message}. In a password, write / as %2F, ? as %3F and # as %23.`);
    }
    const { origin, username, password, search } = url;
    const path = url.pathname.replace(/(\/api)?\/*$/, "");
    const sent = checkedHeaders(headers);
    const choosing = sent.filter(([name]) => !CREDENTIAL.test(name)).sort();
    if (username || password)
      sent.unshift(["authorization", `Basic ${Buffer.from(decoded(`${username}:${password}`)).toString("base64")}`]);
    const values = sent.flatMap(([, value]) => [value, ...value.split(/[\s;,=]+/)]);
    const parts = [username, password, ...search.split(/[?&=]/), ...path.split("/"), ...values];
    this.origin = origin;
    this.pathHash = path && shortHash(path);
    this.queryHash = search || choosing.length > 0 ? shortHash(JSON.stringify([search, choosing])) : "";
    this.hasSecrets = Boolean(search || path) || sent.length > 0;
    this.#url = new URL(`${origin}${path}/${search}`);
    this.#headers = Object.fromEntries(sent);
    this.#secrets = [...parts, ...parts.map(decoded)]
      .filter((part) => part.length >= SHORTEST_SECRET)
      .sort((a, b) => b.length - a.length);
  }

  /** The same for two endpoints of one origin only if they lead to one network. */
  get network(): string {
    return this.pathHash + (this.queryHash && `-${this.queryHash}`);
  }

  /** For what a server says, which may repeat the request. */
  withoutSecrets(text: string): string {
    return this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, "…"), text);
  }

  /** `route` may have a query of its own. With a body it is a POST of JSON. */
  async request(route: string, body: string | undefined, signal: AbortSignal): Promise<IncomingMessage> {
    const target = this.urlOf(route);
    const { request } = target.protocol === "https:" ? await import("node:https") : await import("node:http");
    const headers = { "content-type": "application/json", accept: "application/json", ...this.#headers };
    const options = { method: body ? "POST" : "GET", headers, agent: await proxyFor(target), signal };
    return new Promise((resolve, reject) => {
      request(target, options, resolve).on("error", reject).end(body);
    });
  }

  /** A WebSocket that is still opening. */
  async socket(route: string): Promise<WebSocket> {
    const target = this.urlOf(route);
    return new (ws().WebSocket)(target, {
      headers: this.#headers,
      agent: await proxyFor(target),
      maxPayload: MAX_FRAME_BYTES,
    });
  }

  private urlOf(route: string): URL {
    const [path = "", query] = route.split("?");
    const target = new URL(this.#url);
    target.pathname += path.slice(1);
    if (query) target.search += `${target.search && "&"}${query}`;
    return target;
  }
}
