import { once } from "node:events";
import { createServer, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { indentJson, jsonOnWire, printJson } from "../../src/protocol/value/print-json.js";
import { Backlog } from "../../src/server/memory/backlog.js";
import { startCommand } from "../support/command.js";
import { action, source } from "../support/engine.js";
import { startNode } from "./setting.js";

const LONG = " ".repeat(3 * 1024 * 1024);

test("a backlog drops the holder that has gone longest without progress", () => {
  const backlog = new Backlog(10);
  const dropped = [];
  const [reading, stalled, last] = ["reading", "stalled", "last"].map((name) => ({ drop: () => dropped.push(name) }));
  backlog.add(reading, 4);
  backlog.add(stalled, 4);
  backlog.remove(reading, 1);
  backlog.add(last, 3);
  expect(dropped).toEqual([]);
  backlog.add(last, 1);
  backlog.add(last, 3);
  expect(dropped).toEqual(["stalled"]);
});

test("long JSON comes as bytes, with the same text", () => {
  const data = { items: Array.from({ length: 20_000 }, (_, id) => ({ id: BigInt(id), text: "é😀", none: undefined })) };
  expect(jsonOnWire(data)).toBeInstanceOf(Buffer);
  expect(String(jsonOnWire(data))).toBe(printJson(data));
});

test("indenting follows JSON.stringify, and leaves alone what would grow too long", () => {
  const data = { 'a:"{': [1, {}, [], { b: "\\", c: [null] }], "": "," };
  expect(indentJson(JSON.stringify(data))).toBe(JSON.stringify(data, null, 2));
  const deep = `${"[".repeat(500)}${Array(100_000).fill(1)}${"]".repeat(500)}`;
  expect(indentJson(deep)).toBe(deep);
});

test("a compressed body is refused with the cause", async () => {
  const { url } = await startNode();
  const headers = { "content-type": "application/json", "content-encoding": "gzip" };
  for (const path of ["/api", "/api/rpc", "/send"]) {
    const response = await fetch(url + path, { method: "POST", headers, body: gzipSync("{}") });
    expect([response.status, await response.text()]).toEqual([415, expect.stringContaining("compressed")]);
  }
});

test("a long body waits for another's answer, even if that one's client has gone, and a short one does not", async () => {
  const node = await startNode();
  const slow = createServer().listen(0, "127.0.0.1");
  await once(slow, "listening");
  onTestFinished(() => slow.close());
  const fetches = `Http.request("http://127.0.0.1:${slow.address().port}/")`;
  const contract = await node.deploy(source(action("go()", `answer = ${fetches}`)));
  const first = request(`${node.url}/send`, { method: "POST" }).on("error", () => {});
  first.end(JSON.stringify({ from: 1, contract, action: "go" }) + LONG);
  const [, held] = await once(slow, "request");
  first.destroy();

  const read = (padding) => node.post("/clock", `{}${padding}`).then(({ httpStatus }) => httpStatus);
  const second = read(LONG);
  expect(await read("")).toBe(200);
  expect(await Promise.race([second, sleep(300, "waits")])).toBe("waits");
  held.end("done");
  expect(await second).toBe(200);
});

test("dense bodies and frames, sent at once, fit a heap that could not hold them all", async () => {
  const flags = ["--memory", "--quiet", "--node-port", "off", "--wallet-port", "off"];
  const node = await startCommand(flags, { env: { NODE_OPTIONS: "--max-old-space-size=256" } });
  onTestFinished(() => node.stop("SIGKILL"));
  const { contract } = await node.request("/deploy", { source: source(action("go(list)", "x = 1")) });
  const state = `{"x":[${Array(100_000).fill("[[[[1]]]]")}]}`;
  const payload = `{"address":"${contract}","state":${state}}${LONG}`;
  const socket = new WebSocket(`${node.url.replace("http", "ws")}/websocket`);
  await once(socket, "open");
  const replies = [];
  socket.on("message", (reply) => replies.push(JSON.parse(reply).payload.result));
  for (let count = 0; count < 3; count++) socket.send(`{"action":"set_state","payload":${payload}}`);
  const post = () => fetch(`${node.url}/set_state`, { method: "POST", body: payload });
  expect((await Promise.all([post(), post(), post()])).map(({ status }) => status)).toEqual([200, 200, 200]);
  await expect.poll(() => replies, { timeout: 30_000 }).toEqual(["ok", "ok", "ok"]);
});

test("subscriptions with large documents are bounded, and make room when they end", async () => {
  const { push } = await (await startNode()).openSocket();
  const subscribe = (name) =>
    push("doc", { query: `subscription ${name} { oracleUpdate { timestamp } }${" ".repeat(400_000)}` });
  const replies = [];
  for (const name of "ABCD") replies.push(await subscribe(name));
  expect(replies.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "error"]);
  await push("unsubscribe", replies[0].response);
  expect((await subscribe("D")).status).toBe("ok");
});
