import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../support/engine.js";
import { openServer, startServer } from "../support/server.js";
import { connect, dial, handshake } from "./socket-client.js";

async function occupy(port = 0, host = "127.0.0.1") {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const free = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(free);
  return { port: server.address().port, free };
}

const hasIpv6 = await new Promise((resolve) => {
  const probe = createServer().on("error", () => resolve(false));
  probe.listen(0, "::1", () => probe.close(() => resolve(true)));
});

function rawRequest({ url }, options, body = "") {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, ...options }, async (response) =>
      resolve({ status: response.statusCode, body: Buffer.concat(await response.toArray()).toString() }),
    );
    outgoing.on("error", reject).end(body);
  });
}

test("the node port serves the same node, and the wallet has its own", async () => {
  const any = { port: 0, required: true };
  const server = await startServer({}, { nodePort: any, walletPort: any });
  expect(new Set([server.url, server.nodeUrl, server.walletUrl].map((url) => new URL(url).port)).size).toBe(3);
  await fetch(`${server.nodeUrl}/emit_kb?n=2`);
  expect(await server.get("/info")).toMatchObject({
    chain: { height: 2 },
    url: server.url,
    node_url: server.nodeUrl,
    wallet_url: server.walletUrl,
  });
  expect(await (await fetch(`${server.nodeUrl}/up`)).text()).toBe("up");
  expect((await fetch(`${server.walletUrl.replace("ws", "http")}/status`)).status).toBe(426);
});

test.runIf(hasIpv6)("localhost works in both families, and a port held in either is busy", async () => {
  const server = await startServer();
  expect((await fetch(`http://[::1]:${new URL(server.url).port}/status`)).status).toBe(200);
  const { port } = await occupy(0, "::1");
  await expect(openServer({}, { port })).rejects.toMatchObject({ code: "port_in_use" });
});

test("a busy default port is a warning", async () => {
  const busy = { port: (await occupy()).port, required: false };
  const server = await startServer({}, { nodePort: busy, walletPort: busy });
  expect([server.nodeUrl, server.walletUrl]).toEqual([undefined, undefined]);
  expect(server.warnings).toEqual([expect.stringContaining("--node-port"), expect.stringContaining("--wallet-port")]);
  expect((await server.get("/status")).result).toBe("ok");
});

test("a busy port that was asked for is an error that leaves nothing listening", async () => {
  const busy = await occupy();
  const main = await occupy();
  await main.free();
  await expect(
    openServer({}, { port: main.port, walletPort: { port: busy.port, required: true } }),
  ).rejects.toMatchObject({
    code: "port_in_use",
    message: expect.stringMatching(new RegExp(`${busy.port}.*--wallet-port`)),
  });
  expect((await occupy(main.port)).port).toBe(main.port);
});

test("closing ends the sockets and frees the port", async () => {
  const server = await openServer();
  const { socket } = await connect(server);
  const [[code]] = await Promise.all([once(socket, "close"), server.close()]);
  expect(code).toBe(1001);
  const port = Number(new URL(server.url).port);
  expect((await occupy(port)).port).toBe(port);
});

test("a request that offers HTTP/2 is answered in HTTP/1", async () => {
  const headers = { connection: "Upgrade", upgrade: "h2c", "content-type": "application/json" };
  const reply = await rawRequest(await startServer(), { method: "POST", path: "/emit_kb", headers }, '{"n":3}');
  expect(JSON.parse(reply.body).chain.height).toBe(3);
});

test("there are sockets only where they belong", async () => {
  const { url } = await startServer();
  for (const path of ["/", "/status", "/compiler/version"])
    expect(await handshake(dial(url + path))).toMatchObject({ status: 404 });
});

test("the dashboard's page answers for every view, and no file outside its folder is served", async () => {
  const root = scratchFolder();
  const dashboardFolder = join(root, "web");
  mkdirSync(join(dashboardFolder, "assets"), { recursive: true });
  writeFileSync(join(dashboardFolder, "index.html"), "<p>page");
  writeFileSync(join(dashboardFolder, "assets", "app-1.js"), "script");
  writeFileSync(join(root, "outside.txt"), "private");
  const server = await startServer({}, { dashboardFolder });
  for (const path of ["/", "/?a=1", "/ui/contract/00AB", "/explorer/transaction/00AB", "/explorer/chain?address=0"]) {
    const response = await fetch(server.url + path);
    expect(await response.text()).toBe("<p>page");
    expect(response.headers.get("content-security-policy")).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
  }
  expect((await fetch(`${server.url}/assets/app-1.js`)).headers.get("content-type")).toContain("text/javascript");
  for (const path of ["/assets/none.js", "/assets/../../outside.txt", "/assets/%2e%2e/%2e%2e/outside.txt"])
    expect((await rawRequest(server, { path })).status).toBe(404);
  expect((await server.post("/", {})).httpStatus).toBe(405);
});

test("a dashboard that is not built says so", async () => {
  const server = await startServer({}, { dashboardFolder: scratchFolder() });
  expect((await server.get("/")).error.message).toContain("npm run build");
});
