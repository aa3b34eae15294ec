import { exec } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { runCommand, startCommand } from "../support/command.js";
import { scratchFolder } from "../support/engine.js";
import { browserTest, button, field, openPage, textOf } from "./setting.js";

const GUIDE = readFileSync("docs/guide.md", "utf8");
const FILES = [...GUIDE.matchAll(/^`(\S+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, text]) => [name, text]);
const COMMANDS = [...GUIDE.matchAll(/^```sh\n(.*?)\n```/gms)].flatMap(([, lines]) => lines.split("\n"));
const DEPLOY = COMMANDS.findIndex((line) => line.startsWith("devnode deploy"));
const CI_STEPS = [...GUIDE.matchAll(/- run: (?!npm ci)(.*)/g)].map(([, line]) => line);

/** The guide's project, and a shell in it. */
async function project() {
  const cwd = scratchFolder();
  expect(COMMANDS[0]).toBe("devnode init");
  await runCommand(["init"], { cwd });
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  for (const [name, text] of FILES) write(name, text);
  const PATH = [join(cwd, "node_modules", ".bin"), dirname(process.execPath), process.env.PATH].join(delimiter);
  const run = async (line, env = {}) =>
    (await promisify(exec)(line, { cwd, env: { ...process.env, PATH, ...env } })).stdout;
  return { cwd, write, run };
}

test("the guide's commands and CI steps pass, and its mistake fails as it says", async () => {
  const { write, run } = await project();
  expect([FILES.length, CI_STEPS.length]).toEqual([5, 3]);
  const printed = [];
  for (const line of new Set([...COMMANDS.slice(1, DEPLOY), ...CI_STEPS])) printed.push(await run(line));
  expect(printed[0]).toMatch(/pass 6\n.*fail 0\n/);

  const [name, contract] = FILES[0];
  write(name, contract.replace("uco - 1", "uco"));
  const { stdout } = await run("npm test").catch((error) => error);
  expect(stdout).toMatch(/pass 5\n.*fail 1\n/);
  expect(stdout).toMatch(/fee.*devnode debug/s);
  expect(await run(/devnode debug .*\.devnode/.exec(stdout)[0])).toMatch(/transaction was refused.*FAILED: .*fee/s);
}, 120_000);

browserTest("the guide's page leaves a tip, which the owner is paid", async () => {
  const { cwd, run } = await project();
  symlinkSync(resolve("node_modules/@archethicjs"), join(cwd, "node_modules/@archethicjs"), "junction");
  const node = await startCommand(["--wallet-port", "0"], { cwd });
  const vite = await createServer({ root: cwd, logLevel: "silent", server: { port: 0, fs: { strict: false } } });
  onTestFinished(() => Promise.all([node.stop(), vite.close()]));
  await vite.listen();
  const env = { DEVNODE_URL: node.url };
  const [jar] = /\b0000[0-9A-F]{64}\b/.exec(await run(COMMANDS[DEPLOY], env));

  const page = await openPage("about:blank");
  // The SDK has no option for the wallet's address, and the test's wallet is on a free port.
  await page.addInitScript(
    (wallet) => {
      window.WebSocket = class extends WebSocket {
        constructor(url, protocols) {
          super(String(url).includes(":12345") ? wallet : url, protocols);
        }
      };
    },
    /^Wallet +(\S+)/m.exec(node.output())[1],
  );
  await page.goto(`${vite.resolvedUrls.local[0]}?jar=${jar}`);
  await field(page, "Note").fill("Well done");
  await button(page, "Tip 5 UCO").click();
  await textOf(page.getByRole("status")).toBe("Tips: 1. Well done");

  const printed = [];
  for (const line of COMMANDS.slice(DEPLOY + 1)) printed.push(await run(line, env));
  expect(printed.slice(-2)).toEqual([expect.stringContaining("4 UCO"), expect.stringMatching(/Tips +\w+ +deployed/)]);
});
