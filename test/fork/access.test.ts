import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, request as send } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadConfig } from "../../src/cli/config/load-config.js";
import { COMMAND } from "../support/command.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { status, upstreamNode } from "./setting.js";

test("headers go upstream and nowhere else, and a password may hold a percent sign", async () => {
  const { proxy, url, person } = await upstreamNode();
  const ann = await person("ann");
  const node = await localNode({
    fork: { url: url.replace("//", "//me:100%sure@"), headers: { "X-Key": "Is s3cret" } },
  });
  expect(proxy.requests.map(({ headers }) => [headers["x-key"], headers.authorization])).toEqual(
    proxy.requests.map(() => ["Is s3cret", `Basic ${btoa("me:100%sure")}`]),
  );
  proxy.fault = () => JSON.stringify({ errors: [{ message: "s3cret and 100%sure are wrong" }] });
  expect((await errorOf(node.balance(ann))).message).toContain('"… and … are wrong"');
  for (const headers of [{ "Bearer s3cret": "" }, { a: "s3cret\nb: c" }, "a: s3cret"])
    expect((await errorOf(localNode({ fork: { url, headers } }))).message).toMatch(
      /^(Header 1|Write fork)(?!.*s3cret)/,
    );
});

test("--fork-header repeats, and its value may hold commas and colons", () => {
  expect(loadConfig({ forkHeader: ["A: 1, 2", "B:http://b"] }, {}).forkHeader).toEqual({ A: " 1, 2", B: "http://b" });
  for (const given of ["{ A: 1, B: 2 }", "[A: 1, 'B: 2']"])
    expect(loadConfig({}, { DEVMODE__FORK_HEADERS: given }).forkHeader).toEqual({ A: " 1", B: " 2" });
  expect(() => loadConfig({ forkHeader: ["s3cret"] }, {})).toThrow(/^--fork-header: Write a header as 'NAME: VALUE'$/);
});

test("it goes through the proxy that the environment names, unless NO_PROXY says otherwise", async () => {
  const { url } = await upstreamNode();
  const asked = [];
  const proxy = createServer((request, response) => {
    asked.push(request.url);
    request.pipe(
      send(request.url, { method: request.method, headers: request.headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode)),
      ),
    );
  }).on("connect", ({ url: host }, socket) => {
    asked.push(host);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    vi.unstubAllEnvs();
    proxy.close().closeAllConnections();
  });
  for (const name of ["http_proxy", "https_proxy", "no_proxy", "NO_PROXY"]) vi.stubEnv(name, "");
  for (const name of ["HTTP_PROXY", "HTTPS_PROXY"]) vi.stubEnv(name, `http://127.0.0.1:${proxy.address().port}`);
  await localNode({ fork: { url } });
  expect(new Set(asked.splice(0))).toEqual(new Set([`${url}/api`, `${url}/info`]));
  const secure = url.replace("http", "https");
  expect((await errorOf(localNode({ fork: { url: secure } }))).message).toContain("HTTP 403");
  expect(asked.splice(0)).toEqual([new URL(url).host]);
  vi.stubEnv("NO_PROXY", "example.test,127.0.0.1");
  await localNode({ fork: { url } });
  expect(asked).toEqual([]);
});

test.each([
  ["503", status(503)],
  ["429", status(429)],
  ["reset", (response) => response.destroy()],
  ["broken answer", (response) => response.end('{"chain":')],
])("one %s does not change the instant", async (_, fault) => {
  const { upstream, proxy, url } = await upstreamNode();
  const [first, second] = [[fault], [fault]];
  [proxy.fault, proxy.faultOfGet] = [() => first.pop(), () => second.pop()];
  expect([await (await localNode({ fork: { url } })).now(), first, second]).toEqual([await upstream.now(), [], []]);
});

test("the fuzzer's threads keep the rate together, and each sends the headers", async () => {
  const { upstream, proxy, url } = await upstreamNode();
  const cwd = scratchFolder();
  const reading =
    'State.set("held", Chain.get_uco_balance("0000#{Crypto.hash(Json.to_string([n, transaction.address]))}"))';
  writeFileSync(join(cwd, "c.exs"), source(action("go(n)", reading)));
  const times = [];
  const enough = new Promise((resolve) => {
    proxy.fault = () => void (times.push(performance.now()) === 50 && resolve("asked enough"));
  });
  const fork = ["--fork", url, "--fork-time", String(await upstream.now()), "--fork-header", "X-Key: s3cret"];
  const flags = ["--threads", "3", "--time-limit", "1m", "--no-save"];
  const fuzzer = spawn(process.execPath, [COMMAND, "fuzz", "c.exs", ...fork, ...flags], { cwd, stdio: "ignore" });
  onTestFinished(() => void fuzzer.kill("SIGKILL"));
  expect(await Promise.race([enough, once(fuzzer, "exit")])).toBe("asked enough");
  expect(Math.min(...times.slice(20).map((time, index) => time - times[index]))).toBeGreaterThan(900);
  expect(new Set(proxy.requests.map(({ headers }) => headers["x-key"]))).toEqual(new Set(["s3cret"]));
});
