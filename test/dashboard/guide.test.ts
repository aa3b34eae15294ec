import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { createServer } from "vite";
import { expect, onTestFinished } from "vitest";
import { startCommand } from "../support/command.js";
import { COMMANDS, DEPLOY, project } from "./guide.js";
import { browserTest, button, field, openPage, textOf } from "./setting.js";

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
