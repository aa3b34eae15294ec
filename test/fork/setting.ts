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

/** A devnode behind a proxy. `proxy.fault(query, answer)` may change a reply, or take it over by returning a function. */
export async function upstreamNode(options = {}) {
  const upstream = await localNode({ time: "2030-01-01", strict: true, ...options });
  const { url: target } = await upstream.listen();
  const proxy = { requests: [], fault: undefined };
  async function forward(request, response) {
    const body = await text(request);
    proxy.requests.push({ method: request.method, url: request.url, headers: request.headers, body });
    const headers = { "content-type": "application/json" };
    const path = request.url.replace(/^.*(\/\w+)(\?.*)?$/, "$1");
    const answer = await (await fetch(target + path, body ? { method: "POST", headers, body } : {})).text();
    const changed = (body && proxy.fault?.(JSON.parse(body).query, answer)) || answer;
    if (typeof changed === "function") changed(response);
    else response.end(changed);
  }
  // A test may end, and close the upstream, while its fork still asks.
  const server = createServer((request, response) => forward(request, response).catch(() => response.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.close = () => server.close().closeAllConnections();
  onTestFinished(proxy.close);
  const url = `http://127.0.0.1:${server.address().port}`;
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
