import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { cachedSession } from "./fixtures/cached-session.mjs";
import { status, upstreamNode } from "./setting.js";

const PAYEE = `0000${"AB".repeat(32)}`;

test.each(["", "/?key=1"])(
  "a cache of the first format serves offline what it served, for the URL '%s'",
  async (rest) => {
    const fixture = gunzipSync(readFileSync(new URL("fixtures/cache-format-1.json.gz", import.meta.url)));
    const { time, known, result, files } = JSON.parse(fixture.toString());
    const { proxy, url } = await upstreamNode();
    proxy.close();
    const cache = scratchFolder();
    const folder = join(cache, new URL(url).host.replace(":", "_"), String(time));
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const node = await localNode({ fork: { url: url + rest, time, cache } });
    expect([await cachedSession(node, known), await node.warnings()]).toEqual([result, []]);
  },
);

test.each([
  ["path", { rest: "/a" }, { rest: "/b" }],
  ["query", { rest: "/?net=a" }, { rest: "/?net=b" }],
  ["lack of a query", { rest: "" }, { rest: "/?net=b" }],
  ["header", { rest: "", headers: { "x-net": "a" } }, { rest: "", headers: { "x-net": "b" } }],
])("networks that differ in their %s share no cache and no workspace", async (_, ...networks) => {
  const { upstream, proxy, url } = await upstreamNode();
  await upstream.accounts[0].transfer(PAYEE, 5);
  const [time, cache, file] = [await upstream.now(), scratchFolder(), join(scratchFolder(), "chain")];
  const [first, second] = networks.map(({ rest, headers }) => ({ url: url + rest, headers, time, cache }));
  const node = await localNode({ fork: first, file });
  expect(await node.balance(PAYEE)).toBe(5);
  await node.close();
  proxy.fault = () => status(403);
  expect((await errorOf(localNode({ fork: second }))).code).toBe("fork_failed");
  expect((await errorOf(localNode({ fork: second, file }))).message).toContain("is a fork of another network");
  const withToken = { ...first, headers: { ...first.headers, authorization: "another" } };
  expect(await (await localNode({ fork: withToken })).balance(PAYEE)).toBe(5);
});

test("a run that learns nothing new writes nothing", async () => {
  const { upstream, url } = await upstreamNode();
  const fork = { url, time: await upstream.now(), cache: scratchFolder() };
  const run = async () => {
    await (await localNode({ fork })).accounts[0].transfer(PAYEE, 1);
    return readdirSync(fork.cache, { recursive: true }).map((name) => statSync(join(fork.cache, name)).mtimeMs);
  };
  expect(await run()).toEqual(await run());
});
