import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { shell } from "../package/projects.js";
import { launchBrowser } from "../support/browser.js";
import { PATIENCE_MS, Window } from "./window.js";

/** All that would contact a service. None is about devnode or its language. */
const OFFLINE = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "workbench.settings.enableNaturalLanguageSearch": false,
  "chat.disableAIFeatures": true,
  "npm.fetchOnlinePackageInfo": false,
  "json.schemaDownload.enable": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  "remote.autoForwardPorts": false,
};
const SETTINGS = {
  ...OFFLINE,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.quickOpen.closeOnFocusLost": false,
  "files.autoSave": "off",
  // The terminal's text is then in the page.
  "terminal.integrated.gpuAcceleration": "off",
};
const FLAGS = ["telemetry", "update-check", "proxy", "workspace-trust", "getting-started-override"].map(
  (name) => `--disable-${name}`,
);

/** Starts code-server on the loopback with one extension, and with a home of its own. */
export async function startVsCode([node, entry], home, extension) {
  const data = join(home, "data");
  mkdirSync(join(data, "User"), { recursive: true });
  writeFileSync(join(data, "User/settings.json"), JSON.stringify(SETTINGS));
  writeFileSync(
    join(data, "User/keybindings.json"),
    JSON.stringify([{ key: "f7", command: "editor.action.forceRetokenize" }]),
  );
  const password = randomUUID();
  const env = {
    // It leaves out any devnode that this machine has.
    PATH: [dirname(process.execPath), "/usr/bin", "/bin"].join(":"),
    HOME: home,
    SHELL: "/bin/sh",
    PASSWORD: password,
    EXTENSIONS_GALLERY: "{}",
    npm_config_update_notifier: "false",
  };
  const args = [entry, ...FLAGS, "--user-data-dir", data, "--config", join(home, "config.yaml")];
  await shell(home, env)(node, ...args, "--install-extension", extension);
  const server = spawn(node, [...args, "--bind-addr", "127.0.0.1:0"], { env, detached: true });
  const ended = once(server, "exit");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        output += text;
        const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output);
        if (found) resolve(found[1]);
      });
    }
    ended.then(() => reject(new Error(`code-server ended:\n${output}`)));
  });
  const browser = await launchBrowser(["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]);
  // All windows share it, and so its cache.
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 } });
  context.setDefaultTimeout(PATIENCE_MS);
  await context.request.post(`${url}/login`, { form: { password } });
  return {
    open: (folder) => openWindow(context, url, folder),
    async stop() {
      await browser.close();
      // Its whole group, which has the extension hosts and what they started.
      process.kill(-server.pid, "SIGKILL");
      await ended;
    },
  };
}

async function openWindow(context, url, folder) {
  const page = await context.newPage();
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  const window = new Window(page);
  onTestFinished(async ({ task }) => {
    await window.screenshot(task.name);
    await page.close();
    expect(requested.filter((each) => each.startsWith("http") && !each.startsWith(url))).toEqual([]);
  });
  await page.goto(`${url}/?folder=${encodeURIComponent(folder)}`);
  await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  return window;
}
