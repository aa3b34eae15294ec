import { expect } from "vitest";
import {
  browserTest,
  button,
  eventually,
  field,
  link,
  openPage,
  panel,
  STARTER,
  search,
  startNode,
  textOf,
  UCO,
} from "./setting.js";

const WATCHER = `@version 1
condition triggered_by: oracle, as: []
actions triggered_by: oracle do
  log("price seen")
end
actions triggered_by: datetime, at: 1893542400 do
  log("a day has passed")
end
`;

const rowOf = (page, name) => page.getByRole("row").filter({ has: link(page, name) });

browserTest("funds and sends exact amounts, and copies a seed", async () => {
  const node = await startNode({ fee: "none" });
  const page = await openPage(`${node.url}/ui/accounts`, { permissions: ["clipboard-read", "clipboard-write"] });
  const dialog = page.getByRole("dialog");
  await button(page, "Fund account 1").click();
  await field(dialog, "Amount").fill("90,000,000,000.00000001");
  await page.keyboard.press("Enter");
  await textOf(rowOf(page, "account 1")).toContain("90,001,000,000.00000001 UCO");

  await button(page, "Send from account 1").click();
  await field(dialog, "To").selectOption({ label: "account 2" });
  await field(dialog, "Amount").fill("1,5");
  await button(dialog, "Send").click();
  await textOf(dialog.getByRole("alert")).toContain("is not a decimal number");
  await field(dialog, "Amount").fill("90000000000.00000001");
  await button(dialog, "Send").click();
  await textOf(rowOf(page, "account 2")).toContain("90,001,000,000.00000001 UCO");
  expect(node.engine.chains.uco(node.engine.accounts[2].address)).toBe(9_000_100_000_000_000_001n);

  await node.must("send", { from: 3, type: "token", content: { supply: 10 * UCO, type: "fungible", symbol: "GLD" } });
  await button(page, "Send from account 3").click();
  await field(dialog, "Asset").selectOption({ index: 1 });
  await field(dialog, "Amount").fill("2.5");
  await button(dialog, "Send").click();
  await textOf(rowOf(page, "account 0")).toContain("2.5 GLD");

  await button(page, "Copy the seed of account 2").click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(node.engine.accounts[2].seed);
});

browserTest("the bar emits, moves time, takes a snapshot and reverts, and the open view follows", async () => {
  const node = await startNode();
  const page = await openPage(`${node.url}/ui/blocks`);
  await button(page, "Snapshot").click();
  await textOf(page.getByRole("status")).toContain("Took snapshot");
  await page.getByRole("switch", { name: "Auto-emit", checked: true }).click();
  await page.getByRole("switch", { name: "Auto-emit", checked: false }).waitFor();
  const { address } = await node.must("spend", { from: 0, to: 1, amount: 5 * UCO });
  await textOf(page.locator("#pool-size")).toBe("1");
  await textOf(panel(page, "Waiting in the pool")).toContain("account 0 sends 5 UCO to account 1");
  await search(page, address.toLowerCase());
  await textOf(page.locator("main")).toContain("It waits in the pool");
  await button(page, "Emit").click();
  await textOf(panel(page, "Movements")).toBe("Movements to account 1 5 UCO");
  await textOf(page.locator("#height")).toBe("1");

  await button(page, "Advance time").click();
  await page.keyboard.type("2020-01-01\n");
  await textOf(page.getByRole("alert")).toContain("is in the past");
  await field(page, "By a duration, or to a time").fill("1d 2h");
  await page.keyboard.press("Enter");
  await textOf(page.locator("#chain-time")).toBe("2 Jan 2030, 02:00:00 UTC");

  await button(page, "Revert").click();
  await page.getByRole("button", { name: /^Revert to snapshot/ }).click();
  await textOf(page.locator("main")).toContain("Transaction not found");
  await textOf(page.locator("#chain-time")).toBe("1 Jan 2030, 00:00:00 UTC");
  await node.must("spend", { from: 0, to: 2, amount: 7 * UCO });
  await textOf(panel(page, "Movements")).toBe("Movements to account 2 7 UCO");

  await search(page, (await node.must("info")).genesis_hash);
  await button(page, "Roll back to here").click();
  await button(page, "Yes").click();
  await textOf(page.locator("#height")).toBe("0");

  await button(page, "Start the clock").click();
  await textOf(page.locator("#chain-time")).not.toBe("1 Jan 2030, 00:00:00 UTC");
});

