import { request } from "node:http";
import { hostname } from "node:os";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openServer, startServer } from "../support/server.js";
import { dial, handshake } from "./socket-client.js";

// Every request goes to the test's own server: the names below are only the values of headers.

const FOREIGN = "https://foreign.example";
const BROWSER = { "user-agent": "Mozilla/5.0 (X11; Linux x86_64) Chrome/140.0" };
const metadata = (site, destination) => ({ ...BROWSER, "sec-fetch-site": site, "sec-fetch-dest": destination });

function ask({ url }, path, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    const outgoing = request(url + path, { method, headers, agent: false }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    });
    outgoing.on("error", reject).end();
  });
}

let server: Awaited<ReturnType<typeof openServer>>;
beforeAll(async () => {
  server = await openServer({}, { walletPort: { port: 0, required: true } });
});
afterAll(() => server.close());

describe("a control route answers", () => {
  test.each([
    ["curl", { "user-agent": "curl/8.5.0", accept: "*/*" }],
    ["PowerShell", { "user-agent": "Mozilla/5.0 (Windows NT 10.0) WindowsPowerShell/5.1" }],
    ["a mapped Docker port", { host: "localhost:49153" }],
    ["a compose service's name", { host: "dev_node:3313" }],
    ["a container's name for its host", { host: "host.docker.internal:3313" }],
    ["this machine's name", { host: `${hostname()}:3313` }],
    ["an IPv4 address", { host: "192.168.1.5:3313" }],
    ["an IPv6 address", { host: "[::1]:3313" }],
    ["the address bar", metadata("none", "document")],
    ["the dashboard", metadata("same-origin", "empty")],
    [
      "a dApp on localhost that calls 127.0.0.1",
      { ...metadata("cross-site", "empty"), origin: "http://localhost:5173" },
    ],
    ["a link in that dApp", { ...metadata("cross-site", "document"), referer: "http://localhost:5173/" }],
    ["a dApp on a subdomain of localhost", { origin: "http://app.localhost:8080" }],
    ["the dashboard by a network address", { ...BROWSER, host: "10.0.0.7:3313", referer: "http://10.0.0.7:3313/ui" }],
  ])("%s", async (_, headers) => {
    expect((await ask(server, "/status", headers)).status).toBe(200);
  });
});

describe("a control route refuses, and does nothing for,", () => {
  test.each([
    ["a foreign page", { origin: FOREIGN }, `--allow-origin ${FOREIGN}`],
    ["a name that only starts with localhost", { origin: "http://localhost.foreign.example" }, "--allow-origin"],
    ["a name that only starts with 127", { origin: "http://127.0.0.1.foreign.example" }, "--allow-origin"],
    ["a page on another IP address", { origin: "http://192.0.2.1" }, "--allow-origin http://192.0.2.1"],
    ["a sandboxed page", { origin: "null" }, "--allow-origin null"],
    ["an image tag", { ...metadata("cross-site", "image"), referer: `${FOREIGN}/` }, `--allow-origin ${FOREIGN}`],
    ["an image tag without a referrer", metadata("cross-site", "image"), "--allow-origin"],
    ["an image in a local page", { ...metadata("same-site", "image"), referer: "http://localhost:1/" }, "an image"],
    ["the same without Sec-Fetch", { ...BROWSER, accept: "image/*", referer: "http://localhost:1/" }, "an image"],
    ["a link from elsewhere", metadata("cross-site", "document"), "--allow-origin"],
    ["a bare cross-site header", { "sec-fetch-site": "cross-site" }, "--allow-origin"],
    ["a foreign referrer without Sec-Fetch", { referer: `${FOREIGN}/page` }, `--allow-origin ${FOREIGN}`],
    ["a browser that says nothing", { ...BROWSER, host: "0.0.0.0:3313" }, "--allow-origin"],
    [
      "the address bar's prefetch",
      { ...metadata("none", "document"), "sec-purpose": "prefetch;prerender" },
      "prefetch",
    ],
    [
      "a rebound name",
      { host: "foreign.example:3313", origin: "http://foreign.example:3313" },
      "--allow-host foreign.example",
    ],
    ["a malformed host", { host: "foreign.example@localhost" }, "--allow-host"],
  ])("%s", async (_, headers, advice) => {
    const reply = await ask(server, "/emit_kb", headers);
    expect(reply.status).toBe(403);
    expect(JSON.parse(reply.body).error.message).toContain(advice);
    expect(reply.headers["access-control-allow-origin"]).toBeUndefined();
    expect(server.engine.store.blocks.top().height).toBe(0);
  });
});

