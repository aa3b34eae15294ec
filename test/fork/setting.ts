import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { action, scratchFolder, source } from "../support/engine.js";
import { localNode } from "../testing/nodes.js";

export const COUNTER = source(
  "condition inherit: [content: true]",
  action("add(n)", 'State.set("count", State.get("count", 0) + n)'),
  'export fun count() do\n  State.get("count", 0)\nend',
);

export const REAL_ROUTES = /^\/api$/;
export const ALL_ROUTES = /./;
/** Its clock lets a test fork "now". */
const REAL_ROUTES_AND_CLOCK = /^\/(api|info)$/;

/** Shows some routes of a node. `proxy.fault(query, answer)` may change a reply, or take it over by returning a function. */
export async function proxyTo(node, routes = REAL_ROUTES_AND_CLOCK) {
  const { url: target } = await node.listen();
  const proxy = { requests: [], fault: undefined, faultOfGet: undefined };
  async function forward(request, response) {
    const body = await text(request);
    proxy.requests.push({ method: request.method, url: request.url, headers: request.headers, body });
    const [, path, query = ""] = /(\/\w+)(?:\?.*?(address=.*)?)?$/.exec(request.url);
    if (!routes.test(path)) return response.writeHead(404).end();
    const post = { method: "POST", headers: { "content-type": "application/json" }, body };
    const reply = await fetch(`${target}${path}?${query}`, body ? post : {});
    const answer = await reply.text();
    const changed = body ? proxy.fault?.(JSON.parse(body).query, answer) : proxy.faultOfGet?.(path);
    if (typeof changed === "function") changed(response);
    else response.writeHead(changed ? 200 : reply.status).end(changed || answer);
  }
  // A test may end, and close the upstream, while its fork still asks.
  const server = createServer((request, response) => forward(request, response).catch(() => response.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.close = () => server.close().closeAllConnections();
  onTestFinished(proxy.close);
  return { proxy, url: `http://127.0.0.1:${server.address().port}` };
}

export const status = (code) => (response) => response.writeHead(code).end();

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** A strict devnode behind a proxy. */
export async function upstreamNode({ routes, ...options } = {}) {
  const upstream = await localNode({ time: "2030-01-01", strict: true, ...options });
  const { proxy, url } = await proxyTo(upstream, routes);
  /** Forks the present, and moves the upstream on, so that what it does next comes after the fork. */
  async function fork(given = {}, rest = {}) {
    const node = await localNode({ fork: { url, cache: scratchFolder(), ...given }, ...rest });
    await upstream.advanceTime(1);
    return node;
  }
  const person = async (name, uco = 100) => {
    const account = upstream.account(name);
    await upstream.accounts[0].transfer(account, uco);
    return account;
  };
  return { upstream, proxy, url, fork, person };
}

export async function graphql(node, fields) {
  const { url } = await node.listen();
  const body = JSON.stringify({ query: `{ ${fields} }` });
  const reply = await fetch(`${url}/api`, { method: "POST", headers: { "content-type": "application/json" }, body });
  return reply.text();
}
