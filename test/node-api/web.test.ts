import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { mediaTypeOf } from "../../src/server/node-api/hosting/media-types.js";
import { note, signed, startNode } from "./setting.js";
import { host, publish, reference } from "./sites.js";

async function get(url, headers) {
  const response = await fetch(url, { headers });
  return { status: response.status, text: await response.text(), headers: Object.fromEntries(response.headers) };
}

test("files are found in any case and by escaped names, with their types", async () => {
  const site = await publish(await startNode(), { "css/Site.css": "a {}", "日本 語.txt": "b", "help/index.html": "c" });
  for (const [path, text, type] of [
    ["CSS/site.css", "a {}", "text/css"],
    ["日本 語.txt", "b", "text/plain"],
    ["help/", "c", "text/html"],
  ]) {
    expect(await get(site + path)).toMatchObject({ text, headers: { "content-type": `${type}; charset=utf-8` } });
  }
});

test.each([
  ["a.b/Feed.XML", "text/xml"],
  ["app.js.map", "application/octet-stream"],
  ["patch.json-patch", "application/json-patch+json"],
  ["json", "application/octet-stream"],
])("%s has the real node's type, %s", (path, type) => {
  expect(mediaTypeOf(path)).toBe(type);
});

test("a folder without an index is listed, and names stay text", async () => {
  const site = await publish(await startNode(), { "docs/<b>.txt": "bold", "docs/more/deep.txt": "deep" });
  const { text } = await get(`${site}docs`);
  expect(text).not.toContain("<b>");
  const links = [...text.matchAll(/href="([^"]*)"/g)].map(([, href]) => new URL(href, site).href);
  expect(links).toEqual([site, `${site}docs/more/`, `${site}docs/%3Cb%3E.txt`]);
  expect((await get(links[2])).text).toBe("bold");
});

test("a file is joined from its parts", async () => {
  const node = await startNode();
  const packed = gzipSync("a long page").toString("base64url");
  const parts = [];
  for (const part of [packed.slice(0, 9), packed.slice(9)])
    parts.push(await host(node, node.alice, { "index.html": part }));
  await host(node, node.bob, reference(["index.html"], parts));
  expect((await get(`${node.url}/aeweb/${node.bob.address}/`)).text).toBe("a long page");
});

test("a site whose file is missing or damaged says so", async () => {
  const node = await startNode();
  const answerWith = async (address) => {
    await host(node, node.bob, reference(["index.html"], [address]));
    const { status, text } = await get(`${node.url}/aeweb/${node.bob.address}/`, { "accept-encoding": "identity" });
    return `${status} ${text}`;
  };
  expect(await answerWith(node.alice.address)).toMatch(/^404 .*index.html.*has no transaction/);
  expect(await answerWith(await host(node, node.alice, { "other.html": "AA" }))).toMatch(
    /^404 .*does not hold that file/,
  );
  expect(await answerWith(await host(node, node.alice, { "index.html": "!!" }))).toBe("400 Invalid file encoding");
  expect(await answerWith(await host(node, node.alice, { "index.html": "AAAA" }))).toMatch(/^400 .*not gzip/);
  expect((await get(`${node.url}/aeweb/${node.bob.address}/%E0`)).status).toBe(400);
});

test("all that comes from a transaction is sandboxed without its origin", async () => {
  const node = await startNode();
  const site = await publish(node, { "page.svg": "<svg/>" });
  await node.engine.send(node.accounts[2], note("<p>hello"));
  const content = `${node.url}/api/last_transaction/${node.accounts[2].address}/content?mime=text/html`;
  for (const url of [site, `${site}page.svg`, content]) {
    const { status, headers } = await get(url);
    expect([status, headers["content-security-policy"]]).toEqual([
      200,
      expect.stringMatching(/^sandbox allow-scripts/),
    ]);
    expect(headers["content-security-policy"]).not.toMatch(/same-origin|escape-sandbox/);
  }
  expect(await get(content)).toMatchObject({
    text: "<p>hello",
    headers: { "content-type": "text/html; charset=utf-8" },
  });
  expect((await get(`${content}%0D%0Ax:y`)).status).toBe(400);
});

test("the faucet shows a malformed address as text, and says when a payment waits", async () => {
  const node = await startNode({ settings: { autoEmit: false } });
  const claim = async (address) =>
    (await fetch(`${node.url}/faucet`, { method: "POST", body: new URLSearchParams({ address }) })).text();
  expect(await claim('"><script>')).not.toContain("<script>");
  expect(await claim(node.bob.address)).toContain("waits in the pool");
  const before = node.uco(node.bob.address);
  await node.engine.emit();
  expect(node.uco(node.bob.address) - before).toBe(100);
});

test("the REST form reports a fault inside a list at its place", async () => {
  const node = await startNode();
  const transfers = [{ to: node.bob.address, amount: "5" }, { amount: -1 }];
  const json = { ...transactionToJson(signed(node.alice, 0)), data: { ledger: { uco: { transfers } } } };
  const faults = { to: ["can't be blank"], amount: ["must be greater than or equal to 0"] };
  expect((await node.post("/api/transaction", printJson(json))).errors).toEqual({
    data: { ledger: { uco: { transfers: [{}, faults] } } },
  });
});
