import { onTestFinished } from "vitest";
import { connect, createDevNode } from "../../src/testing/index.js";

export const POLL = new URL("contracts/poll.exs", import.meta.url);
export const VAULT = new URL("contracts/vault.exs", import.meta.url);

export async function localNode(options = {}) {
  const node = await createDevNode(options);
  onTestFinished(() => node.close());
  return node;
}

export async function remoteNode(options = {}) {
  const { url } = await (await localNode(options)).listen();
  return connect(url, { allowFailures: options.allowFailures });
}

/** For `describe.each`: both ways to a node must behave alike. */
export const WAYS = [
  ["createDevNode", localNode],
  ["connect", remoteNode],
];

export const errorOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("It did not fail")),
    (error) => error,
  );
