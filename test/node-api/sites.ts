import { gzipSync } from "node:zlib";
import { draftOf } from "../../src/engine/settlement/drafts.js";

/** Sends a hosting transaction, and returns its address. */
export async function host({ engine }, sender, json) {
  const { address, refusal } = await engine.send(sender, draftOf("hosting", { content: JSON.stringify(json) }));
  if (refusal) throw refusal;
  return address;
}

export function reference(paths, addresses) {
  const details = { hash: "unchecked", size: 1, encoding: "gzip", addresses };
  return { aewebVersion: 1, metaData: Object.fromEntries(paths.map((path) => [path, details])) };
}

/** Publishes pages as Bob's site, and returns its URL. */
export async function publish(node, pages) {
  const packed = Object.entries(pages).map(([path, text]) => [path, gzipSync(text).toString("base64url")]);
  await host(node, node.bob, reference(Object.keys(pages), [await host(node, node.alice, Object.fromEntries(packed))]));
  return `${node.url}/aeweb/${node.bob.address}/`;
}
