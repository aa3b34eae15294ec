import { join } from "node:path";
import { expect } from "vitest";

/** It only ends a wait that is in vain. */
export const PATIENCE_MS = 120_000;

const SCREENSHOTS = ".cache/vscode-screenshots";
const LINES = ".editor-instance .view-lines";
const TERMINAL = ".terminal-wrapper.active .xterm-rows";

export const eventually = (read, interval = 50) => expect.poll(read, { timeout: PATIENCE_MS, interval });

const matching = (text) => (typeof text === "string" ? expect.stringContaining(text) : expect.stringMatching(text));

/** What a person does in a window of VS Code, and sees there. */
export class Window {
  #hasTerminal = false;

  constructor(readonly page) {}

  async textsOf(selector) {
    return (await this.page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  }

  /** Waits until something that the selector finds has the text. */
  async shows(selector, text) {
    await eventually(() => this.textsOf(selector)).toContainEqual(matching(text));
  }

  showsStatus(item, text) {
    return this.shows(`[id="status.${item}"]`, text);
  }

  /** For what VS Code works out once, when it is asked, and perhaps before all that it needs has loaded. */
  async #askUntilShown(ask, selector, text) {
    let count = 0;
    const wanted = matching(text);
    const isShown = async () => (await this.textsOf(selector)).some((each) => wanted.asymmetricMatch(each));
    const tried = async () => (await isShown()) || (await ask(count++).then(() => false));
    await eventually(tried, 1000).toBe(true);
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  async #pick(query, label) {
    const input = this.page.locator(".quick-input-box input");
    await this.press("F1");
    await input.fill(query);
    const askAgain = (count) => input.fill(count % 2 ? `${query} ` : query);
    await this.#askUntilShown(askAgain, ".quick-input-list .monaco-list-row.focused", label);
    await input.press("Enter");
    await input.waitFor({ state: "hidden" });
  }

  run(command) {
    return this.#pick(`>${command}`, command);
  }

  /** A file of the workspace, by clicks in the explorer. */
  async openFile(...path) {
    const row = (name) => this.page.locator(".explorer-folders-view .monaco-list-row", { hasText: name }).first();
    for (const name of path.slice(0, -1))
      if ((await row(name).getAttribute("aria-expanded")) === "false") await row(name).click();
    await row(path.at(-1)).dblclick();
    await this.page.locator(`.tab.active[data-resource-name="${path.at(-1)}"]`).waitFor();
    await this.#awaitEditorFocus();
  }

  #awaitEditorFocus() {
    return this.page.locator(".editor-instance .monaco-editor.focused").waitFor();
  }

  /** Waits until an empty editor has its language's colours and rules, which load in the background. */
  async awaitLanguage() {
    const tried = async () => {
      await this.type("true(");
      await this.shows(LINES, "true(");
      const seen = [await this.textsOf(LINES), await this.textsOf(`${LINES} span > span:first-child:not(.mtk1)`)];
      await this.press("Control+a", "Backspace");
      await this.shows(LINES, /^$/);
      return seen;
    };
    await eventually(tried).toEqual([["true()"], ["true"]]);
  }

  /** VS Code indents only below lines that it has read. A person's pace gives it the time, and F7 makes it read at once. */
  async typeCode(text) {
    for (const line of text.split(/(?<=\n)/)) {
      await this.press("F7");
      await this.type(line);
    }
  }

  async goTo(line, column = 1) {
    await this.#pick(`:${line}:${column}`, `line ${line}`);
    await this.showsStatus("editor.selection", `Ln ${line}, Col ${column}`);
    await this.#awaitEditorFocus();
  }

  /** The output must fit the terminal, since only the rows in view are in the page. */
  async inTerminal(command, output) {
    await this.run(this.#hasTerminal ? "Terminal: Focus on Terminal View" : "Terminal: Create New Terminal");
    this.#hasTerminal = true;
    await this.shows(TERMINAL, /[#$]$/);
    await this.page.locator(".terminal-wrapper.active .xterm.focus").waitFor();
    await this.type(`clear; ${command}\n`);
    await this.shows(TERMINAL, output);
  }

  /** One that starts the terminal's first line. */
  async followLink() {
    const { x, y } = await this.page.locator(TERMINAL).boundingBox();
    await this.page.mouse.move(x + 40, y + 8, { steps: 2 });
    await this.shows(".monaco-hover", "Step through this run");
    await this.page.keyboard.down("Control");
    await this.page.mouse.click(x + 40, y + 8);
    await this.page.keyboard.up("Control");
  }

  /** A button of the debugger's. */
  click(label) {
    return this.page.locator(`.debug-toolbar [aria-label^="${label}"]`).click();
  }

  async stop() {
    await this.click("Stop");
    await this.page.locator(".debug-toolbar").waitFor({ state: "hidden" });
  }

  stopsAt(line) {
    return this.shows(".debug-call-stack .line-number", new RegExp(`^${line}:`));
  }

  /** VS Code mostly unfolds the first scope by itself. */
  showsVariable(text) {
    const folded = this.page.locator('.debug-variables .monaco-list-row[data-index="0"][aria-expanded="false"]');
    const unfold = () => folded.evaluateAll((rows) => rows[0]?.click());
    return this.#askUntilShown(unfold, ".debug-variables .monaco-list-row", text);
  }

  hoverShows(line, word, text) {
    const number = this.page.locator(".editor-instance .line-numbers", { hasText: new RegExp(`^${line}$`) });
    const point = async (count) => {
      const { y, height } = await number.boundingBox();
      const x = await this.page.locator(LINES).evaluate(
        (lines, [top, word, within]) => {
          const shown = [...lines.children].find((each) => Math.abs(each.getBoundingClientRect().y - top) < 3);
          const { x, width } = shown.firstChild.getBoundingClientRect();
          return x + (width * (shown.textContent.indexOf(word) + within)) / shown.textContent.length;
        },
        [y, word, 3 + (count % 2)],
      );
      await this.page.mouse.move(x, y + height / 2);
    };
    return this.#askUntilShown(point, ".debug-hover-widget:visible", text);
  }

  screenshot(name) {
    return this.page.screenshot({ path: join(SCREENSHOTS, `${name.replace(/\W+/g, "-").slice(0, 40)}.png`) });
  }
}