browserTest("the schedule jumps to a trigger, and sets the oracle's price", async () => {
  const node = await startNode();
  await node.deploy(STARTER, { file: "bank.exs" });
  await node.deploy(WATCHER, { file: "watcher.exs" });
  const page = await openPage(`${node.url}/ui/schedule`);
  const lane = (name) => page.getByRole("listitem").filter({ hasText: name });
  await textOf(lane("watcher.exs")).toContain("datetime in 1 d 2 Jan 2030, 00:00:00");
  await button(lane("watcher.exs"), "Jump to it").click();
  await textOf(page.getByRole("status")).toContain("25 triggers fired");
  await textOf(lane("bank.exs")).toContain("in 1 h 2 Jan 2030, 01:00:00");
  await field(page, "USD").fill("0.123");
  await button(page, "Publish").click();
  await textOf(page.locator("figcaption")).toContain("0.123 USD");
  await textOf(page.getByRole("status")).toContain("Published the price. 1 trigger fired");
});

browserTest("activity is filtered and paused through its URL", async () => {
  const node = await startNode();
  const contract = await node.deploy(STARTER, { file: "bank.exs" });
  await node.must("advance_time", { by: "1h" });
  await node.post("/send", { from: 1, contract, action: "withdraw", args: [1] });
  const page = await openPage(node.url);
  const kinds = () => eventually(() => page.locator(".feed .kind").allInnerTexts());
  await kinds().toEqual(["Refused", "Generated", "Trigger", "Deploy", "Transfer"]);
  await link(page, "Logs").click();
  await kinds().toEqual(["Trigger"]);
  await link(page, "Refusals").click();
  await page.reload();
  await kinds().toEqual(["Refused"]);
  await link(page, "All").click();
  await field(page, "Chain").selectOption({ label: "account 0" });
  await kinds().toEqual(["Transfer"]);
  await button(page, "Pause").click();
  await node.must("send", { from: 0, content: "hello" });
  await textOf(page.locator("#height")).toBe(String(node.engine.store.blocks.top().height));
  await page.reload();
  await kinds().toEqual(["Transfer"]);
  await button(page, "Resume").click();
  await kinds().toEqual(["Data", "Transfer"]);
});

browserTest("follows a month of hours, stays small, and can stop a jump", async () => {
  const node = await startNode({ fee: "none" });
  const contract = await node.deploy(STARTER);
  const page = await openPage(node.url);
  await textOf(page.locator(".link-state")).toBe("Live");
  await button(page, "Advance time").click();
  await button(page, "+30 days").click();
  await textOf(page.locator(".feed .logs").first()).toContain("Hour 720 has struck");
  expect(await page.locator(".feed > li").count()).toBeLessThanOrEqual(60);
  await link(page, "Next page").click();
  await textOf(page.locator(".feed .logs").first()).toContain("Hour 690 has struck");

  await page.goto(`${node.url}/explorer/chain?address=${contract}`);
  const century = node.must("advance_time", { by: "100y" });
  await textOf(page.locator(".strip")).toMatch(/Jumping to .* 2130.* fired/);
  await button(page, "Stop here").click();
  expect((await century).cancelled).toBe(true);
  const length = node.engine.chains.length(contract).toLocaleString("en-US");
  await textOf(page.locator(".ordinal").first()).toBe(length);
});

browserTest("recovers by itself when another node takes the port", async () => {
  const first = await startNode();
  await first.must("spend", { from: 0, to: 1, amount: UCO });
  const page = await openPage(first.url);
  await textOf(panel(page, "Feed")).toContain("sends 1 UCO");
  await first.close();
  await textOf(page.getByRole("alert")).toContain("The node does not answer");
  await textOf(panel(page, "Feed")).toContain("sends 1 UCO");

  const second = await startNode({}, { port: Number(new URL(first.url).port) });
  await textOf(page.locator("main")).toContain("The chain is empty");
  await second.must("spend", { from: 2, to: 3, amount: 9 * UCO });
  await textOf(panel(page, "Feed")).toContain("account 2 sends 9 UCO to account 3");
  expect(await page.getByRole("alert").count()).toBe(0);
});

browserTest("works by keyboard alone", async () => {
  const node = await startNode();
  await node.must("spend", { from: 0, to: 1, amount: UCO });
  const page = await openPage(node.url, { colorScheme: "dark" });
  await panel(page, "Feed").waitFor();
  const focused = page.locator(":focus");
  await page.keyboard.press("Tab");
  await textOf(focused).toBe("Skip to the content");
  await page.keyboard.press("/");
  await page.keyboard.type("account 0\n");
  await textOf(page.getByRole("heading", { level: 1 })).toBe("Chain of account 0");
  await textOf(page.locator("figcaption")).toContain("999,998 UCO");
  await page.getByRole("slider").press("Home");
  await textOf(page.locator("figcaption")).toContain("1,000,000 UCO");

  await button(page, "Fund").press("Enter");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await textOf(focused).toBe("Fund");

  await link(page, "Editor").press("Enter");
  await field(page, "Contract source").press("Escape");
  await page.keyboard.press("Tab");
  await eventually(() => focused.inputValue()).toBe("starter.exs");

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await button(page, "Light theme").press("Enter");
  await page.reload();
  await button(page, "Dark theme").waitFor();
  expect(await background()).not.toBe(dark);
});
