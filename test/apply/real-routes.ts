import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { rehearse } from "../../src/apply/apply-on-network.js";
import { createDevNode } from "../../src/testing/index.js";
import { loadSetUp } from "../../src/testing/set-up/load-set-up.js";

export const SEED = "5EC2E7".repeat(8);

const closers = [];
export const closeNetworks = () => Promise.all(closers.splice(0).map((close) => close()));

/**
 * A strict devnode on the system's time, of which only the real node's routes can be reached. `onSend(transaction)` runs
 * before each is passed on, and drops it by giving false.
 */
export async function networkOf() {
  const node = await createDevNode({ strict: true, clock: "running" });
  const { url: target, port = new URL(target).port } = await node.listen();
  const network = { node, bodies: [], sent: [], onSend: undefined };
  async function forward(request, response) {
    if (!/^\/api(\/rpc)?$/.test(request.url)) return response.writeHead(404).end();
    const body = await text(request);
    network.bodies.push(body);
    const { method, params } = JSON.parse(body);
    if (method === "send_transaction") {
      if ((await network.onSend?.(params.transaction)) === false) return response.end('{"result": {}}');
      network.sent.push(params.transaction);
    }
    const passed = await fetch(target + request.url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    response.writeHead(passed.status).end(await passed.text());
  }
  const server = createServer((request, response) => forward(request, response).catch(() => response.destroy()));
  server.on("upgrade", ({ url, rawHeaders }, client) => {
    if (!url.startsWith("/socket/")) return client.destroy();
    const inner = connect(Number(port), "127.0.0.1");
    inner.write(`GET ${url} HTTP/1.1\r\n${rawHeaders.map((part, at) => part + (at % 2 ? "\r\n" : ": ")).join("")}\r\n`);
    for (const [from, to] of [
      [client, inner],
      [inner, client],
    ])
      from.on("error", () => to.destroy()).pipe(to);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  closers.push(() => server.close().closeAllConnections(), node.close);
  const url = `http://127.0.0.1:${server.address().port}`;
  const deployer = node.account(SEED);
  await node.accounts[0].transfer(deployer, 1000);
  const options = { url, secret: { seed: SEED }, timeLimitSeconds: 20, progress() {} };
  return Object.assign(network, {
    url,
    deployer,
    rehearse: async (setUp, more = {}) => rehearse(await loadSetUp(setUp), { ...options, ...more }),
  });
}