test.each(["/up", "/api/rpc", "/", "/compiler/version"])("%s refuses a foreign origin and host", async (path) => {
  expect((await ask(server, path, { origin: FOREIGN })).status).toBe(403);
  expect((await ask(server, path, { host: "foreign.example" })).status).toBe(403);
});

test("a sandboxed site reads the node API and nothing else, once the chain hosts one", async () => {
  const server = await startServer({}, { walletPort: { port: 0, required: true } });
  expect((await ask(server, "/up", { origin: "null" })).status).toBe(403);
  await server.post("/send", { from: 0, type: "hosting", content: { "index.html": "data" } });
  expect(await ask(server, "/up", { origin: "null" })).toMatchObject({
    status: 200,
    headers: { "access-control-allow-origin": "null" },
  });
  expect((await ask(server, "/up", metadata("cross-site", "document"))).status).toBe(200);
  expect((await ask(server, "/compiler/version", { origin: "null" })).status).toBe(403);
  expect(await handshake(dial(server.walletUrl, { origin: "null" }))).toMatchObject({ status: 403 });
});

test("every socket is guarded", async () => {
  for (const url of [`${server.url}/websocket`, `${server.url}/socket/websocket`, server.walletUrl]) {
    expect(await handshake(dial(url, { origin: FOREIGN }))).toMatchObject({ status: 403, code: "origin_not_allowed" });
    const rebound = dial(url, { headers: { host: "foreign.example" } });
    expect(await handshake(rebound)).toMatchObject({ status: 403, code: "host_not_allowed" });
    expect(await handshake(dial(url, { origin: "http://localhost:5173" }))).toEqual({ status: 101 });
  }
});

test("a preflight is answered for an allowed page, and runs nothing", async () => {
  const asking = { "access-control-request-method": "POST", "access-control-request-headers": "content-type, x-app" };
  expect(await ask(server, "/emit_kb", { ...asking, origin: "http://localhost:5173" }, "OPTIONS")).toMatchObject({
    status: 204,
    headers: {
      "access-control-allow-origin": "http://localhost:5173",
      "access-control-allow-headers": "content-type, x-app",
    },
  });
  expect((await ask(server, "/emit_kb", { ...asking, origin: FOREIGN }, "OPTIONS")).status).toBe(403);
  expect(server.engine.store.blocks.top().height).toBe(0);
});

test("the flags let in what they name, and no more", async () => {
  const allowOrigins = ["HTTPS://Foreign.example/", "https://*.preview.example"];
  const open = await startServer({}, { allowOrigins, allowHosts: ["dev.example:3313", "*.tunnel.example"] });
  const status = async (headers) => (await ask(open, "/status", headers)).status;
  expect(await status({ origin: FOREIGN })).toBe(200);
  expect(await status({ ...metadata("cross-site", "image"), referer: `${FOREIGN}/a` })).toBe(200);
  expect(await status({ origin: "https://a.preview.example" })).toBe(200);
  expect(await status({ host: "dev.example" })).toBe(200);
  expect(await status({ host: "a.tunnel.example", origin: "https://a.tunnel.example" })).toBe(200);
  expect(await status({ origin: "http://foreign.example" })).toBe(403);
  expect(await status({ origin: `${FOREIGN}:8443` })).toBe(403);
  expect(await status({ origin: "https://notpreview.example" })).toBe(403);
  expect(await status({ host: "nottunnel.example" })).toBe(403);
});

test("a malformed allowance is named", async () => {
  await expect(openServer({}, { allowOrigins: ["foreign.example"] })).rejects.toThrow(/--allow-origin takes an origin/);
  await expect(openServer({}, { allowHosts: [FOREIGN] })).rejects.toThrow(/--allow-host takes a host name/);
});
