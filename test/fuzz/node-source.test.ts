import { expect, test } from "vitest";
import { nodeSource } from "../../src/fuzz/report/node-source.js";

const sourceOf = (fork) => nodeSource({ fork }).join("\n");

test.for([
  "https://ann:secret@node.example",
  "https://secret@node.example",
  "https://node.example/secret",
  "https://node.example?key=secret",
  new URL("https://node.example/#secret"),
])("a printed test takes %s from the environment", (url) => {
  const source = sourceOf({ url, time: "2030-01-01" });

  expect(source).not.toContain("secret");
  expect(source).toContain('fork: { url: process.env.FORK_URL, time: "2030-01-01" }');
  expect(source).toContain("Set FORK_URL to the whole URL of the node at https://node.example");
});

test("a printed test holds a fork's origin, and none of its headers", () => {
  const source = sourceOf({ url: "https://node.example/", headers: { authorization: "secret" } });

  expect(source).not.toContain("secret");
  expect(source).toContain('fork: { url: "https://node.example", headers: JSON.parse(process.env.FORK_HEADERS) }');
});
