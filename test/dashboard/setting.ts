import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { lazy } from "../../src/support/lazy.js";
import { executablePath, launchBrowser, NO_BROWSER } from "../support/browser.js";
import { openServer } from "../support/server.js";

const WEB = fileURLToPath(new URL("../../web", import.meta.url));
const PATIENCE_MS = 20_000;

export const UCO = 100_000_000;
export const STARTER = readFileSync(join(WEB, "src/editor/starter.exs"), "utf8");

const isSkipped = !executablePath && process.env.CI !== "true";
if (isSkipped) process.stderr.write(`SKIPPED: the dashboard's browser tests, because ${NO_BROWSER}.\n`);

export const browserTest = test.skipIf(isSkipped);

/** One serves all the files of a worker, and ends with it. */
const browser = lazy(launchBrowser);

/** A node that serves the dashboard, closed when the test ends. */
export async function startNode(engineOptions = {}, serveOptions = {}) {
  const node = await openServer(engineOptions, serveOptions);
  let closing: Promise<void> | undefined;
  const close = () => {
    closing ??= node.close();
    return closing;
  };
  onTestFinished(close);
  /** The reply of a control route that must succeed. */
  async function must(name, given = {}) {
    const reply = await node.post(`/${name}`, given);
    expect(reply.error).toBeUndefined();
    return reply;
  }
  const deploy = async (source, more = {}) => (await must("deploy", { source, amount: 1000 * UCO, ...more })).contract;
  return { ...node, close, must, deploy };
}

/** A page in a fresh profile. The test fails if a script throws, a policy is broken, or anything leaves this machine. */
export async function openPage(url, options = {}) {
  const context = await (await browser()).newContext(options);
  context.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error().stack));
  context.on(
    "request",
    (request) => /^(http:\/\/(127\.0\.0\.1|localhost):|data:)/.test(request.url()) || faults.push(request.url()),
  );
  const page = await context.newPage();
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS });

/** The text of an element once it is there, with each run of white space as one space. */
export const textOf = (locator) => eventually(async () => (await locator.innerText()).replace(/\s+/g, " ").trim());

export const panel = (page, name) => page.getByRole("region", { name, exact: true });
export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const link = (within, name) => within.getByRole("link", { name, exact: true });
export const field = (within, name) => within.getByLabel(name, { exact: true });

export async function search(page, query) {
  await field(page, "Search").fill(query);
  await page.keyboard.press("Enter");
}
