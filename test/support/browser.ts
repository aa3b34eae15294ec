import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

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
export const NO_BROWSER = `none of ${BROWSERS.join(", ")} is on PATH`;

const folders = (process.env.PATH ?? "").split(delimiter);
export const executablePath = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) =>
  existsSync(path),
);

export function launchBrowser(flags = []) {
  if (!executablePath) throw new Error(`These tests need a browser, but ${NO_BROWSER}`);
  return chromium.launch({ executablePath, args: [...FLAGS, ...flags] });
}
