import { expect } from "vitest";
import { upstreamNode } from "../fork/setting.js";
import { action, source } from "../support/engine.js";
import { replaceSource } from "./editing.js";
import { browserTest, button, eventually, field, link, openPage, panel, startNode, textOf, UCO } from "./setting.js";

const DIARY = source(action("write()", 'State.set("days", State.get("days", 1) + 1)'));

browserTest("the activity says what a call changed, and the contract's page what it would cost", async () => {
  const node = await startNode();
  const contract = await node.deploy(DIARY);
  for (const from of [0, 1]) await node.must("send", { from, contract, action: "write" });
  const page = await openPage(node.url);
  await textOf(page.locator("main")).toContain("days: 2 → 3");
  await page.goto(`${node.url}/ui/contract/${contract}`);
  const row = panel(page, "Costs on the real node").getByRole("row", { name: "action write/0" });
  await textOf(row).toMatch(/^action write\/0 2 \d+ <?0\.\d% of 15 s$/);
});

browserTest("a switch takes no click until the node has said where it stands", async () => {
  const node = await startNode();
  const page = await openPage(node.url);
  const held = [];
  await page.route("**/info*", (route) => held.push(route));
  await page.reload();
  const autoEmit = page.getByRole("switch", { name: "Auto-emit" });
  expect(await autoEmit.isDisabled()).toBe(true);
  await page.unroute("**/info*");
  await Promise.allSettled(held.map((route) => route.continue()));
  await autoEmit.click();
  await eventually(() => node.engine.settings.autoEmit).toBe(false);
});

browserTest("Race validates all the calls first, and leads to the funds that it strands", async () => {
  const node = await startNode();
  const seat = action("buy()", 'if State.get("owner") == nil do', 'State.set("owner", transaction.address)', "end");
  const contract = await node.deploy(source(seat));
  const page = await openPage(node.url);
  await page.getByRole("switch", { name: "Auto-emit" }).click();
  await eventually(() => node.engine.settings.autoEmit).toBe(false);
  for (const from of [1, 2]) await node.must("send", { from, contract, action: "buy", amount: 10 * UCO });
  await page.getByRole("button", { name: /^Emit as a race/ }).click();
  await link(page, "See why").click();
  await textOf(page.locator(".failure")).toContain("keeps the 10 UCO that came with buy/0");
});

browserTest("the editor has a field for each placeholder of a template, and names one that is left empty", async () => {
  const node = await startNode();
  const page = await openPage(`${node.url}/ui/editor`);
  await replaceSource(page, source("export fun terms() do", "[@FEE, @NAME]", "end"));
  await field(page, "@FEE").fill("2.0");
  await button(page, "Deploy").click();
  await textOf(page.getByRole("alert").first()).toContain("NAME");
  await field(page, "@NAME").fill("a pool");
  await button(page, "Deploy").click();
  await eventually(async () => (await node.must("contracts")).contracts).toHaveLength(1);
  const [{ address: contract }] = (await node.must("contracts")).contracts;
  expect((await node.must("contract", { contract })).source).toMatch(/2\.0.*"a pool"/);
});

browserTest("a trace shows a request's body and the mock that came nearest", async () => {
  const node = await startNode({ settings: { httpNetwork: false } });
  const contract = await node.deploy(
    source(action("ask()", 'Http.request("https://a.test/", "POST", Map.new(), "eth_blockNumber")')),
  );
  await node.must("http_mock", { url: "https://a.test/", match: "eth_call", body: "1" });
  const { error } = await node.post("/send", { from: 0, contract, action: "ask" });
  const page = await openPage(`${node.url}/ui/trace/${error.trace[0].id}`);
  await panel(page, "Trace").getByText("POST https://a.test/").click();
  await textOf(panel(page, "Trace")).toMatch(/sent eth_blockNumber nearest mock .*eth_call/);
});

browserTest("a warning about a request is in the activity, and its page has the hint", async () => {
  const node = await startNode();
  await node.engine.warn({
    severity: "warning",
    code: "test",
    message: "The real node is slower",
    hint: "Wait for it.",
  });
  const page = await openPage(node.url);
  await textOf(page.locator("main")).toContain("The real node is slower");
  await link(page.locator("main"), "Warning").click();
  await textOf(panel(page, "Trace")).toContain("Wait for it.");
});

browserTest("the bar says what is forked, and when, also on a narrow screen", async () => {
  const { fork, url } = await upstreamNode();
  const page = await openPage((await (await fork()).listen()).url, { viewport: { width: 360, height: 740 } });
  await textOf(page.locator("#fork")).toMatch(new RegExp(`^Fork of ${new URL(url).host} 1 Jan 2030`));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  // The accounts are asked of the forked network, which must not close under that request.
  await link(page, "Accounts").click();
  await textOf(page.locator("main")).toContain("account 9");
});
