import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { lazy } from "../../src/support/lazy.js";
import { openServer } from "../support/server.js";

const WEB = fileURLToPath(new URL("../../web", import.meta.url));
/** The first needs a third less processor time than a whole browser. */
const BROWSERS = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
];
const FLAGS = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
const NO_BROWSER = `none of ${BROWSERS.join(", ")} is on PATH`;
const PATIENCE_MS = 20_000;

export const UCO = 100_000_000;
export const STARTER = readFileSync(join(WEB, "src/editor/starter.exs"), "utf8");

const folders = (process.env.PATH ?? "").split(delimiter);
const executablePath = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) =>
  existsSync(path),
);
const isSkipped = !executablePath && process.env.CI !== "true";
if (isSkipped) process.stderr.write(`SKIPPED: the dashboard's browser tests, because ${NO_BROWSER}.\n`);

export const browserTest = test.skipIf(isSkipped);

/** One serves all the files of a worker, and ends with it. */
const browser = lazy(() => {
  if (!executablePath) throw new Error(`With CI=true the dashboard's tests need a browser, but ${NO_BROWSER}`);
  return chromium.launch({ executablePath, args: FLAGS });
});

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
