import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { DevnodeError } from "../support/errors.js";

/** What a path leads to. Any page may link to or embed the first two; a bare GET can change the chain in the third. */
export type Area = "node" | "pages" | "control";

export interface Allowances {
  /** Origins as `https://app.example`; `https://*.example` covers subdomains, and `*` everything. */
  readonly allowOrigins?: readonly string[];
  /** Host names, with the same wildcards. */
  readonly allowHosts?: readonly string[];
}

const LOOPBACK = /^(localhost\.?|.+\.localhost\.?|127(\.\d{1,3}){3}|\[::1\]|0\.0\.0\.0)$/;
const HOST_HEADER = /^(\[[0-9a-f:.]+\]|[a-z0-9_.-]+)(?::\d{1,5})?$/;
const CONTAINER_HOSTS = ["host.docker.internal", "host.containers.internal"];
const PAGE_OR_SCRIPT_REQUEST = new Set(["empty", "document"]);

function matches(pattern: string, text: string): boolean {
  const [start = "", end] = pattern.split("*");
  return end === undefined ? pattern === text : text.startsWith(start) && text.slice(start.length).endsWith(end);
}

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);
/** `URL.origin` is "null" for the schemes of browser extensions and app shells. */
const originOf = ({ protocol, host }: URL) => `${protocol}//${host}`;
const shown = (text: string) => text.slice(0, 200);

function readOrigin(given: string): string {
  const text = given.trim().toLowerCase();
  if (text === "*" || text === "null") return text;
  const url = parseUrl(text);
  if (url?.host && /^(\*\.)?[^*]+$/.test(url.host)) return originOf(url);
  throw new DevnodeError(
    "invalid_origin",
    `--allow-origin takes an origin such as https://app.example or http://192.168.1.5:5173, not "${given}"`,
  );
}

function readHost(given: string): string {
  const text = given.trim().toLowerCase();
  if (text === "*") return text;
  const wildcard = text.startsWith("*.") ? "*" : "";
  const [, name] = HOST_HEADER.exec(text.slice(wildcard.length)) ?? [];
  if (name) return wildcard + name;
  throw new DevnodeError("invalid_host", `--allow-host takes a host name such as dev.example, not "${given}"`);
}

function isBrowser({ "user-agent": agent = "" }: IncomingHttpHeaders): boolean {
  return agent.startsWith("Mozilla/") && !agent.includes("PowerShell");
}

function foreignPage(origin: string): DevnodeError {
  const message = `Pages from ${shown(origin)} may not use this node. If that page is yours, start devnode with --allow-origin ${shown(origin)}`;
  return new DevnodeError("origin_not_allowed", message);
}

function crossSite(what: string): DevnodeError {
  const advice =
    "Call it with curl, or with fetch from a page on localhost. Pages elsewhere need --allow-origin with their origin.";
  return new DevnodeError("cross_site_request", `A control route does not answer ${what}. ${advice}`);
}

/** Keeps out web pages that are not the user's own. It is no defence against programs that can reach the port. */
export class Guard {
  private readonly origins: readonly string[];
  private readonly hosts: readonly string[];

  /** Throws a `DevnodeError` for an allowance that is malformed. */
  constructor(
    boundHost: string,
    private readonly hostsSites: () => boolean,
    { allowOrigins = [], allowHosts = [] }: Allowances = {},
  ) {
    const own = hostname().toLowerCase();
    this.origins = allowOrigins.map(readOrigin);
    this.hosts = [own, `${own}.local`, boundHost.toLowerCase(), ...CONTAINER_HOSTS, ...allowHosts.map(readHost)];
  }

  /** Why a request may not go on, if it may not. */
  refusal(headers: IncomingHttpHeaders, area: Area): DevnodeError | undefined {
    // Only HTTP/1.0 may leave the header out, and no browser does.
    const { host: header = "localhost", origin } = headers;
    const [, host] = HOST_HEADER.exec(header.toLowerCase()) ?? [];
    if (host === undefined || !this.isOwnHost(host)) {
      const name = shown(host ?? header);
      const message = `The host "${name}" is not this machine's. If it is, start devnode with --allow-host ${name}`;
      return new DevnodeError("host_not_allowed", message);
    }
    if (origin === undefined) return area === "control" ? this.refusalWithoutOrigin(headers, host) : undefined;
    // Hosted sites run in a sandbox, which has no origin. Any page can say the same, so it counts only if there is one.
    if (origin === "null" && area === "node" && this.hostsSites()) return undefined;
    return this.isOwnPage(origin, host) ? undefined : foreignPage(origin);
  }

  /** DNS rebinding needs a name that an outsider can register, which an IP address or a single label is not. */
  private isOwnHost(host: string): boolean {
    if (LOOPBACK.test(host) || !host.includes(".") || isIP(host.replace(/^\[|\]$/g, "")) !== 0) return true;
    return this.hosts.some((pattern) => matches(pattern, host));
  }

  private isListed(origin: string): boolean {
    return this.origins.some((pattern) => matches(pattern, origin.toLowerCase()));
  }

  private isOwnPage(origin: string, host: string): boolean {
    const page = parseUrl(origin)?.hostname;
    return (page !== undefined && (LOOPBACK.test(page) || page === host)) || this.isListed(origin);
  }

  /** Browsers send no `Origin` with an image, a link or any other plain GET. */
  private refusalWithoutOrigin(headers: IncomingHttpHeaders, host: string): DevnodeError | undefined {
    const { "sec-fetch-site": site, accept, referer } = headers;
    const destination = headers["sec-fetch-dest"] ?? (accept?.startsWith("image/") ? "image" : "empty");
    if (`${headers["sec-purpose"] ?? headers.purpose}`.includes("prefetch")) return crossSite("a browser's prefetch");
    const page = referer === undefined ? undefined : parseUrl(referer);
    const origin = page && originOf(page);
    if (this.isListed(origin ?? "")) return undefined;
    const isDirect = site === "none" || site === "same-origin";
    if (origin && !isDirect && !this.isOwnPage(origin, host)) return foreignPage(origin);
    // Even the user's own page may show an image whose address a stranger chose.
    if (!PAGE_OR_SCRIPT_REQUEST.has(String(destination))) return crossSite("an image, a script tag or a frame");
    if (origin || isDirect || site === "same-site") return undefined;
    if (site !== undefined) return crossSite("a request that another site set off");
    // Browsers send Sec-Fetch headers only to HTTPS and to localhost.
    return isBrowser(headers) ? crossSite("a browser that does not say which page is asking") : undefined;
  }
}
