import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { shell } from "../package/projects.js";
import { launchBrowser } from "../support/browser.js";

const LINES = ".editor-instance .view-lines";
const SCREENSHOTS = ".cache/vscode-screenshots";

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
  return {
    open: (folder) => openWindow(browser, { url, password }, folder),
    async stop() {
      await browser.close();
      // Its whole group, which has the extension hosts and what they started.
      process.kill(-server.pid, "SIGKILL");
      await ended;
    },
  };
}

async function openWindow(browser, { url, password }, folder) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 } });
  context.setDefaultTimeout(90_000);
  const outside = [];
  context.on(
    "request",
    (request) => /^http/.test(request.url()) && !request.url().startsWith(url) && outside.push(request.url()),
  );
  await context.request.post(`${url}/login`, { form: { password } });
  const page = await context.newPage();
  const window = new Window(page);
  onTestFinished(async ({ task }) => {
    await window.screenshot(task.name);
    await context.close();
    expect(outside).toEqual([]);
  });
  await page.goto(`${url}/?folder=${encodeURIComponent(folder)}`);
  await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  return window;
}

/** What a person does in a window of VS Code, and sees there. */
class Window {
  constructor(readonly page) {}

  async textsOf(selector) {
    return (await this.page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  }

  /** Waits until something that the selector finds has the text. */
  async shows(selector, text) {
    const wanted = typeof text === "string" ? expect.stringContaining(text) : expect.stringMatching(text);
    await expect.poll(() => this.textsOf(selector)).toContainEqual(wanted);
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  /** Waits until an empty editor has its language's colours and rules, which load in the background. */
  async awaitLanguage() {
    const clear = () => this.press("Control+a", "Backspace");
    const tried = async () => {
      await clear();
      await this.type("true(");
      await this.shows(LINES, "true(");
      return [await this.textsOf(LINES), await this.textsOf(`${LINES} span > span:first-child:not(.mtk1)`)];
    };
    await expect.poll(tried).toEqual([["true()"], ["true"]]);
    await clear();
  }

  /** VS Code indents only below lines that it has read, which a person's pace gives it the time for. */
  async typeCode(text) {
    for (const line of text.split(/(?<=\n)/)) {
      await this.type(line);
      if (line.endsWith("\n")) await this.press("F7");
    }
  }

  async #pick(query, label) {
    await this.press("F1");
    await this.page.locator(".quick-input-box input").fill(query);
    await this.shows(".quick-input-list .monaco-list-row.focused", label);
    await this.press("Enter");
  }

  run(command) {
    return this.#pick(`>${command}`, command);
  }

  /** A file of the workspace, by clicks in the explorer. */
  async openFile(...path) {
    await this.run("Explorer: Focus on Folders View");
    for (const name of path) {
      const row = this.page.locator(".explorer-folders-view .monaco-list-row", { hasText: name }).first();
      if ((await row.getAttribute("aria-expanded")) === null) await row.dblclick();
      else if ((await row.getAttribute("aria-expanded")) === "false") await row.click();
    }
    await this.page.locator(`.tab.active[data-resource-name="${path.at(-1)}"]`).waitFor();
  }

  async goTo(line, column = 1) {
    await this.#pick(`:${line}:${column}`, `line ${line}`);
    await this.showsStatus("editor.selection", `Ln ${line}, Col ${column}`);
  }

  /** A button of the debugger's. */
  click(label) {
    return this.page.locator(`.debug-toolbar [aria-label^="${label}"]`).click();
  }

  async hoverOver(line, word) {
    const row = await this.page
      .locator(".editor-instance .line-numbers", { hasText: new RegExp(`^${line}$`) })
      .boundingBox();
    const x = await this.page.locator(LINES).evaluate(
      (lines, [y, word]) => {
        const shown = [...lines.children].find((each) => Math.abs(each.getBoundingClientRect().y - y) < 3);
        const { x, width } = shown.firstChild.getBoundingClientRect();
        return x + (width * (shown.textContent.indexOf(word) + word.length / 2)) / shown.textContent.length;
      },
      [row.y, word],
    );
    await this.page.mouse.move(x, row.y + row.height / 2, { steps: 2 });
  }

  /** One that starts a terminal's first line. */
  async followLink(terminal) {
    const { x, y } = await this.page.locator(terminal).boundingBox();
    await this.page.mouse.move(x + 40, y + 8, { steps: 2 });
    await this.shows(".monaco-hover", "Step through this run");
    await this.page.keyboard.down("Control");
    await this.page.mouse.click(x + 40, y + 8);
    await this.page.keyboard.up("Control");
  }

  screenshot(name) {
    return this.page.screenshot({ path: join(SCREENSHOTS, `${name.replace(/\W+/g, "-").slice(0, 40)}.png`) });
  }

  showsStatus(item, text) {
    return this.shows(`[id="status.${item}"]`, text);
  }

  /** Waits until the debugger stands at a line. */
  stopsAt(line) {
    return this.shows(".debug-call-stack .line-number", new RegExp(`^${line}:`));
  }
}
